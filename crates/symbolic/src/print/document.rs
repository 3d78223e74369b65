//! The content of a printout, which every format shares.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Variables;
use super::names::IntegralNames;
use super::time::in_time;
use crate::paper::{self, Component};
use crate::sorting::inserted;
use crate::{
    Coefficient, Error, Expansion, Matrix, Omission, Orders, Polynomial, Problem, TERM_BUDGET,
    Variable,
};

/// Past this K, Φ⁽ᴷ⁾ in terms of the f's is longer than anyone reads.
const DYSON_FORM_LIMIT: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    /// One of the paper's f's, by its k and its axis.
    Component(usize, char),
    /// An entry of Ω_k.
    Magnus(usize, (usize, usize)),
    /// An entry of Φ⁽ᴷ⁾.
    Dyson(usize, (usize, usize)),
}

/// What the caller asked to have printed.
#[derive(Debug, Clone)]
pub(super) struct Contents<'a> {
    pub(super) problem: &'a Problem,
    pub(super) magnus: &'a Expansion,
    pub(super) dyson: Option<&'a Expansion>,
    pub(super) omission: Option<Omission>,
    pub(super) explanation: Option<String>,
}

impl Contents<'_> {
    pub(super) fn title(&self) -> String {
        let Orders { magnus, order } = self.magnus.orders();
        format!("Magnus expansion with K = {magnus} terms, through order N = {order}")
    }

    /// Plain ASCII, so that every format can hold it as it is.
    pub(super) fn omission_note(&self) -> Option<String> {
        let (omission, orders) = (self.omission?, self.magnus.orders());
        Some(format!(
            "K = {} leaves out terms of order {}, where Magnus term {} starts. Each series here \
             holds through order {}, but the flow that they give has an error of order {}.",
            orders.magnus, omission.order, omission.magnus, orders.order, omission.order
        ))
    }

    /// Φ⁽ᴷ⁾ with its K, if it is wanted.
    pub(super) fn flow(&self) -> Option<(usize, Matrix)> {
        let (dyson, identity) =
            (self.dyson?, Matrix::identity(self.problem.generator().dimension()));
        Some((
            dyson.orders().magnus,
            dyson.terms().iter().fold(identity, |flow, term| &flow + term),
        ))
    }
}

/// A series as it was derived, since a copy of each in other variables would double the memory.
pub(super) struct Equation<'a> {
    pub(super) name: Name,
    pub(super) series: Cow<'a, Polynomial>,
    /// The right side is this times the series.
    pub(super) factor: i64,
}

pub(super) struct Document<'a> {
    pub(super) contents: &'a Contents<'a>,
    pub(super) problem: &'a Problem,
    pub(super) orders: Orders,
    pub(super) variables: Variables,
    pub(super) is_paper: bool,
    /// Entries of Ω_k that vanish are left out.
    pub(super) equations: Vec<Equation<'a>>,
    pub(super) integrals: IntegralNames,
}

impl<'a> Document<'a> {
    pub(super) fn new(contents: &'a Contents<'a>, variables: Variables) -> Self {
        let Contents { problem, magnus, .. } = *contents;
        let (orders, is_paper) = (magnus.orders(), problem.is_paper());
        let plain = |name, series| Equation { name, series, factor: 1 };
        let mut equations = Vec::new();
        if is_paper {
            let equation = |f: &Component| Equation {
                name: Name::Component(f.magnus, f.axis),
                series: Cow::Borrowed(&magnus.terms()[f.magnus - 1][f.place]),
                factor: f.factor,
            };
            equations.extend(Component::all(orders.magnus).iter().map(equation));
        } else {
            for (k, term) in (1..).zip(magnus.terms()) {
                for place in places(term).filter(|&place| !term[place].is_zero()) {
                    equations.push(plain(Name::Magnus(k, place), Cow::Borrowed(&term[place])));
                }
            }
        }
        if let Some((k, flow)) = contents.flow() {
            for place in places(&flow) {
                equations.push(plain(Name::Dyson(k, place), Cow::Owned(flow[place].clone())));
            }
        }
        let integrals: BTreeSet<_> =
            inserted(equations.iter().flat_map(|equation| equation.series.integrals()));
        let integrals = IntegralNames::new(integrals);
        Self { contents, problem, orders, variables, is_paper, equations, integrals }
    }

    /// The equations with their right sides in compact variables.
    pub(super) fn compact_equations(&self) -> Vec<(Name, Polynomial)> {
        let compact = |Equation { name, series, factor }: &Equation| {
            (*name, self.problem.in_compact_variables(series, *factor))
        };
        self.equations.iter().map(compact).collect()
    }

    /// Φ⁽ᴷ⁾ with the f's as symbols.
    pub(super) fn dyson_form(&self) -> Option<Matrix> {
        let wanted = self.is_paper && self.orders.magnus <= DYSON_FORM_LIMIT;
        let parts =
            wanted.then(|| paper::exponential(&paper::symbolic_terms(self.orders.magnus), 0))?;
        parts.into_iter().reduce(|sum, part| &sum + &part)
    }

    /// The coefficients of 1, σz, σ₊ and σ₋ in [`Document::dyson_form`].
    pub(super) fn dyson_form_by_axis(&self) -> Option<[(char, Polynomial); 4]> {
        let form = self.dyson_form()?;
        let half = |sum: Polynomial| sum.scaled(&Coefficient::ratio(1, 2));
        Some([
            ('1', half(&form[(0, 0)] + &form[(1, 1)])),
            ('z', half(&form[(0, 0)] - &form[(1, 1)])),
            ('+', form[(0, 1)].clone()),
            ('-', form[(1, 0)].clone()),
        ])
    }

    /// Each uₙ that can occur, as its function, its n and its form in time derivatives.
    pub(super) fn slow_variables(&self) -> Vec<(u16, u16, Polynomial)> {
        let forms: Vec<Polynomial> = in_time().take(self.orders.order.max(1)).collect();
        let functions = 0..self.problem.slow_functions().len() as u16;
        let of = |function| (0..).zip(forms.clone()).map(move |(n, form)| (function, n, form));
        functions.flat_map(of).collect()
    }

    pub(super) fn check_length(&self) -> Result<(), Error> {
        if self.variables == Variables::Compact {
            return Ok(());
        }
        let sizes: Vec<usize> =
            in_time().take(self.orders.order + 1).map(|u| u.terms().len()).collect();
        let size = |(variable, power): &(Variable, i32)| match variable {
            Variable::Slow { derivative, .. } | Variable::Start { derivative, .. } => {
                sizes[usize::from(*derivative)].saturating_pow(power.unsigned_abs())
            }
            _ => 1,
        };
        let terms = self.equations.iter().flat_map(|equation| equation.series.terms());
        let length: usize =
            terms.map(|term| term.monomial.factors().iter().map(size).product::<usize>()).sum();
        if length > TERM_BUDGET {
            return Err(Error::new(format!(
                "in time derivatives this expansion has about {length} terms, which is past the \
                 limit of {TERM_BUDGET}; use the compact variables or a lower order"
            )));
        }
        Ok(())
    }
}

pub(super) fn places(matrix: &Matrix) -> impl Iterator<Item = (usize, usize)> + use<> {
    let dimension = matrix.dimension();
    (0..dimension * dimension).map(move |n| (n / dimension, n % dimension))
}
