//! Optimising controls on the exact flow, for any system.
//!
//! The search runs in f64 on a fixed grid. It only proposes: what it finds counts once a judge has
//! confirmed it on the continuous path, by the `exact` method.

mod barrier;
mod collocation;
mod cone;
mod descent;
mod freedom;
mod grid;
mod guards;
mod leakage;
mod problem;
mod sampled;
mod separation;
mod survey;
mod worst;

use epicycle_dynamics::{Orientation, Waveform};
use epicycle_numerics::Error;
use nalgebra::DVector;
use rayon::prelude::*;

pub(crate) use problem::{Case, Dial, Function, HARMONIC_LIMIT, Margin, Problem};
pub(crate) use separation::{LEVEL_LIMIT, discriminant};

use barrier::Barrier;
use descent::{Proposal, Search, WEIGHTS};
use freedom::Freedom;
use grid::Grid;
use guards::Guards;
use leakage::Leakage;
use separation::Separation;
use survey::Survey;
use worst::GOOD_ENOUGH;

/// Those of the barrier, with which the best proposal goes on.
const LAST_WEIGHTS: [f64; 3] = [0.01, 0.01, 0.005];
const MOST_STARTS: usize = 8;
/// A search that leaves this share of ε̄ tries its starts once more, with a lighter barrier.
const LITTLE_GAIN: f64 = 0.1;
/// Where amplified round-off misleads the search, this many of its proposals are tried.
const MOST_INTEGRATIONS: usize = 12;
/// Each step is cut into so many parts for a second search, if the first did not see the true ε̄.
const FINER: f64 = 3.0;
/// By how much it may miss that.
const MISFIT: f64 = 0.05;

/// The worst ε̄ of some controls, or `None` if they are not allowed.
pub(crate) type Judge<'a> = &'a dyn Fn(&[Waveform]) -> Option<f64>;

/// The best that was confirmed.
pub(crate) struct Found {
    /// One for each dial. They are zero if nothing helps.
    pub(crate) waveforms: Vec<Waveform>,
    error: f64,
    /// Whether the search saw another ε̄ than the judge.
    pub(crate) is_misled: bool,
    /// Whether the judge refused the best proposal.
    pub(crate) is_held_back: bool,
    /// The dials whose bounds allow no control at all.
    pub(crate) pinned: Vec<usize>,
}

