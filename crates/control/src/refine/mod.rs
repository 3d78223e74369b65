//! Optimising a control on the exact flow.
//!
//! The search runs in f64 on a fixed grid. It only proposes: what it finds counts once the `exact`
//! method and the windings of the corrected path have confirmed it.

mod barrier;
mod descent;
mod gauss;
mod grid;
mod leakage;

use std::f64::consts::TAU;

use epicycle_dynamics::two_mode::{Control, Exchange};
use epicycle_numerics::{Error, require_positive};
use nalgebra::DVector;
use rayon::prelude::*;

use super::assessment::nearest_approach;
use super::{Basis, Designer, ORIENTATIONS};
use barrier::Barrier;
use descent::{GOOD_ENOUGH, Search, WEIGHTS};
use gauss::STEP_ANGLE;
use grid::Grid;
use leakage::SampledPath;

/// The fraction of the bare loop's nearest approach that the corrected one keeps at the nodes. In
/// between it keeps at least half of that.
const CLEARANCE: f64 = 0.2;
/// Fields beyond this many times the size of the loop gain next to nothing, and need a finer grid.
const USEFUL_FIELD: f64 = 2.0;
/// The fewest steps in a period of the highest harmonic. They let the fields reach 99% of the bound.
const STEPS_PER_PERIOD: f64 = 4.0;
/// The limit on the steps times the coefficients, of which at least 24 are counted.
const SIZE_LIMIT: usize = 480_000;
const MOST_STARTS: usize = 8;
/// Where amplified round-off misleads the search, this many of its proposals are tried.
const MOST_INTEGRATIONS: usize = 12;

impl Designer<'_> {
    /// The control with the smallest ε̄ that the search finds, with a peak of at most
    /// `max_amplitude`·Γ.
    ///
    /// The corrected path winds as the bare one does, in both orientations. If nothing beats the
    /// bare loop, all coefficients are zero. The search is deterministic, and ends at ε̄ = 1e-16.
    pub fn refine(&self, basis: &Basis, max_amplitude: f64) -> Result<Control, Error> {
        require_positive("the bound on the amplitude", max_amplitude)?;
        let gamma = self.source.gamma();
        let search = self.search(basis, max_amplitude)?;
        let unit = search.bound * gamma;
        let carried = self.source.control().map(|control| basis.coefficients(control));
        let proposals = self.propose(&search, carried.clone().map(|c| DVector::from(c) / unit));
        let candidates = (carried.map(|c| (0.0, basis.control(&c, 1.0))).into_iter())
            .chain(proposals.iter().map(|(error, c)| (*error, basis.control(c.as_slice(), unit))));

        let (mut least, mut best) = (self.error_before, basis.control(&[], 1.0));
        let mut integrations = 0;
        for (promised, control) in candidates {
            if least <= 1.001 * promised.max(GOOD_ENOUGH) || integrations == MOST_INTEGRATIONS {
                break;
            }
            let Some(corrected) = self.admitted(&control, max_amplitude) else { continue };
            integrations += 1;
            // An improvement within the tolerance of the flows is none.
            if let Some(error) =
                self.error_of(&corrected).ok().filter(|e| *e < least * (1.0 - 1e-6))
            {
                (least, best) = (error, control);
            }
        }
        Ok(best)
    }

    fn search(&self, basis: &Basis, max_amplitude: f64) -> Result<Search, Error> {
        let (distance, highest) = (self.largest_distance()?, basis.highest() as f64);
        let bound = max_amplitude.min(USEFUL_FIELD * distance);
        let frequency = 2.0 * (distance + bound) * self.duration() + TAU * highest;
        let clearance = CLEARANCE * nearest_approach(&self.bare);
        // With √(bound/clearance) steps, the fields bend the path between nodes by less than a
        // quarter of the clearance.
        let per_period = (bound / clearance).sqrt().clamp(STEPS_PER_PERIOD, 8.0 * STEPS_PER_PERIOD);
        let density = (frequency / STEP_ANGLE).max(per_period * highest);
        let edges = self.panel_edges(density, 4.0, SIZE_LIMIT / basis.len().max(24))?;
        let grid = Grid::new(&edges, basis);
        let [forward, reversed] = ORIENTATIONS
            .map(|way| SampledPath::new(self.bare.path(way), self.bare.target(way), &grid));
        let paths = [forward?, reversed?];
        let barrier = Barrier::new(&paths, &grid, basis.highest(), bound, clearance);
        Ok(Search { grid, paths, barrier, bound })
    }

    /// Coefficients with the ε̄ that they promise, the best first.
    fn propose(&self, search: &Search, carried: Option<DVector<f64>>) -> Vec<(f64, DVector<f64>)> {
        let count = search.grid.dimension();
        (self.progress)("optimising from no correction");
        let mut proposals = search.descend(&DVector::zeros(count), &WEIGHTS);
        if !proposals.iter().any(|proposal| proposal.0 < GOOD_ENOUGH) {
            // A start at zero keeps any symmetry of the loop, which the best control may break.
            let cost = search.grid.widths.len() * (1 + count * count / 2000);
            let scattered = (1..=(2000 / cost).clamp(2, MOST_STARTS)).map(|n| scattered(n, count));
            let starts: Vec<_> = carried.into_iter().chain(scattered).collect();
            (self.progress)(&format!("optimising from {} more starts", starts.len()));
            // The heaviest weights would pull every start back to zero.
            let descents = starts.par_iter().flat_map(|start| search.descend(start, &WEIGHTS[2..]));
            proposals.extend(descents.collect::<Vec<_>>());
        }
        proposals.sort_by(|a, b| a.0.max(GOOD_ENOUGH).total_cmp(&b.0.max(GOOD_ENOUGH)));
        proposals
    }

    /// The corrected loop, if it keeps the bound, the windings and the clearance at all times.
    fn admitted(&self, control: &Control, max_amplitude: f64) -> Option<Exchange> {
        let corrected = self.corrected(control).ok()?;
        let is_admitted = control.peak() / self.source.gamma() <= max_amplitude
            && self.keeps_windings(&corrected)
            && nearest_approach(&corrected) >= CLEARANCE / 2.0 * nearest_approach(&self.bare);
        is_admitted.then_some(corrected)
    }
}

/// Point `n` of a sequence that fills the cube from −1/2 to 1/2 evenly.
fn scattered(n: usize, count: usize) -> DVector<f64> {
    DVector::from_fn(count, |index, _| {
        let position = (n * count + index) as f64;
        (position * position * std::f64::consts::SQRT_2).fract() - 0.5
    })
}

#[cfg(test)]
mod tests;
