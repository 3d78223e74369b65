//! The `series` method: the closed form Φ = U(t)·exp[(−iΛ + ∫v(p + q)/2 dx)σz]·U(0)⁻¹.
//!
//! Cutting p and q at some order leaves a small coupling between the modes. One estimate bounds its
//! effect along the real axis, which is safe but can be far too large where Im λ changes sign. The
//! other adds the first omitted terms to those beyond all orders, born at the complex zeros of λ.

mod closed_form;
mod grid;
mod majorant;
mod residual;
mod stokes;
mod terms;
mod truncation;
mod zeros;

use std::sync::OnceLock;

use epicycle_kernel::Kernel;
use epicycle_numerics::Error;
use epicycle_numerics::number::{Cx, Double, Field};
use epicycle_numerics::quadrature::Mesh;

use super::Estimate;
use crate::two_mode::Path;
use closed_form::{ClosedForm, Deviation};
use grid::Grid;
use majorant::Majorant;
use residual::Residual;
use stokes::Stokes;
use terms::Terms;

/// The series of one path at given times, for any duration.
#[derive(Debug)]
pub(super) struct Series<'a> {
    path: &'a Path,
    times: Vec<f64>,
    terms: Terms,
    grid: Grid,
    /// For the orders 0, 2, 4, …
    residuals: Vec<OnceLock<Residual>>,
    stokes: OnceLock<Option<Stokes>>,
    precise_phases: OnceLock<Vec<Cx<Double>>>,
}

impl<'a> Series<'a> {
    /// The `times` rise and are after 0. What `mesh` fails to resolve goes into the estimates.
    pub(super) fn new(path: &'a Path, mesh: &Mesh, times: &[f64], kernel: &Kernel) -> Self {
        let terms = Terms::new(path, mesh, times, kernel);
        Self {
            path,
            times: times.to_vec(),
            grid: Grid::new(mesh, times, &terms),
            residuals: terms.even_orders().map(|_| OnceLock::new()).collect(),
            terms,
            stokes: OnceLock::new(),
            precise_phases: OnceLock::new(),
        }
    }

    /// The flows through `order`, or else through the best order at each time.
    pub(super) fn flows(
        &self,
        duration: f64,
        tolerance: f64,
        order: Option<usize>,
    ) -> Result<Vec<Estimate>, Error> {
        let mut best = self.best(duration, tolerance, false);
        if Estimate::worst(&best) > tolerance {
            best = self.best(duration, tolerance, true);
        }
        let Some(order) = order else { return Ok(best) };
        let highest = self.terms.highest_order();
        if order > highest {
            let cause =
                format!("order {order} needs a closed form beyond the one of order {highest}");
            return Err(Error::new(cause));
        }
        let cut = |(time, best)| {
            let (form, _) = self.closed_form(time, order, duration, tolerance);
            form.estimate(&Deviation::NONE).judged_by(best)
        };
        Ok(best.iter().enumerate().map(cut).collect())
    }

    /// The flows with the smallest estimates. Those from the zeros of λ take longer to prepare.
    pub(super) fn best(&self, duration: f64, tolerance: f64, with_zeros: bool) -> Vec<Estimate> {
        let mut flows = self.bounded_on_real_axis(duration, tolerance);
        let stokes = || self.stokes.get_or_init(|| Stokes::new(self.path, &self.grid)).as_ref();
        if let Some(stokes) = with_zeros.then(stokes).flatten() {
            let majorants = self.grid.majorants(Majorant::NONE, |k| stokes.weights(k, duration));
            for (time, (flow, majorant)) in flows.iter_mut().zip(majorants).enumerate() {
                let (order, omitted) =
                    truncation::smallest_omission(&self.terms, &self.grid, time, duration);
                let (form, rounding) = self.closed_form(time, order, duration, tolerance);
                let sharper = form.estimate(&Deviation { majorant, ..omitted }.plus(&rounding));
                if sharper.error < flow.error {
                    *flow = sharper;
                }
            }
        }
        // The series knows nothing of the wave that a kink sends into the other mode.
        if let Some(kink) = self.path.functions().kinks().next() {
            let after = self.times.partition_point(|&time| time < kink);
            flows[after..].iter_mut().for_each(|flow| flow.error = flow.error.max(1.0));
        }
        flows
    }

    /// Φ₀, which is the flow of a path whose modes never mix.
    pub(super) fn uncoupled(&self, duration: f64, tolerance: f64) -> Vec<Estimate> {
        let flow = |time| {
            let (form, rounding) = self.closed_form(time, 0, duration, tolerance);
            form.estimate(&Deviation { exponent: rounding.exponent, ..Deviation::NONE })
        };
        (0..self.times.len()).map(flow).collect()
    }

    fn bounded_on_real_axis(&self, duration: f64, tolerance: f64) -> Vec<Estimate> {
        let order = self.terms.order_of_least_residual(duration);
        let residual =
            self.residuals[order / 2].get_or_init(|| Residual::new(&self.terms, &self.grid, order));
        let flow = |(time, deviation): (usize, Deviation)| {
            let (form, rounding) = self.closed_form(time, order, duration, tolerance);
            form.estimate(&deviation.plus(&rounding))
        };
        residual.deviations(&self.grid, duration).into_iter().enumerate().map(flow).collect()
    }

    /// The closed form at the time with this index, and the errors of quadrature and round-off.
    fn closed_form(
        &self,
        time: usize,
        order: usize,
        duration: f64,
        tolerance: f64,
    ) -> (ClosedForm, Deviation) {
        let mut phase_error = 2.0 * self.path.phase_error() * duration;
        // Λ grows with T, so on a very slow loop its last digits matter.
        let phase = if phase_error > tolerance / 4.0 {
            phase_error *= 1e-12;
            self.precise_phases.get_or_init(|| self.path.precise_phases(&self.times))[time]
                .scaled(duration)
        } else {
            Cx::new(self.terms.phases[time] * duration, &Double::ZERO)
        };
        let (secular, secular_error) = self.terms.secular(time, order, duration);
        let form = ClosedForm {
            start: self.terms.mixing(self.terms.start(), order, duration),
            end: self.terms.mixing(self.terms.point(time), order, duration),
            exponent: Cx { re: phase.im, im: phase.re.scaled(-1.0) }
                .plus(&Cx::new(secular, &Double::ZERO)),
            order,
        };
        let rounding = Deviation {
            ends: [self.terms.start(), self.terms.point(time)]
                .map(|point| self.terms.rounding(point) / duration),
            exponent: phase_error + secular_error,
            ..Deviation::NONE
        };
        (form, rounding)
    }
}
