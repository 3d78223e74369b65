//! Polynomials restated as real multiples of products of a kernel's inputs.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use epicycle_kernel::Input;
use epicycle_symbolic::{Integral, Polynomial, Variable};
use rustc_hash::FxHashMap;

pub(crate) struct Flat<'a> {
    /// Sorted, and only those that occur.
    pub(crate) inputs: Vec<Input>,
    pub(crate) outputs: Vec<Vec<FlatTerm<'a>>>,
}

pub(crate) struct FlatTerm<'a> {
    pub(crate) factor: &'a RBig,
    /// Whether the term has a factor i as well.
    pub(crate) imaginary: bool,
    /// Places in the list of inputs, each with its power.
    pub(crate) powers: Vec<(u32, u32)>,
}

impl<'a> Flat<'a> {
    /// `integrals` is sorted, holds all that occur, and gives them their numbers.
    pub(crate) fn new(polynomials: &[&'a Polynomial], integrals: &[Integral]) -> Self {
        let mut meanings = FxHashMap::default();
        for term in polynomials.iter().flat_map(|polynomial| polynomial.terms()) {
            for (variable, power) in term.monomial.factors() {
                let inverse = *power < 0;
                let meaning = || input(variable, inverse, integrals);
                meanings.entry((variable, inverse)).or_insert_with(meaning);
            }
        }
        let inputs = Vec::from_iter(meanings.values().cloned().collect::<BTreeSet<_>>());
        let place = |input: Input| inputs.partition_point(|other| *other < input) as u32;
        let places: FxHashMap<_, _> =
            meanings.into_iter().map(|(key, input)| (key, place(input))).collect();

        let flatten = |polynomial: &&'a Polynomial| {
            let mut terms = Vec::new();
            for term in polynomial.terms() {
                let powers = (term.monomial.factors().iter()).map(|(variable, power)| {
                    (places[&(variable, *power < 0)], power.unsigned_abs())
                });
                let parts = [(&term.coefficient.re, false), (&term.coefficient.im, true)];
                for (factor, imaginary) in parts.into_iter().filter(|part| !part.0.is_zero()) {
                    terms.push(FlatTerm { factor, imaginary, powers: powers.clone().collect() });
                }
            }
            terms
        };
        Self { outputs: polynomials.iter().map(flatten).collect(), inputs }
    }
}

fn input(variable: &Variable, inverse: bool, integrals: &[Integral]) -> Input {
    match (variable, inverse) {
        (Variable::Phase, false) => Input::Phase,
        (Variable::Phase, true) => Input::InversePhase,
        (&Variable::Slow { function, derivative }, false) => {
            Input::Slow { function: function.into(), derivative: derivative.into() }
        }
        (&Variable::Start { function, derivative }, false) => {
            Input::Start { function: function.into(), derivative: derivative.into() }
        }
        (Variable::Integral(integral), false) => {
            Input::Integral(integrals.partition_point(|other| other < integral))
        }
        (_, false) => Input::Symbol(variable.to_string().into()),
        (_, true) => Input::Symbol(format!("1/{variable}").into()),
    }
}
