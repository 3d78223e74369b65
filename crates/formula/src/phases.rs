//! The fast phases of a problem, with their rates as sums of named frequencies.

use std::collections::BTreeMap;

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::{Entry, Error, Expr, Formula, Gap, Node, Operator};

/// Names that stand for no frequency.
const BUILT_IN: [&str; 6] = ["i", "e", "t", "tf", "pi", "duration"];
/// A rate with more names, or longer ones, gets a name of its own.
const SUMMAND_LIMIT: usize = 8;
const NAME_LIMIT: usize = 40;

/// Phases exp(i∫rate dt). Only what their formulas show makes two rates depend on each other.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Phases {
    /// Those of the phases.
    pub names: Vec<String>,
    /// What the rates are sums of.
    pub frequencies: Vec<Frequency>,
    /// For each phase, the weight of each frequency in its rate.
    pub rates: Vec<Vec<RBig>>,
}

/// A slowly varying frequency.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frequency {
    /// The user's, unless there is a `formula`.
    pub name: String,
    /// A rate that is no sum of multiples of names.
    pub formula: Option<String>,
}

/// The weight of each name, in the order of writing. A number has the empty name.
type Sum = Vec<(String, RBig)>;

impl Phases {
    /// The most phases of a problem.
    pub const LIMIT: usize = 8;

    /// From each phase's name and rate, which must hold none of the `slow` functions.
    pub fn new(phases: &[(&str, &Entry)], slow: &[String]) -> Result<Self, Error> {
        if !(1..=Self::LIMIT).contains(&phases.len()) {
            let cause = format!(
                "needs at least 1 phase and at most the limit of {}, not {}",
                Self::LIMIT,
                phases.len()
            );
            return Err(Error::new(cause).within("[phases]"));
        }
        let mut all = Self {
            names: phases.iter().map(|(name, _)| name.to_string()).collect(),
            ..Self::default()
        };
        let is_taken = |name: &str| {
            slow.iter().any(|own| own == name)
                || phases.iter().any(|(own, rate)| *own == name || rate.0.contains(name))
        };
        let mut weights = Vec::new();
        for (number, (phase, Entry(text))) in (1..).zip(phases) {
            let place = format!("the rate of {}", phase.escape_debug());
            let sum = all.summands(text, slow).map_err(|error| error.within(place))?;
            let named = |(name, weight)| (Frequency { name, formula: None }, weight);
            let summands =
                sum.map(|sum| Vec::from_iter(sum.into_iter().map(named))).unwrap_or_else(|| {
                    let mut name =
                        if phases.len() == 1 { "rate".to_owned() } else { format!("rate{number}") };
                    while is_taken(&name) {
                        name.push('0');
                    }
                    let formula = Some(text.split_whitespace().collect::<Vec<_>>().join(" "));
                    let multiple = all.frequencies.iter().find_map(|known| {
                        Some((known.clone(), ratio(text, known.formula.as_ref()?)?))
                    });
                    vec![multiple.unwrap_or((Frequency { name, formula }, RBig::ONE))]
                });
            let numbered =
                summands.into_iter().map(|(frequency, weight)| (all.number(frequency), weight));
            weights.push(BTreeMap::from_iter(numbered));
        }
        let row = |own: &BTreeMap<usize, RBig>| {
            (0..all.frequencies.len())
                .map(|index| own.get(&index).cloned().unwrap_or_default())
                .collect()
        };
        Ok(Self { rates: weights.iter().map(row).collect(), ..all })
    }

    /// E_j = exp(i∫λ_j dt) for each mode of a system.
    pub fn of_modes(count: usize) -> Self {
        let frequency = |mode| Frequency { name: format!("lambda_{mode}"), formula: None };
        Self {
            names: (1..=count).map(|mode| format!("E_{mode}")).collect(),
            frequencies: (1..=count).map(frequency).collect(),
            rates: (0..count)
                .map(|j| (0..count).map(|k| u8::from(j == k).into()).collect())
                .collect(),
        }
    }

    /// The name of the coupling from mode `k` to mode `j`, both counted from 0.
    pub fn coupling(j: usize, k: usize) -> String {
        format!("A_{}{}", j + 1, k + 1)
    }

