//! What a control achieves, from the corrected loop itself.

use epicycle_dynamics::two_mode::{Control, Exchange, Orientation, Solver};
use epicycle_numerics::Error;

use super::Designer;

/// The relative error of the fields in [`Assessment::error_miscalibrated`].
const MISCALIBRATION: f64 = 0.01;
/// The range of Γt_f in which an equally good bare loop is sought.
const DURATIONS: std::ops::RangeInclusive<f64> = 1e-3..=1e30;
/// The work that each flow of that search may take, in units of very roughly a nanosecond.
const SEARCH_WORK: f64 = 2e8;

/// The merits of a control, in units where Γ = 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// ε̄, from the `exact` flows of the corrected loop.
    pub error: f64,
    /// ε̄ with both fields 1% too weak and 1% too strong.
    pub error_miscalibrated: [f64; 2],
    /// The largest value of √(Δ_c² + g_c²).
    pub peak: f64,
    /// The smallest distance from an exceptional point, in either orientation.
    pub nearest_approach: f64,
    /// Whether the corrected path winds as the bare one does, in both orientations.
    pub keeps_windings: bool,
    /// A Γt_f at which the bare loop has the same ε̄. It is `None` if there is none among the
    /// durations whose flows are quick to compute.
    pub equivalent_duration: Option<f64>,
}

impl Designer<'_> {
    /// Integrates the loop under `control` afresh.
    pub fn assess(&self, control: &Control) -> Result<Assessment, Error> {
        let corrected = self.corrected(control)?;
        let error = self.error_of(&corrected)?;
        let miscalibrated = |by: f64| {
            self.error_with(&Control::from_waveforms(
                control.waveforms().map(|field| field.scaled(1.0 + by)),
            ))
        };
        Ok(Assessment {
            error,
            error_miscalibrated: [miscalibrated(-MISCALIBRATION)?, miscalibrated(MISCALIBRATION)?],
            peak: control.peak() / self.source.gamma(),
            nearest_approach: nearest_approach(&corrected),
            keeps_windings: self.keeps_windings(&corrected),
            equivalent_duration: self.equivalent_duration(error),
        })
    }

    pub(crate) fn keeps_windings(&self, corrected: &Exchange) -> bool {
        let windings = |loops: &Exchange| Orientation::BOTH.map(|way| loops.path(way).windings());
        windings(corrected) == windings(&self.bare)
    }

    /// Doubles or halves the duration until ε̄ crosses `error`, and then bisects.
    fn equivalent_duration(&self, error: f64) -> Option<f64> {
        let solver = Solver::default().with_tolerance(1e-6).with_work_limit(SEARCH_WORK);
        let simulation = solver.prepare(self.bare.path(Orientation::Forward), &[1.0]).ok()?;
        let is_as_good = |duration: f64| {
            // The reversed flow of a bare loop is a transpose, so only the forward one is asked for.
            let flow = |_| Ok(simulation.flows(duration)?[0]);
            let found = self.bare.mean_error_from(Orientation::Forward, flow).ok()?;
            (found.reliable && DURATIONS.contains(&duration)).then_some(found.value <= error)
        };
        if error == self.error_before {
            return Some(self.duration());
        }
        let at_start = self.error_before < error;
        let factor = if at_start { 0.5 } else { 2.0 };
        let mut near = self.duration();
        while is_as_good(near * factor)? == at_start {
            near *= factor;
        }
        let mut far = near * factor;
        for _ in 0..14 {
            let middle = near.midpoint(far);
            *(if is_as_good(middle)? == at_start { &mut near } else { &mut far }) = middle;
        }
        Some(near.max(far))
    }
}

pub(crate) fn nearest_approach(exchange: &Exchange) -> f64 {
    let distances = Orientation::BOTH.map(|way| exchange.path(way).nearest_approach());
    distances.into_iter().flatten().fold(f64::INFINITY, f64::min)
}
