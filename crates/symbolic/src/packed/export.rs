//! Unpacks elements into polynomials, whose form owes nothing to the order primes were given in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::block::Block;
use super::combination::combinations;
use super::key::Parts;
use super::{Alphabet, Element};
use crate::{Integral, Monomial, Polynomial, Term, Variable};

pub(crate) struct Exporter<'a> {
    alphabet: &'a Alphabet,
    /// What each integral becomes. Nothing, if it is covered by the combination of another.
    integrals: FxHashMap<usize, Option<Variable>>,
}

impl<'a> Exporter<'a> {
    /// Writes each integral with a single monomial for its integrand.
    pub(crate) fn new(alphabet: &'a Alphabet) -> Self {
        Self { alphabet, integrals: FxHashMap::default() }
    }

    /// Writes integrals that occur in `elements` only in one fixed sum as the integral of that sum.
    pub(crate) fn combining(alphabet: &'a Alphabet, elements: &[&Element]) -> Self {
        let mut exporter = Self::new(alphabet);
        for combination in combinations(alphabet, elements) {
            let terms = combination.iter().filter_map(|(integral, weight)| {
                let monomial = exporter.monomial(alphabet.integrand(*integral))?;
                Some(Term { monomial, coefficient: weight.clone().into() })
            });
            let mut variable = Some(Variable::Integral(Integral::new(terms.collect())));
            exporter
                .integrals
                .extend(combination.iter().map(|(integral, _)| (*integral, variable.take())));
        }
        exporter
    }

    /// The coordinates of `element`, up to the last that is not zero.
    pub(crate) fn coordinates(&mut self, element: &Element) -> Vec<Polynomial> {
        let mut coordinates: Vec<Vec<Term>> = Vec::new();
        for (&(coordinate, order), block) in element.all() {
            coordinates.resize(coordinates.len().max(coordinate + 1), Vec::new());
            for index in self.in_canonical_order(block) {
                let Some(factors) = self.factors(block.key(index).parts()) else { continue };
                let monomial = Monomial::from_distinct(order, factors);
                coordinates[coordinate]
                    .push(Term { monomial, coefficient: block.coefficient(index).into() });
            }
        }
        coordinates.into_iter().map(Polynomial::from_iter).collect()
    }

    /// The order that the polynomial will sort its terms into, found on integers, which is quicker.
    fn in_canonical_order(&mut self, block: &Block) -> Vec<usize> {
        let all = || (0..block.len()).map(|index| block.key(index).parts());
        // Where a list of wₙ or vₙ ends, later kinds of variable follow, which sort after it.
        let slow = ranks(all().flat_map(|parts| [parts.start, parts.now]), |number| {
            Vec::from_iter(self.slow(number).chain([((u16::MAX, 0), 0)]))
        });
        let secular = ranks(all().map(|parts| parts.integrals), |integrals| {
            self.monomial(Parts { integrals, ..Parts::ONE }).map(|m| m.factors().to_vec())
        });
        let place = |(index, Parts { harmonic, start, now, integrals })| {
            let phase = if harmonic == 0 { i32::MAX } else { harmonic };
            (phase, slow[&start], slow[&now], secular[&integrals], index)
        };
        let mut places: Vec<_> = all().enumerate().map(place).collect();
        places.sort_unstable();
        places.into_iter().map(|(.., index)| index).collect()
    }

    fn slow(&self, number: u64) -> impl Iterator<Item = ((u16, u16), i32)> + use<'a> {
        let alphabet = self.alphabet;
        let factors = alphabet.factors(number).into_iter();
        factors.map(|(index, power)| (alphabet.function_and_derivative(index), power as i32))
    }

    fn factors(&mut self, parts: Parts) -> Option<Vec<(Variable, i32)>> {
        let mut factors = Vec::with_capacity(12);
        factors.extend((parts.harmonic != 0).then_some((Variable::Phase, parts.harmonic)));
        factors.extend(self.slow(parts.start).map(|((function, derivative), power)| {
            (Variable::Start { function, derivative }, power)
        }));
        factors.extend(self.slow(parts.now).map(|((function, derivative), power)| {
            (Variable::Slow { function, derivative }, power)
        }));
        for (index, power) in self.alphabet.factors(parts.integrals) {
            factors.push((self.integral(index)?, power as i32));
        }
        Some(factors)
    }

    fn monomial(&mut self, parts: Parts) -> Option<Monomial> {
        self.factors(parts).map(Monomial::from_iter)
    }

    fn integral(&mut self, index: usize) -> Option<Variable> {
        if !self.integrals.contains_key(&index) {
            let integrand = self.monomial(self.alphabet.integrand(index));
            let variable =
                integrand.map(|integrand| Variable::Integral(Integral::new(integrand.into())));
            self.integrals.insert(index, variable);
        }
        self.integrals[&index].clone()
    }
}

/// The place of each of `numbers` when they are sorted by `key`.
fn ranks<K: Ord>(
    numbers: impl Iterator<Item = u64>,
    mut key: impl FnMut(u64) -> K,
) -> FxHashMap<u64, u32> {
    let mut numbers = Vec::from_iter(numbers.collect::<FxHashSet<u64>>());
    numbers.sort_by_cached_key(|&number| key(number));
    numbers.into_iter().zip(0..).collect()
}