    /// The rate of the product of these powers of the phases, as a factor and a gap, unless it is zero.
    pub fn gap(&self, powers: &[i32]) -> Option<(RBig, Gap)> {
        let weight = |index: usize| {
            powers
                .iter()
                .zip(&self.rates)
                .fold(RBig::ZERO, |sum, (&power, rate)| sum + &rate[index] * RBig::from(power))
        };
        let weights: Vec<RBig> = (0..self.frequencies.len()).map(weight).collect();
        let first = weights.iter().find(|weight| !weight.is_zero())?;
        let ratios: Vec<RBig> = weights.iter().map(|weight| weight / first).collect();
        let multiple = ratios
            .iter()
            .map(RBig::denominator)
            .fold(UBig::ONE, |lcm, next| next / (&lcm).gcd(next) * lcm);
        let whole = |ratio: &RBig| ratio.numerator() * (&multiple / ratio.denominator());
        Some((first / RBig::from(multiple.clone()), ratios.iter().map(whole).collect()))
    }

    /// A gap as a formula in the names of the frequencies.
    pub fn text_of(&self, gap: &[IBig]) -> String {
        let summands = gap.iter().zip(&self.frequencies).filter(|(weight, _)| !weight.is_zero());
        let summand = |(weight, Frequency { name, .. }): (&IBig, &Frequency)| {
            let (sign, size) =
                (if *weight < IBig::ZERO { '-' } else { '+' }, weight.unsigned_abs());
            if size.is_one() { format!(" {sign} {name}") } else { format!(" {sign} {size}*{name}") }
        };
        summands.map(summand).collect::<String>().trim_start_matches([' ', '+']).to_owned()
    }

    /// A rate as a sum of multiples of names, if it is one.
    fn summands(&self, text: &str, slow: &[String]) -> Result<Option<Sum>, Error> {
        let formula = Formula::parse(text)?;
        let is_barred = |name: &str| slow.iter().chain(&self.names).any(|own| own == name);
        if let Some((name, part)) =
            formula.root().names().into_iter().find(|(name, _)| is_barred(name))
        {
            return Err(
                formula.error(part, format!("the rate is fast, so it cannot hold `{name}`"))
            );
        }
        let is_name = |(name, _): &(String, RBig)| (1..=NAME_LIMIT).contains(&name.len());
        match linear(formula.root()) {
            Some(sum) if sum.is_empty() => Err(formula.error(formula.root(), "the rate is zero")),
            sum => Ok(sum.filter(|sum| sum.iter().all(is_name))),
        }
    }

    /// That of a frequency, which is added if it is new.
    fn number(&mut self, frequency: Frequency) -> usize {
        self.frequencies.iter().position(|own| *own == frequency).unwrap_or_else(|| {
            self.frequencies.push(frequency);
            self.frequencies.len() - 1
        })
    }
}

/// The quotient of two products that differ only in their numbers.
fn ratio(text: &str, other: &str) -> Option<RBig> {
    let split = |text: &str| {
        let (mut number, mut rest) = (RBig::ONE, Vec::new());
        factors(Formula::parse(text).ok()?.root(), false, &mut number, &mut rest);
        rest.sort();
        Some((number, rest))
    };
    let ((above, own), (below, others)) = (split(text)?, split(other)?);
    (own == others).then(|| above / below)
}

/// Multiplies the nonzero numbers of a product into `number`, and lists the rest with whether it divides.
fn factors(part: &Expr, divides: bool, number: &mut RBig, rest: &mut Vec<(String, bool)>) {
    let is_factor = |(operator, _): &(Operator, Expr)| {
        matches!(operator, Operator::Multiply | Operator::Divide)
    };
    match &part.node {
        Node::Number(value) if !value.is_zero() && divides => *number /= value,
        Node::Number(value) if !value.is_zero() => *number *= value,
        Node::Negate(operand) => {
            *number *= RBig::NEG_ONE;
            factors(operand, divides, number, rest);
        }
        Node::Chain(first, others) if others.iter().all(is_factor) => {
            factors(first, divides, number, rest);
            for (operator, part) in others {
                factors(part, divides != (*operator == Operator::Divide), number, rest);
            }
        }
        _ => rest.push((spelling(part), divides)),
    }
}

