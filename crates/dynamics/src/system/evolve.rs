//! Chooses the method for a system, and reads off what its path does to the modes.

use epicycle_numerics::functions::Functions;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::{Error, require_within};
use nalgebra::DVector;

use super::equations::Equations;
use super::exact::Task;
use super::series::{ORDER_LIMIT, Series};
use super::{Evolution, Snapshot, System, Transfer};
use crate::integrator::Equation;
use crate::modes::{Track, track};
use crate::solver::Settings;
use crate::{Method, Orientation, Solver};

const FINEST_TOLERANCE: f64 = 1e-30;
/// No series in `f64` gets below this.
const FINEST_SERIES: f64 = 1e-13;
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
        let Equations { equation, initial, levels, is_open } = Equations::new(system, orientation)?;
        let task = Task {
            has_flow: !is_open,
            initial: initial.as_ref(),
            levels,
            duration: system.duration(),
            ..Task::new(self.0, &equation, times)
        };
        let may_sum = self.0.method != Method::Exact && !is_open;
        if !may_sum {
            refuse_series(self, "a system with jumps or noise")?;
            task.require_affordable()?;
        }
        let track =
            if is_open { Track::default() } else { track(&equation, times, self.0.progress) };
        let modes = track.start.as_ref().map(|start| (start, &track.at_times[..]));
        let task = Task { modes, phase_error: track.phase_error, ..task };
        let snapshots = match may_sum.then(|| summed(&task, &track)).transpose()?.flatten() {
            Some(snapshots) => snapshots,
            None => task.run()?,
        };
        let (target, mean_error) = match system.bare_and_mirrored() {
            Some([bare, _]) => track
                .permutation
                .as_ref()
                .and_then(|permutation| {
                    let transfer = Transfer::new(&*bare).ok()?;
                    let end = transfer.destination(orientation);
                    let error = transfer.outcome(self, system).ok().map(|found| found.mean_error);
                    Some((permutation.iter().position(|&mode| mode == end), error))
                })
                .unwrap_or_default(),
            None => {
                let (target, last) =
                    (track.target.filter(|_| !equation.is_constant()), times.len() - 1);
                (
                    target,
                    target.and_then(|target| mean_error(&task, &track, target, &snapshots[last])),
                )
            }
        };
        Ok(Evolution {
            snapshots,
            meeting: track.meeting,
            permutation: track.permutation,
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
    let snapshots = Task::new(solver.0, equation, times).run()?;
    Ok(Evolution { snapshots, meeting: None, permutation: None, target: None, mean_error: None })
}

fn require_request(solver: &Solver, times: &[f64]) -> Result<(), Error> {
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
fn summed(task: &Task, track: &Track) -> Result<Option<Vec<Snapshot>>, Error> {
    let (Settings { method, tolerance, work_limit, .. }, functions) =
        (task.settings, &task.equation.functions);
    if method == Method::Series {
        let cause = track.meeting.map_or(
            "the series diverges, or would pass the limit on work".to_owned(),
            |time| {
                format!(
                    "the series needs modes that stay apart, but two meet at {}",
                    functions.place(time)
                )
            },
        );
        let (snapshots, _) = series(task, track, work_limit)
            .ok_or_else(|| Error::new(cause + "; use auto or exact"))?;
        return Ok(Some(snapshots));
    }
    let is_last_resort = task.require_affordable().is_err();
    let is_hopeful =
        (is_last_resort || tolerance >= FINEST_SERIES) && functions.kinks().next().is_none();
    let task = Task { settings: Settings { order: None, ..task.settings }, ..*task };
    let found = is_hopeful
        .then(|| series(&task, track, work_limit.min(SERIES_SHARE * task.work())))
        .flatten();
    let serves = |snapshot: &Snapshot| {
        snapshot.error_estimate <= tolerance || is_last_resort && snapshot.reliable
    };
    Ok(found.map(|(snapshots, _)| snapshots).filter(|snapshots| snapshots.iter().all(serves)))
}

fn series(task: &Task, track: &Track, work: f64) -> Option<(Vec<Snapshot>, Option<usize>)> {
    let Task { settings, equation, times, duration, .. } = *task;
    let value = |initial: &Functions| {
        DVector::from_fn(task.levels, |level, _| initial.complex_values(2 * level, &[0.0])[0])
    };
    let initial = task.initial.map(value);
    track.meeting.is_none().then(|| {
        Series {
            settings,
            equation,
            edges: &track.edges,
            times,
            duration,
            initial: initial.as_ref(),
        }
        .run(work)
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
    let at_end = |equation: &Equation, edges: Vec<f64>, from: &Matrix<f64>, to: &Matrix<f64>| {
        let task = Task {
            equation,
            times: &[1.0],
            has_flow: false,
            initial: None,
            earlier_bits: Some(last.bits),
            ..*task
        };
        let by_series = last.order.and_then(|_| {
            series(&task, &Track { edges, ..Track::default() }, task.settings.work_limit)
        });
        // Run backwards, each mode retraces its own path, so the target keeps its number. A series numbers anew.
        by_series.and_then(|(snapshots, target)| missed(&snapshots[0], target?)).or_else(|| {
            let exact = Task { modes: Some((from, std::slice::from_ref(to))), ..task };
            missed(&(task.settings.method != Method::Series).then(|| exact.run().ok())??[0], target)
        })
    };
    let there = if last.time == 1.0 {
        missed(last, target)
    } else {
        at_end(task.equation, track.edges.clone(), start, end)
    }?;
    let mut mirrored = Vec::from_iter(track.edges.iter().rev().map(|edge| 1.0 - edge));
    mirrored.dedup();
    Some(there.midpoint(at_end(&task.equation.reversed(), mirrored, end, start)?))
}
