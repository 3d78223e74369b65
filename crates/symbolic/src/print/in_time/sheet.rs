//! The content of a printout in time, which every format shares.

use std::collections::BTreeSet;

use crate::print::document::{Contents, places};
use crate::print::names::IntegralNames;
use crate::sorting::inserted;
use crate::{Coefficient, Effective, Matrix, Omission, Polynomial, Problem, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    Magnus(usize),
    Dyson(usize),
    Effective,
    Hamiltonian,
    Kick,
}

pub(in crate::print) struct Sheet<'a> {
    pub(super) problem: &'a Problem,
    pub(super) title: String,
    /// K, unless this is an effective form.
    pub(super) magnus: Option<usize>,
    pub(super) order: usize,
    pub(super) matrices: Vec<(Label, Matrix)>,
    pub(super) integrals: IntegralNames,
    pub(super) omission: Option<(Omission, String)>,
    pub(super) explanation: Option<&'a str>,
}

impl<'a> Sheet<'a> {
    pub(in crate::print) fn magnus(contents: &'a Contents) -> Self {
        let terms = (1..).map(Label::Magnus).zip(contents.magnus.terms().iter().cloned());
        let matrices =
            Vec::from_iter(terms.chain(contents.flow().map(|(k, flow)| (Label::Dyson(k), flow))));
        let entries = matrices.iter().flat_map(|(_, matrix)| matrix.entries());
        Self {
            problem: contents.problem,
            title: contents.title(),
            magnus: Some(contents.magnus.orders().magnus),
            order: contents.magnus.orders().order,
            integrals: IntegralNames::new(inserted(entries.flat_map(Polynomial::integrals))),
            matrices,
            omission: contents.omission.zip(contents.omission_note()),
            explanation: contents.explanation.as_deref(),
        }
    }

    pub(in crate::print) fn effective(
        form: &'a Effective,
        explanation: &'a Option<String>,
    ) -> Self {
        let hamiltonian = form.generator().map(|entry| entry.scaled(&Coefficient::I));
        Self {
            problem: &form.problem,
            title: format!("Effective form, with the flow through order N = {}", form.order()),
            magnus: None,
            order: form.order(),
            matrices: vec![
                (Label::Effective, form.generator().clone()),
                (Label::Hamiltonian, hamiltonian),
                (Label::Kick, form.kick().clone()),
            ],
            integrals: IntegralNames::default(),
            omission: None,
            explanation: explanation.as_deref(),
        }
    }

    /// The entries that do not vanish.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Label, (usize, usize), &Polynomial)> {
        let all = self.matrices.iter().flat_map(|(label, matrix)| {
            places(matrix).map(move |place| (*label, place, &matrix[place]))
        });
        all.filter(|(.., series)| !series.is_zero())
    }

    /// The first order that a matrix lacks.
    pub(super) fn remainder(&self, label: Label) -> i32 {
        self.order as i32
            + if matches!(label, Label::Effective | Label::Hamiltonian) { 2 } else { 1 }
    }

    /// All that occur, also under integral signs.
    pub(super) fn variables(&self) -> BTreeSet<&Variable> {
        let integrands = self.integrals.in_order.iter().map(|integral| integral.integrand());
        let all = self.entries().map(|(.., series)| series).chain(integrands);
        inserted(all.flat_map(Polynomial::variables))
    }

    /// Each frequency that has a name of ours, with its index among all functions and its formula.
    pub(super) fn formulas(&self) -> impl Iterator<Item = (usize, &str)> {
        let frequencies =
            (self.problem.slow_functions().len()..).zip(&self.problem.phases.frequencies);
        frequencies.filter_map(|(index, frequency)| Some((index, frequency.formula.as_deref()?)))
    }

    /// Whether λ and the couplings have a closed form in the entries of H.
    pub(super) fn is_two_mode_frame(&self) -> bool {
        self.problem.is_frame && self.problem.generator().dimension() == 2
    }
}
