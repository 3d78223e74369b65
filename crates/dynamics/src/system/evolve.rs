//! Chooses the method for a system, and reads off what its path does to the modes.

use std::cell::OnceCell;

use epicycle_numerics::functions::Functions;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::{Error, require_within};
use nalgebra::DVector;

use super::equations::Equations;
use super::exact::Task;
use super::series::{self, ORDER_LIMIT, Series};
use super::{Evolution, Snapshot, System, Transfer};
use crate::integrator::Equation;
use crate::modes::{Track, track};
use crate::solver::Settings;
use crate::{Method, Orientation, Solver};

const FINEST_TOLERANCE: f64 = 1e-30;
/// No series in `f64` gets below this.
const FINEST_SERIES: f64 = 1e-13;
/// So many steps abreast cost less than any series.
const SHORT_RUN: usize = 384;
/// The steps of the modes on a plain path.
const FEW_STEPS: usize = 16;
/// `Auto` spends at most this share of the work of `Exact` on trying the series.
const SERIES_SHARE: f64 = 0.5;

impl Solver<'_> {
    /// A system at these rising fractions of t_f.
    ///
    /// With [`Method::Auto`] and [`Method::Exact`], each column of a flow meets the tolerance relative to its
    /// largest entry, unless that would take more than a few minutes. [`Method::Series`] needs modes that
    /// stay apart, and gives the best that it can. Look at [`Snapshot::error_estimate`].
    pub fn evolve(
        &self,
        system: &(impl System + ?Sized),
        orientation: Orientation,
        times: &[f64],
    ) -> Result<Evolution, Error> {
        require_request(self, times)?;
        self.evolve_equations(system, &Equations::new(system, orientation)?, orientation, times)
    }

    /// The same, once the system has been bounded.
    pub(super) fn evolve_equations(
        &self,
        system: &(impl System + ?Sized),
        Equations { equation, initial, levels, is_open }: &Equations,
        orientation: Orientation,
        times: &[f64],
    ) -> Result<Evolution, Error> {
        let task = Task {
            has_flow: !is_open,
            initial: initial.as_ref(),
            levels: *levels,
            duration: equation.functions.duration(),
            ..Task::new(self.0, equation, times)
        };
        let (may_sum, has_modes) =
            (self.0.method != Method::Exact && !is_open, self.0.has_modes && !is_open);
        if !may_sum {
            refuse_series(self, "a system with jumps or noise")?;
        }
        if has_modes && !may_sum {
            task.require_affordable()?;
        }
        let followed = OnceCell::new();
        let track = || followed.get_or_init(|| track(equation, times, self.0.progress));
        let track_or_none = has_modes.then(track);
        let modes =
            track_or_none.and_then(|track| Some((track.start.as_ref()?, &track.at_times[..])));
        let task = Task {
            modes,
            phase_error: track_or_none.map_or(0.0, |track| track.phase_error),
            ..task
        };
        let short = (self.0.method != Method::Series).then(|| task.abreast(SHORT_RUN)).flatten();
        let may_sum = may_sum && !short.as_ref().is_some_and(|snapshot| task.is_met_by(snapshot));
        let summed = may_sum.then(|| summed(&task, &track)).transpose()?.flatten();
        let mut snapshots = summed.map_or_else(|| task.run(short), Ok)?;
        let Some(track) = track_or_none else {
            snapshots.iter_mut().for_each(|snapshot| snapshot.modes = None);
            return Ok(Evolution::of(snapshots));
        };

        let (target, mean_error) = match (&track.permutation, system.bare_and_mirrored()) {
            (Some(permutation), Some([bare, _])) => {
                Transfer::new(&*bare).map_or((None, None), |transfer| {
                    let end = transfer.destination(orientation);
                    let error = transfer.outcome(self, system).ok().map(|found| found.mean_error);
                    (permutation.iter().position(|&mode| mode == end), error)
                })
            }
            _ => {
                let (target, last) =
                    (track.target.filter(|_| !track.is_constant), &snapshots[times.len() - 1]);
                (target, target.and_then(|target| mean_error(&task, track, target, last)))
            }
        };
        Ok(Evolution {
            snapshots,
            meeting: track.meeting,
            permutation: track.permutation.clone(),
            target,
            mean_error,
        })
    }
}

/// The flows of an equation that has no modes.
pub(crate) fn flows(
    solver: &Solver,
    equation: &Equation,
    times: &[f64],
) -> Result<Evolution, Error> {
    require_request(solver, times)?;
    refuse_series(solver, "a derivation file, whose series `eval` gives")?;
    Ok(Evolution::of(Task::new(solver.0, equation, times).run(None)?))
}

