//! Unpacks elements into polynomials, whose form owes nothing to the order primes were given in.

use rustc_hash::FxHashMap;

use super::block::Block;
use super::combination::combinations;
use super::key::Parts;
use super::{Alphabet, Element};
use crate::sorting::sorted_places;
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
            let terms = &mut coordinates[coordinate];
            if terms.is_empty() {
                let own = element.all().filter(|(place, _)| place.0 == coordinate);
                terms.reserve_exact(own.map(|(_, block)| block.len()).sum());
            }
            self.append(block, order, terms);
        }
        coordinates.into_iter().map(Polynomial::from_iter).collect()
    }

    /// In the order that the polynomial will sort them into, found on integers, which is quicker.
    fn append(&mut self, block: &Block, order: i32, terms: &mut Vec<Term>) {
        let all = || (0..block.len()).map(|index| block.key(index).parts());
        let mut ranked = |number: fn(Parts) -> u64, parts: fn(u64) -> Parts| {
            Ranked::new(all().map(number).collect(), &mut |number| self.monomial(parts(number)))
        };
        let kinds = [
            ranked(|parts| parts.start, |start| Parts { start, ..Parts::ONE }),
            ranked(|parts| parts.now, |now| Parts { now, ..Parts::ONE }),
            ranked(|parts| parts.integrals, |integrals| Parts { integrals, ..Parts::ONE }),
        ];
        let place = |(index, parts): (usize, Parts)| {
            let phase = if parts.harmonic == 0 { i32::MAX } else { parts.harmonic };
            let [start, now, integrals] = kinds.each_ref().map(|kind| u64::from(kind.ranks[index]));
            (i64::from(phase) << 32 | start as i64, now << 32 | integrals, index)
        };
        let mut places: Vec<_> = all().enumerate().map(place).collect();
        places.sort_unstable();
        for (.., index) in places {
            let [Some(start), Some(now), Some(integrals)] =
                kinds.each_ref().map(|kind| kind.of(index))
            else {
                continue;
            };
            let harmonic = block.key(index).harmonic();
            let phase = (harmonic != 0).then_some((Variable::Phase, harmonic));
            let factors =
                phase.into_iter().chain(start.iter().chain(now).chain(integrals).cloned());
            let monomial = Monomial::from_sorted(order, factors.collect());
            terms.push(Term { monomial, coefficient: block.coefficient(index).into() });
        }
    }

    fn slow(&self, number: u64) -> impl Iterator<Item = ((u16, u16), i32)> + use<'a> {
        let alphabet = self.alphabet;
        let factors = alphabet.factors(number).into_iter();
        factors.map(|(index, power)| (alphabet.function_and_derivative(index), power as i32))
    }

    /// Of parts without E.
    fn monomial(&mut self, parts: Parts) -> Option<Monomial> {
        let mut factors = Vec::new();
        factors.extend(self.slow(parts.start).map(|((function, derivative), power)| {
            (Variable::Start { function, derivative }, power)
        }));
        factors.extend(self.slow(parts.now).map(|((function, derivative), power)| {
            (Variable::Slow { function, derivative }, power)
        }));
        for (index, power) in self.alphabet.factors(parts.integrals) {
            factors.push((self.integral(index)?, power as i32));
        }
        Some(Monomial::from_iter(factors))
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

/// The factors of one kind in the terms of a block, of which few are distinct.
struct Ranked {
    /// For each term, its place among the `monomials`.
    ranks: Vec<u32>,
    monomials: Vec<Option<Monomial>>,
}

impl Ranked {
    fn new(numbers: Vec<u64>, monomial: &mut dyn FnMut(u64) -> Option<Monomial>) -> Self {
        let (mut known, mut monomials) = (FxHashMap::default(), Vec::new());
        let indices = Vec::from_iter(numbers.into_iter().map(|number| {
            *known.entry(number).or_insert_with(|| {
                monomials.push(monomial(number));
                monomials.len() - 1
            })
        }));
        let sorted = sorted_places(monomials.len(), &|a, b| {
            let [a, b] = [a, b].map(|n| monomials[n].as_ref().map_or(&[][..], Monomial::factors));
            // Where a list ends, later kinds of variable follow, which sort after it.
            let shared = a.len().min(b.len());
            a[..shared].cmp(&b[..shared]).then(b.len().cmp(&a.len()))
        });
        let mut places = vec![0; sorted.len()];
        (0..).zip(&sorted).for_each(|(place, &index)| places[index] = place);
        Self {
            ranks: indices.into_iter().map(|index| places[index]).collect(),
            monomials: sorted.into_iter().map(|index| monomials[index].take()).collect(),
        }
    }

    fn of(&self, term: usize) -> Option<&[(Variable, i32)]> {
        self.monomials[self.ranks[term] as usize].as_ref().map(Monomial::factors)
    }
}