impl Problem<'_> {
    /// `before` gives the worst ε̄ without controls. Those that are `carried` are tried, and are one more start.
    pub(crate) fn solve(
        &self,
        before: &dyn Fn() -> Result<f64, Error>,
        carried: Option<Vec<Waveform>>,
        judge: Judge,
    ) -> Result<Found, Error> {
        let survey = Survey::new(self);
        let freedoms = self.freedoms(&survey);
        let search = self.search(&survey, &freedoms, 1.0)?;
        let before = before()?;
        let zero = DVector::zeros(search.grid.dimension());
        let mut found = Found {
            waveforms: self.waveforms(&freedoms, &zero),
            error: before,
            is_misled: false,
            is_held_back: false,
            pinned: (0..freedoms.len()).filter(|&dial| freedoms[dial].len() == 0).collect(),
        };
        if zero.is_empty() {
            return Ok(found);
        }
        let carried = carried.map(|waveforms| {
            let unknowns =
                freedoms.iter().zip(&waveforms).flat_map(|(own, waveform)| own.unknowns(waveform));
            DVector::from(Vec::from_iter(unknowns))
        });
        if let Some(waveforms) =
            carried.as_ref().map(|unknowns| self.waveforms(&freedoms, unknowns))
            && let Some(error) = judge(&waveforms).filter(|error| *error < before)
        {
            (found.error, found.waveforms) = (error, waveforms);
        }
        let proposals = propose(&search, carried);
        self.confirm(&freedoms, &proposals, judge, &mut found);
        if let Some((_, best)) = proposals.first().filter(|_| found.is_misled)
            && let Ok(finer) = self.search(&survey, &freedoms, FINER)
        {
            let mut proposals = finer.descend(best, &WEIGHTS[2..]);
            proposals.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.confirm(&freedoms, &proposals, judge, &mut found);
        }
        Ok(found)
    }

    fn freedoms(&self, survey: &Survey) -> Vec<Freedom> {
        let dials = self.dials.iter().zip(&survey.amplitudes);
        dials
            .map(|(dial, &amplitude)| {
                Freedom::new(Dial { amplitude, ..dial.clone() }, self.highest_harmonic())
            })
            .collect()
    }

    fn search<'s>(
        &'s self,
        survey: &Survey,
        freedoms: &'s [Freedom],
        parts: f64,
    ) -> Result<Search<'s>, Error> {
        let (grid, amplitudes) =
            (Grid::new(survey.edges(self, parts)?, freedoms), &survey.amplitudes);
        let separation = |way| Separation::new(self, amplitudes, (way, &grid.times), survey.radius);
        let separations = Orientation::BOTH.into_iter().filter_map(separation).collect();
        let guards = self.cases.iter().flat_map(|case| {
            Orientation::BOTH.map(|way| Guards::new(case, amplitudes, (way, &grid.times)))
        });
        let guards = guards.flatten().collect();
        let leakages =
            |case| Orientation::BOTH.map(|way| Leakage::new(case, amplitudes, way, &grid));
        Ok(Search {
            leakages: self.cases.iter().map(leakages).collect(),
            barrier: Barrier::new(
                &grid,
                freedoms,
                separations,
                guards,
                (self.highest_harmonic(), self.is_joint),
            ),
            inner: Vec::from_iter(
                freedoms.iter().flat_map(|freedom| freedom.inner.iter().copied()),
            )
            .into(),
            grid,
            progress: self.progress,
        })
    }

    fn waveforms(&self, freedoms: &[Freedom], unknowns: &DVector<f64>) -> Vec<Waveform> {
        let mut rest = unknowns.as_slice();
        let waveform = |freedom: &Freedom| {
            let own = rest.split_off(..freedom.len()).unwrap_or_default();
            freedom.waveform(own, self.highest_harmonic())
        };
        freedoms.iter().map(waveform).collect()
    }

    /// Has the proposals judged, the best first, until none promises more than has been found.
    fn confirm(
        &self,
        freedoms: &[Freedom],
        proposals: &[Proposal],
        judge: Judge,
        found: &mut Found,
    ) {
        let mut integrations = 0;
        for (index, (promised, unknowns)) in proposals.iter().enumerate() {
            let is_hopeless = found.error <= 1.001 * promised.max(GOOD_ENOUGH);
            if index > 0 && is_hopeless || integrations == MOST_INTEGRATIONS {
                break;
            }
            (self.progress)("integrating a proposal");
            let waveforms = self.waveforms(freedoms, unknowns);
            let Some(error) = judge(&waveforms) else {
                found.is_held_back |= found.error > 2.0 * promised.max(GOOD_ENOUGH);
                continue;
            };
            if integrations == 0 {
                found.is_misled = (error - promised).abs() > MISFIT * error + GOOD_ENOUGH;
            }
            integrations += 1;
            // An improvement within the tolerance of the flows is none.
            if error < found.error * (1.0 - 1e-6) {
                (found.error, found.waveforms) = (error, waveforms);
            }
        }
        found.is_held_back &=
            proposals.first().is_some_and(|best| found.error > 2.0 * best.0.max(GOOD_ENOUGH));
        found.is_misled |= proposals.is_empty();
    }
}

/// The best first.
fn propose(search: &Search, carried: Option<DVector<f64>>) -> Vec<Proposal> {
    let count = search.grid.dimension();
    let mut proposals = search.descend(&search.inner, &WEIGHTS);
    if !proposals.iter().any(|proposal| proposal.0 < GOOD_ENOUGH) {
        // A start at zero keeps any symmetry of the path, which the best control may break.
        let cost = search.grid.widths.len() * (search.leakages.len() + count * count / 2000);
        let scattered = (1..=(2000 / cost).clamp(4, MOST_STARTS)).map(|n| scattered(n, count));
        let starts: Vec<_> = carried.into_iter().chain(scattered).collect();
        // The heaviest weights would pull every start back to zero.
        let descents = starts.par_iter().flat_map(|start| search.descend(start, &WEIGHTS[2..]));
        proposals.extend(descents.collect::<Vec<_>>());
        // Where little is to be gained, so would the middle ones.
        let bare = search.trial(search.inner.clone()).map_or(0.0, |trial| trial.error());
        if proposals.iter().all(|proposal| proposal.0 > LITTLE_GAIN * bare) {
            let descents = starts.par_iter().flat_map(|start| search.descend(start, &WEIGHTS[5..]));
            proposals.extend(descents.collect::<Vec<_>>());
        }
    }
    proposals.sort_by(|a, b| a.0.max(GOOD_ENOUGH).total_cmp(&b.0.max(GOOD_ENOUGH)));
    // A long valley may have used up the steps of the best one.
    let further =
        proposals.first().map(|best| (best.0, search.descend(&best.1, &LAST_WEIGHTS).pop()));
    if let Some((before, Some(further))) = further
        && further.0 < before
    {
        proposals.insert(0, further);
    }
    proposals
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