pub(super) fn require_request(solver: &Solver, times: &[f64]) -> Result<(), Error> {
    solver.require_tolerance(FINEST_TOLERANCE)?;
    require_within(times)?;
    Err(Error::new(match (solver.0.method, solver.0.order) {
        _ if times.is_empty() || !times.is_sorted() => {
            "there must be one or more times, in rising order".to_owned()
        }
        (Method::Dyson, _) => {
            "the dyson method serves only the paper's two-mode loops; use auto, exact or series"
                .to_owned()
        }
        (_, Some(order)) if order > ORDER_LIMIT => {
            format!("order {order} is past the limit of {ORDER_LIMIT}")
        }
        _ => return Ok(()),
    }))
}

fn refuse_series(solver: &Solver, what: &str) -> Result<(), Error> {
    match solver.0.method {
        Method::Series => {
            Err(Error::new(format!("the series method does not serve {what}; use auto or exact")))
        }
        _ => Ok(()),
    }
}

/// The snapshots by the series, if that is asked for, or is cheaper and serves, or is all that can be had.
fn summed<'a>(task: &Task, track: &dyn Fn() -> &'a Track) -> Result<Option<Vec<Snapshot>>, Error> {
    let (Settings { method, tolerance, work_limit, .. }, functions) =
        (task.settings, &task.equation.functions);
    if method == Method::Series {
        let cause = track().meeting.map_or(
            "the series diverges, or would pass the limit on work".to_owned(),
            |time| {
                format!(
                    "the series needs modes that stay apart, but two meet at {}",
                    functions.place(time)
                )
            },
        );
        let snapshots = series(task, track(), work_limit)
            .ok_or_else(|| Error::new(cause + "; use auto or exact"))?;
        return Ok(Some(snapshots));
    }
    let is_last_resort = task.require_affordable().is_err();
    let is_hopeful =
        (is_last_resort || tolerance >= FINEST_SERIES) && functions.kinks().next().is_none();
    let task = Task { settings: Settings { order: None, ..task.settings }, ..*task };
    let work = work_limit.min(SERIES_SHARE * task.likely_work());
    let is_worth_it = is_hopeful && series::work(task.levels, 3, FEW_STEPS) < work;
    let found = is_worth_it.then(|| series(&task, track(), work)).flatten();
    let serves = |snapshot: &Snapshot| {
        snapshot.error_estimate <= tolerance || is_last_resort && snapshot.reliable
    };
    Ok(found.filter(|snapshots| snapshots.iter().all(serves)))
}

fn series(task: &Task, track: &Track, work: f64) -> Option<Vec<Snapshot>> {
    let Task { settings, equation, times, duration, .. } = *task;
    let value = |initial: &Functions| {
        DVector::from_fn(task.levels, |level, _| initial.complex_values(2 * level, &[0.0])[0])
    };
    let initial = task.initial.map(value);
    track.meeting.is_none().then(|| {
        Series { settings, equation, track, times, duration, initial: initial.as_ref() }.run(work)
    })?
}

/// ε̄ on a closed path, by the method that gave the `last` snapshot.
fn mean_error(task: &Task, track: &Track, target: usize, last: &Snapshot) -> Option<f64> {
    let (start, end) = (track.permutation.as_ref().and(track.start.as_ref())?, track.end.as_ref()?);
    // A series that misses the tolerance may do as badly in the other orientation.
    let allowed = task.settings.tolerance.max(if last.order.is_some() {
        10.0 * last.error_estimate
    } else {
        0.0
    });
    let missed = |snapshot: &Snapshot, target: usize| {
        let shares = &snapshot
            .modes
            .as_ref()
            .filter(|_| snapshot.reliable && snapshot.error_estimate <= allowed)?
            .probabilities;
        Some(
            shares
                .row_iter()
                .enumerate()
                .filter(|(mode, _)| *mode != target)
                .map(|(_, row)| row.mean())
                .sum::<f64>(),
        )
    };
    let at_end = |equation: &Equation, from: &Matrix<f64>, to: &Matrix<f64>| {
        let task = Task {
            equation,
            times: &[1.0],
            has_flow: false,
            initial: None,
            earlier_bits: Some(last.bits),
            ..*task
        };
        let by_series = last.order.and_then(|_| {
            let track = self::track(equation, &[1.0], task.settings.progress);
            series(&task, &track, task.settings.work_limit).zip(track.target)
        });
        // Run backwards, each mode retraces its own path, so the target keeps its number. A series numbers anew.
        by_series.and_then(|(snapshots, target)| missed(&snapshots[0], target)).or_else(|| {
            let exact = Task { modes: Some((from, std::slice::from_ref(to))), ..task };
            let run = || exact.run(exact.abreast(SHORT_RUN)).ok()?.pop();
            missed(&(task.settings.method != Method::Series).then(run)??, target)
        })
    };
    let there =
        if last.time == 1.0 { missed(last, target) } else { at_end(task.equation, start, end) }?;
    Some(there.midpoint(at_end(&task.equation.reversed(), end, start)?))
}
