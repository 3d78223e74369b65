//! Unpacks elements into polynomials, whose form owes nothing to the order primes were given in.

use rustc_hash::FxHashMap;

use super::bundle::bundles;
use super::key::Parts;
use super::{Alphabet, Element};
use crate::{Integral, Monomial, Polynomial, Term, Variable};

pub(crate) struct Exporter<'a> {
    alphabet: &'a Alphabet,
    /// What each integral becomes. Nothing, if it is covered by the bundle of another.
    integrals: FxHashMap<usize, Option<Variable>>,
}

impl<'a> Exporter<'a> {
    /// Writes each integral with a single monomial for its integrand.
    pub(crate) fn new(alphabet: &'a Alphabet) -> Self {
        Self { alphabet, integrals: FxHashMap::default() }
    }

    /// Writes integrals that occur in `elements` only in one fixed sum as the integral of that sum.
    pub(crate) fn bundling(alphabet: &'a Alphabet, elements: &[&Element]) -> Self {
        let mut exporter = Self::new(alphabet);
        for bundle in bundles(alphabet, elements) {
            let terms = bundle.iter().filter_map(|(integral, weight)| {
                let monomial = exporter.monomial(alphabet.integrand(*integral))?;
                Some(Term { monomial, coefficient: weight.clone().into() })
            });
            let mut variable = Some(Variable::Integral(Integral::new(terms.collect())));
            exporter
                .integrals
                .extend(bundle.iter().map(|(integral, _)| (*integral, variable.take())));
        }
        exporter
    }

    /// The coordinates of `element`, up to the last that is not zero.
    pub(crate) fn coordinates(&mut self, element: &Element) -> Vec<Polynomial> {
        let mut coordinates: Vec<Vec<Term>> = Vec::new();
        for (&(coordinate, _), block) in &element.blocks {
            coordinates.resize(coordinate + 1, Vec::new());
            coordinates[coordinate].extend((0..block.len()).filter_map(|index| {
                let monomial = self.monomial(block.key(index).parts())?;
                Some(Term { monomial, coefficient: block.coefficient(index).into() })
            }));
        }
        coordinates.into_iter().map(Polynomial::from_iter).collect()
    }

    fn monomial(&mut self, parts: Parts) -> Option<Monomial> {
        let alphabet = self.alphabet;
        let slow = |number| {
            let factors = alphabet.factors(number).into_iter();
            factors.map(|(index, power)| (alphabet.function_and_derivative(index), power as i32))
        };
        let start = slow(parts.start).map(|((function, derivative), power)| {
            Some((Variable::Start { function, derivative }, power))
        });
        let now = slow(parts.now).map(|((function, derivative), power)| {
            Some((Variable::Slow { function, derivative }, power))
        });
        let integrals = (alphabet.factors(parts.integrals).into_iter())
            .map(|(index, power)| Some((self.integral(index)?, power as i32)));
        [Some((Variable::Phase, parts.harmonic))]
            .into_iter()
            .chain(start)
            .chain(now)
            .chain(integrals)
            .collect()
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
