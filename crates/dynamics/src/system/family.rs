//! Systems that differ in one constant, and share their bounds.

use epicycle_numerics::Error;

use super::equations::Equations;
use super::evolve::require_request;
use super::{Evolution, FormulaSystem, Snapshot};
use crate::integrator::Equation;
use crate::{Orientation, Solver};

/// A system for every value of one constant within a range.
pub struct Family {
    system: FormulaSystem,
    name: String,
    pub(super) equations: Equations,
    orientation: Orientation,
}

impl Family {
    /// `None` unless the same bounds hold over the whole range, as they do not if a kink moves with the constant.
    pub fn new(
        system: &FormulaSystem,
        name: &str,
        range: [f64; 2],
        orientation: Orientation,
    ) -> Option<Self> {
        let system = system.with_parameter(name, range)?;
        let equations = Equations::new(&system, orientation).ok()?;
        Some(Self { system, name: name.to_owned(), equations, orientation })
    }

    /// As [`Solver::evolve`], at a `value` within the range. `None` if `f64` does not meet the tolerance: with
    /// more digits, the value would have to be its decimal.
    pub fn evolve(
        &self,
        solver: &Solver,
        value: f64,
        times: &[f64],
    ) -> Result<Option<Evolution>, Error> {
        require_request(solver, times)?;
        let Equations { equation, initial, .. } = &self.equations;
        let duration = if self.name == "duration" { value } else { equation.functions.duration() };
        let functions = equation.functions.at_parameter(value, duration);
        let equation = Equation {
            functions,
            terms: equation.terms.clone(),
            rates: Vec::new(),
            scale: 1.0,
            size: equation.size,
            sampled: Default::default(),
        };
        let initial = initial.as_ref().map(|initial| initial.at_parameter(value, duration));
        let equations = Equations { equation, initial, ..self.equations };
        let found = solver
            .in_f64()
            .evolve_equations(&self.system, &equations, self.orientation, times)
            .ok();
        let is_whole = |found: &Evolution| {
            found.snapshots.iter().all(|snapshot| snapshot.error_estimate <= solver.0.tolerance)
                && found.meeting.is_none()
                && (found.mean_error.is_some()
                    || found.target.and(found.permutation.as_ref()).is_none())
        };
        Ok(found.filter(is_whole))
    }

    /// At one time, with the shared bounds if they serve, and else with its own.
    pub(super) fn snapshot(&self, solver: &Solver, value: f64, time: f64) -> Option<Snapshot> {
        let alone = || {
            let system = self.system.with_values(&[(&self.name, &format!("{value:?}"))]).ok()?;
            solver.evolve(&system, self.orientation, &[time]).ok()
        };
        self.evolve(solver, value, &[time]).ok()?.or_else(alone)?.snapshots.pop()
    }
}
