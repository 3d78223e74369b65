//! What controls achieve, by the `exact` method.

use epicycle_dynamics::system::FormulaSystem;
use epicycle_dynamics::{Method, Orientation, Solver};
use epicycle_numerics::Error;
use rayon::prelude::*;

use super::{Controls, Experiment, Scenario};

/// The merits of some controls.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Performance {
    /// ε̄ with nothing off.
    pub error: f64,
    /// ε̄ under each of the [`drifts`](Experiment::drifts).
    pub errors_adrift: Vec<f64>,
    /// ln ‖ψ(t_f)‖², forwards and in reverse, after a start in each mode with ‖ψ‖ = 1. It is `None`
    /// where that is below 1e-580 of another start's.
    pub log_energies: [Vec<Option<f64>>; 2],
}

impl Performance {
    /// The largest ε̄, with or without a drift.
    pub fn worst(&self) -> f64 {
        self.errors_adrift.iter().copied().fold(self.error, f64::max)
    }
}

impl Experiment<'_> {
    /// Integrates every scenario under these controls, without jumps or noise.
    pub fn performance(&self, controls: &Controls) -> Result<Performance, Error> {
        let outcome = |scenario: &Scenario| {
            let scaled = controls
                .iter()
                .map(|(name, control)| (name.clone(), control.scaled(scenario.strength(name))));
            let system = scenario.bare.with_controls(scaled.collect())?;
            scenario
                .transfer
                .outcome(&self.solver(), &system)
                .map_err(|cause| scenario.blame(cause))
        };
        let outcomes: Vec<_> = self.scenarios.par_iter().map(outcome).collect();
        let mut outcomes = outcomes.into_iter().collect::<Result<Vec<_>, _>>()?;
        let nominal = outcomes.remove(0);
        Ok(Performance {
            error: nominal.mean_error,
            errors_adrift: outcomes.iter().map(|outcome| outcome.mean_error).collect(),
            log_energies: nominal.log_energies,
        })
    }

    /// ε̄ of the mean density matrix under the system's jumps and noise, to within about 1e-15. It is
    /// `None` if there are none.
    pub fn noisy_error(&self, controls: &Controls) -> Result<Option<f64>, Error> {
        if !self.system.is_open() {
            return Ok(None);
        }
        let (system, transfer) =
            (self.system.with_controls(controls.clone())?, &self.scenarios[0].transfer);
        let (left, size) = (transfer.left(), system.levels());
        let missed = |run: usize| {
            let way = Orientation::BOTH[run / size];
            let started: FormulaSystem =
                system.with_initial(transfer.modes.column(run % size).as_slice())?;
            let end = self
                .solver()
                .with_tolerance(1e-15)
                .evolve(&started, way, &[1.0])?
                .snapshots
                .remove(0);
            let density = end.density.filter(|_| end.error_estimate < 1e-12);
            let density = density
                .ok_or_else(|| Error::new("the noisy evolution cannot be computed reliably"))?;
            let shares = (&left * density * left.adjoint()).map_diagonal(|share| share.re.max(0.0));
            Ok(shares.clone().remove_row(transfer.destination(way)).sum() / shares.sum())
        };
        let shares: Vec<Result<f64, Error>> = (0..2 * size).into_par_iter().map(missed).collect();
        Ok(Some(shares.into_iter().sum::<Result<f64, _>>()? / (2 * size) as f64))
    }

    pub(super) fn solver(&self) -> Solver<'_> {
        Solver::new(Method::Exact).with_progress(self.progress)
    }
}
