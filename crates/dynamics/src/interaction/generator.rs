//! A generator together with its functions.

use dashu_ratio::RBig;
use epicycle_numerics::Error;
use epicycle_numerics::functions::Functions;

use crate::Solver;
use crate::integrator::{Equation, Term};
use crate::system::{self, Evolution};

/// c·s·E^m in one entry of a generator.
#[derive(Debug, Clone)]
pub struct Summand {
    /// The row and the column.
    pub place: (usize, usize),
    /// The real and imaginary part of c.
    pub coefficient: [RBig; 2],
    /// The number of the slow function s.
    pub function: usize,
    /// The number of the phase E.
    pub phase: usize,
    /// m.
    pub harmonic: i32,
}

/// An equation in the interaction picture of its fast phases.
#[derive(Debug)]
pub struct Interaction(pub(super) Equation);

impl Interaction {
    /// The complex outputs of `functions` are the `slow` functions, and then the rate of each phase.
    pub fn new(
        size: usize,
        summands: &[Summand],
        functions: &Functions,
        slow: usize,
        duration: f64,
    ) -> Self {
        let term =
            |Summand { place: (row, column), coefficient, function, phase, harmonic }: Summand| {
                Term {
                    row,
                    column,
                    output: 2 * function,
                    phase,
                    harmonic,
                    factor: Some(coefficient),
                }
            };
        let mut terms: Vec<Term> = summands.iter().cloned().map(term).collect();
        // The integrator needs one term, even if it is zero.
        terms.extend(terms.is_empty().then_some(Term {
            row: 0,
            column: 0,
            output: 0,
            phase: 0,
            harmonic: 0,
            factor: Some([RBig::ZERO; 2]),
        }));
        let last = terms.iter().map(|term| term.phase).max().unwrap_or(0);
        terms.sort_by_key(|term| term.row);
        Self(Equation {
            functions: functions.clone(),
            size,
            terms,
            rates: (slow..=slow + last).map(|output| 2 * output).collect(),
            scale: duration,
            sampled: Default::default(),
        })
    }

    /// The flow at these rising fractions of t_f.
    pub fn evolve(&self, solver: &Solver, times: &[f64]) -> Result<Evolution, Error> {
        system::flows(solver, &self.0, times)
    }
}