/// Equal for parts that are written alike, wherever they stand.
fn spelling(part: &Expr) -> String {
    match &part.node {
        Node::Number(value) => value.to_string(),
        Node::Name(name) => name.clone(),
        Node::Call(name, arguments) => {
            format!("{name}({})", Vec::from_iter(arguments.iter().map(spelling)).join(","))
        }
        Node::Negate(operand) => format!("-({})", spelling(operand)),
        Node::Power(base, exponent) => format!("({})^({})", spelling(base), spelling(exponent)),
        Node::Chain(first, rest) => {
            rest.iter().fold(format!("({})", spelling(first)), |text, (operator, part)| {
                format!("{text}{operator:?}({})", spelling(part))
            })
        }
    }
}

fn linear(part: &Expr) -> Option<Sum> {
    let scaled = |sum: Sum, factor: &RBig| {
        Vec::from_iter(sum.into_iter().map(|(name, weight)| (name, weight * factor)))
    };
    let number = |sum: &Sum| match &sum[..] {
        [] => Some(RBig::ZERO),
        [(name, value)] => name.is_empty().then(|| value.clone()),
        _ => None,
    };
    let summands = match &part.node {
        Node::Number(value) => vec![(String::new(), value.clone())],
        Node::Name(name) if !BUILT_IN.contains(&name.as_str()) => vec![(name.clone(), RBig::ONE)],
        Node::Negate(operand) => scaled(linear(operand)?, &RBig::NEG_ONE),
        Node::Chain(first, rest) if rest.len() < 2 * SUMMAND_LIMIT => {
            rest.iter().try_fold(linear(first)?, |left, (operator, part)| {
                let right = linear(part)?;
                Some(match (operator, number(&right)) {
                    (Operator::Add, _) => [left, right].concat(),
                    (Operator::Subtract, _) => [left, scaled(right, &RBig::NEG_ONE)].concat(),
                    (Operator::Multiply, Some(factor)) => scaled(left, &factor),
                    (Operator::Multiply, None) => scaled(right, &number(&left)?),
                    (Operator::Divide, divisor) => {
                        scaled(left, &(RBig::ONE / divisor.filter(|it| !it.is_zero())?))
                    }
                })
            })?
        }
        _ => return None,
    };
    let mut sum = Sum::new();
    for (name, weight) in summands {
        match sum.iter_mut().find(|(own, _)| *own == name) {
            Some((_, total)) => *total += weight,
            None => sum.push((name, weight)),
        }
    }
    sum.retain(|(_, weight)| !weight.is_zero());
    (sum.len() <= SUMMAND_LIMIT).then_some(sum)
}

#[test]
fn gaps_are_whole_combinations_of_what_the_rates_name() {
    let rates = ["w/2 - 3*d", "-(d - w)*2 + d", "sin(t)", "sin(t)", "w - 6*d"]
        .map(|text| Entry(text.to_owned()));
    let phases =
        Phases::new(&Vec::from_iter(["A", "B", "C", "D", "F"].into_iter().zip(&rates)), &[])
            .unwrap();
    let gap = |powers: [i32; 5]| {
        phases.gap(&powers).map(|(factor, gap)| format!("{factor}*({})", phases.text_of(&gap)))
    };
    assert_eq!(gap([1, 1, 0, 0, 0]).unwrap(), "1/2*(5*w - 8*d)");
    assert_eq!(gap([4, -1, 0, 11, 0]).unwrap(), "-11*(d - rate3)");
    assert_eq!(gap([2, 0, 1, -1, -1]), None);
}

#[test]
fn rates_that_differ_in_a_number_are_related() {
    let is_resonant = |rates: [&str; 2]| {
        let rates = rates.map(|text| Entry(text.to_owned()));
        Phases::new(&[("A", &rates[0]), ("B", &rates[1])], &[]).unwrap().gap(&[2, -1]).is_none()
    };
    assert!(is_resonant(["2*pi*f", "f*4*pi"]));
    assert!(is_resonant(["1", "2"]));
    assert!(is_resonant(["-sqrt(w^2+1)/2", "-sqrt(w^2 + 1)"]));
    assert!(!is_resonant(["pi*f", "2*pi/f"]));
    assert!(!is_resonant(["sqrt(w+1)", "2*sqrt(w-1)"]));
}
