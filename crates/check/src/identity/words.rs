//! Sums of products of operators, with the integrals over their times.

use std::collections::BTreeMap;

use epicycle_symbolic::Coefficient;

use crate::algebra::Outcome;
use crate::limits;

/// What the time of an integral runs up to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Limit {
    /// A time by its depth of nesting. 0 is that of the left side.
    Time(usize),
    /// The time of the factor at this place.
    Factor(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Factor {
    /// A constant operator, by its number.
    Letter(usize),
    /// The generator at a time.
    At(usize),
    /// The generator, integrated from 0.
    Below(Limit),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Word {
    pub(super) factors: Vec<Factor>,
    /// The stretches of factors that are put in the order of their times.
    ordered: Vec<[usize; 2]>,
    /// The powers of commuting symbols.
    pub(super) scalars: BTreeMap<char, i32>,
}

/// Words with more than [`limits::DEGREE`] factors are dropped.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Words(pub(super) BTreeMap<Word, Coefficient>);

impl FromIterator<(Word, Coefficient)> for Words {
    fn from_iter<I: IntoIterator<Item = (Word, Coefficient)>>(terms: I) -> Self {
        let mut sum = BTreeMap::new();
        for (word, number) in terms {
            let total = sum.entry(word).or_insert(Coefficient::ZERO);
            *total = &*total + &number;
        }
        sum.retain(|_, number| !number.is_zero());
        Self(sum)
    }
}

impl Word {
    fn times(&self, other: &Self) -> Self {
        let (shift, mut product) = (self.factors.len(), self.clone());
        product.factors.extend(other.factors.iter().map(|factor| match factor {
            Factor::Below(Limit::Factor(place)) => Factor::Below(Limit::Factor(place + shift)),
            own => *own,
        }));
        product.ordered.extend(other.ordered.iter().map(|ends| ends.map(|end| end + shift)));
        other
            .scalars
            .iter()
            .for_each(|(name, power)| *product.scalars.entry(*name).or_default() += power);
        product.scalars.retain(|_, power| *power != 0);
        product
    }

    /// For a word in simplices, the rank of each factor's time, from 1 for the latest.
    pub(super) fn ranks(&self) -> Vec<usize> {
        let parent = |place: &usize| {
            if let Factor::Below(Limit::Factor(above)) = self.factors[*place] {
                Some(above)
            } else {
                None
            }
        };
        (0..self.factors.len())
            .map(|place| std::iter::successors(Some(place), parent).count())
            .collect()
    }

    /// Each order of the times that its limits allow, as the places of the factors from the latest.
    fn chains(&self, chain: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
        if chain.len() == self.factors.len() {
            return found.push(chain.clone());
        }
        for (place, factor) in self.factors.iter().enumerate() {
            if !chain.contains(&place)
                && !matches!(factor, Factor::Below(Limit::Factor(above)) if !chain.contains(above))
            {
                chain.push(place);
                self.chains(chain, found);
                chain.pop();
            }
        }
    }

    fn on_chain(&self, chain: &[usize]) -> Self {
        let mut ranks = vec![0; chain.len()];
        chain.iter().enumerate().for_each(|(rank, &place)| ranks[place] = rank);
        self.ordered.iter().for_each(|&[start, end]| ranks[start..end].sort_unstable());
        let limit = |rank: &usize| {
            ranks.iter().position(|other| other + 1 == *rank).map_or(Limit::Time(0), Limit::Factor)
        };
        Self {
            factors: ranks.iter().map(|rank| Factor::Below(limit(rank))).collect(),
            ordered: Vec::new(),
            scalars: self.scalars.clone(),
        }
    }
}

impl Words {
    pub(super) fn number(number: Coefficient) -> Self {
        Self::from_iter([(Word::default(), number)])
    }

    pub(super) fn factor(factor: Factor) -> Self {
        Self::from_iter([(Word { factors: vec![factor], ..Word::default() }, Coefficient::ONE)])
    }

    pub(super) fn scalar(name: char, power: i32) -> Self {
        Self::number(Coefficient::ONE).map(|word| {
            Some(word.times(&Word { scalars: [(name, power)].into(), ..Word::default() }))
        })
    }

    /// With each word changed or dropped.
    pub(super) fn map(&self, mut change: impl FnMut(&Word) -> Option<Word>) -> Self {
        self.0.iter().filter_map(|(word, number)| Some((change(word)?, number.clone()))).collect()
    }

    pub(super) fn filtered(&self, keep: impl Fn(&Word) -> bool) -> Self {
        self.map(|word| keep(word).then(|| word.clone()))
    }

    /// This plus `factor` times `other`.
    pub(super) fn plus(&self, factor: &Coefficient, other: &Self) -> Self {
        self.0
            .clone()
            .into_iter()
            .chain(other.0.iter().map(|(word, number)| (word.clone(), number * factor)))
            .collect()
    }

    pub(super) fn times(&self, other: &Self) -> Outcome<Self> {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        let pairs = pairs.filter(|(a, b)| a.0.factors.len() + b.0.factors.len() <= limits::DEGREE);
        if self.0.len() * other.0.len() > 100 * limits::WORDS
            || pairs.clone().count() > limits::WORDS
        {
            return Err("expanding this takes more terms than the limit".into());
        }
        Ok(pairs.map(|(a, b)| (a.0.times(b.0), a.1 * b.1)).collect())
    }

    /// The inverse of one term without operators.
    pub(super) fn inverse(&self) -> Outcome<Self> {
        let only =
            self.0.iter().next().filter(|(word, _)| self.0.len() == 1 && word.factors.is_empty());
        let (word, number) = only
            .and_then(|(word, number)| Some((word, number.inverse()?)))
            .ok_or("this divides by zero, a sum or an operator")?;
        Ok(Self::from_iter([(
            Word {
                scalars: word.scalars.iter().map(|(name, power)| (*name, -power)).collect(),
                ..Word::default()
            },
            number,
        )]))
    }

    /// Σ c_j·selfʲ from j = 1, for a sum with an operator in each term.
    fn series(&self, coefficient: impl Fn(u64) -> Coefficient) -> Outcome<Self> {
        if self.0.keys().any(|word| word.factors.is_empty()) {
            return Err("this can be expanded only in powers of an operator".into());
        }
        (1..=limits::DEGREE as u64).try_rfold(Self::default(), |rest, j| {
            self.times(&rest.plus(&coefficient(j), &Self::number(Coefficient::ONE)))
        })
    }

    pub(super) fn exp(&self) -> Outcome<Self> {
        Ok(Self::number(Coefficient::ONE)
            .plus(&Coefficient::ONE, &self.series(|j| Coefficient::ratio(1, (1..=j).product()))?))
    }

    pub(super) fn log(&self) -> Outcome<Self> {
        self.plus(&(-1).into(), &Self::number(Coefficient::ONE))
            .series(|j| Coefficient::ratio(if j % 2 == 1 { 1 } else { -1 }, j))
    }

    /// Under the time-ordering symbol.
    pub(super) fn time_ordered(&self) -> Self {
        self.map(|word| Some(Word { ordered: vec![[0, word.factors.len()]], ..word.clone() }))
    }

    /// The integral over the `time` from 0 to `upper`.
    pub(super) fn integrated(&self, time: usize, upper: usize) -> Outcome<Self> {
        let word = |(word, number): (&Word, &Coefficient)| {
            let places = Vec::from_iter(
                (0..word.factors.len()).filter(|&place| word.factors[place] == Factor::At(time)),
            );
            let [place] = places[..] else {
                return Err(
                    "each term of an integral must hold the generator once at its time".to_owned()
                );
            };
            let factor = |factor: &Factor| match *factor {
                Factor::At(own) if own == time => Factor::Below(Limit::Time(upper)),
                Factor::Below(Limit::Time(own)) if own == time => {
                    Factor::Below(Limit::Factor(place))
                }
                other => other,
            };
            Ok((
                Word { factors: word.factors.iter().map(factor).collect(), ..word.clone() },
                number.clone(),
            ))
        };
        self.0.iter().map(word).collect()
    }

    /// With what ends at the time of the left side ending at another.
    pub(super) fn up_to(&self, time: usize) -> Self {
        let moved = |factor: &Factor| {
            if *factor == Factor::Below(Limit::Time(0)) {
                Factor::Below(Limit::Time(time))
            } else {
                *factor
            }
        };
        self.map(|word| {
            Some(Word { factors: word.factors.iter().map(moved).collect(), ..word.clone() })
        })
    }

    /// The form in which equal sums are equal.
    pub(super) fn in_simplices(&self) -> Outcome<Self> {
        let mut terms = Vec::new();
        for (word, number) in &self.0 {
            if word.factors.iter().any(|factor| matches!(factor, Factor::At(_))) {
                return Err("the generator stands outside any integral here".into());
            } else if word.factors.iter().all(|factor| matches!(factor, Factor::Letter(_))) {
                terms.push((Word { ordered: Vec::new(), ..word.clone() }, number.clone()));
                continue;
            }
            let mut chains = Vec::new();
            word.chains(&mut Vec::new(), &mut chains);
            terms.extend(chains.iter().map(|chain| (word.on_chain(chain), number.clone())));
            if terms.len() > 5 * limits::WORDS {
                return Err("expanding this takes more terms than the limit".into());
            }
        }
        Ok(terms.into_iter().collect())
    }
}
