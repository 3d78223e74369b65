//! Which prime stands for which variable, and how the variables differentiate.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::block::Image;
use super::key::Parts;
use crate::sorting::{inserted, sort_by};
use crate::{Integral, Polynomial, Variable};

/// The indices of the primes in a Gödel number, ascending, each with its power.
pub(crate) type Factors = SmallVec<[(usize, u32); 4]>;

/// A product of vₙ under an integral sign. Those of high order sort first, which puts them
/// outermost in a nested integral.
type Letter = (Reverse<u32>, Factors);
/// The letters of a nested integral, from the outermost.
type Word = Vec<Letter>;

/// The variables met so far.
///
/// Of F functions, vₙ and wₙ of the j-th have the index n·F + j. Integrals are numbered as they
/// are met.
#[derive(Debug)]
pub(crate) struct Alphabet {
    /// The slow functions that occur, ascending. Any other would only use up the small primes.
    functions: Vec<u16>,
    primes: Vec<u64>,
    integrals: Vec<(Parts, Word)>,
    by_integrand: FxHashMap<Parts, usize>,
    factorised: RefCell<FxHashMap<u64, Factors>>,
}

impl Alphabet {
    /// The alphabet for `polynomials`, and for all that the rules make of them.
    pub(crate) fn of(polynomials: &[Polynomial]) -> Self {
        let integrals: BTreeSet<_> = inserted(polynomials.iter().flat_map(Polynomial::integrals));
        let all = polynomials.iter().chain(integrals.iter().map(Integral::integrand));
        let function = |variable: &Variable| match *variable {
            Variable::Start { function, .. } | Variable::Slow { function, .. } => Some(function),
            _ => None,
        };
        let functions: BTreeSet<_> =
            inserted(all.flat_map(Polynomial::variables).filter_map(function));
        Self {
            functions: functions.into_iter().collect(),
            primes: vec![2],
            integrals: Vec::new(),
            by_integrand: FxHashMap::default(),
            factorised: RefCell::default(),
        }
    }

    pub(super) fn prime(&mut self, index: usize) -> u64 {
        let mut candidate = self.primes[self.primes.len() - 1];
        while self.primes.len() <= index {
            candidate += 1;
            let mut divisors = self.primes.iter().take_while(|&prime| prime * prime <= candidate);
            if divisors.all(|prime| !candidate.is_multiple_of(*prime)) {
                self.primes.push(candidate);
            }
        }
        self.primes[index]
    }

    /// The prime at an index that [`Alphabet::factors`] gave.
    pub(super) fn known_prime(&self, index: usize) -> u64 {
        self.primes[index]
    }

    pub(super) fn factors(&self, number: u64) -> Factors {
        if number == 1 {
            return Factors::new();
        }
        let mut known = self.factorised.borrow_mut();
        Factors::from_slice(known.entry(number).or_insert_with(|| self.by_trial_division(number)))
    }

    fn by_trial_division(&self, mut number: u64) -> Factors {
        let mut factors = Factors::new();
        for (index, &prime) in self.primes.iter().enumerate() {
            if prime * prime > number {
                break;
            }
            let mut power = 0;
            while number.is_multiple_of(prime) {
                number /= prime;
                power += 1;
            }
            if power > 0 {
                factors.push((index, power));
            }
        }
        if number > 1 {
            factors.push((self.primes.partition_point(|&prime| prime < number), 1));
        }
        factors
    }

    pub(super) fn index(&self, function: u16, derivative: u16) -> usize {
        let rank = self.functions.partition_point(|&other| other < function);
        usize::from(derivative) * self.functions.len() + rank
    }

    pub(super) fn function_and_derivative(&self, index: usize) -> (u16, u16) {
        (self.functions[index % self.functions.len()], (index / self.functions.len()) as u16)
    }

    /// The index of vₙ₋₁, given that of vₙ.
    pub(super) fn antiderivative(&self, index: usize) -> Option<usize> {
        index.checked_sub(self.functions.len())
    }

    /// The prime of ∫ `integrand` dx, which must be irreducible and hold neither E nor w.
    pub(super) fn integral(&mut self, integrand: Parts) -> u64 {
        let index = self.by_integrand.get(&integrand).copied().unwrap_or_else(|| {
            self.integrals.push((integrand, self.word_of(integrand)));
            self.by_integrand.insert(integrand, self.integrals.len() - 1);
            self.integrals.len() - 1
        });
        self.prime(index)
    }

    pub(super) fn integrand(&self, integral: usize) -> Parts {
        self.integrals[integral].0
    }

    pub(super) fn word(&self, integral: usize) -> &Word {
        &self.integrals[integral].1
    }

    /// d/dx of the slow factors of a monomial, by the product rule. E is left as it is.
    pub(super) fn differentiate(&mut self, parts: Parts, images: &mut Vec<Image>) {
        let image = |parts, power: u32| Image { parts, numerator: power as i32, denominator: 1 };
        for (index, power) in self.factors(parts.now) {
            let now = (parts.now / self.primes[index])
                .saturating_mul(self.prime(index + self.functions.len()));
            images.push(image(Parts { now, ..parts }, power));
        }
        for (index, power) in self.factors(parts.integrals) {
            let rest = Parts { integrals: parts.integrals / self.primes[index], ..parts };
            images.push(image(rest.times(self.integrand(index)), power));
        }
    }

    fn word_of(&self, integrand: Parts) -> Word {
        let inner = self.by_descending_word(integrand.integrals);
        let rest = inner.into_iter().flat_map(|integral| self.word(integral).iter().cloned());
        std::iter::once(self.letter(integrand.now)).chain(rest).collect()
    }

    pub(super) fn letter(&self, now: u64) -> Letter {
        let factors = self.factors(now);
        let order = |&(index, power): &(usize, u32)| {
            (u32::from(self.function_and_derivative(index).1) + 1) * power
        };
        (Reverse(factors.iter().map(order).sum()), factors)
    }

    /// The integrals in a Gödel number, each as often as its power says.
    pub(super) fn by_descending_word(&self, integrals: u64) -> Vec<usize> {
        let mut factors = self.factors(integrals);
        sort_by(&mut factors, |a, b| self.word(b.0).cmp(self.word(a.0)));
        factors
            .into_iter()
            .flat_map(|(index, power)| std::iter::repeat_n(index, power as usize))
            .collect()
    }
}
