//! Integrates a system with as many bits as its tolerance needs.

use epicycle_numerics::functions::Functions;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Real};
use epicycle_numerics::{Error, require_within};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::equations::Equations;
use super::snapshot::{Block, largest, shares};
use super::{Evolution, Modes, Snapshot, State, System};
use crate::integrator::{
    Equation, Reading, Run, Start, Working, at_precision, precision, with_enough_bits,
};
use crate::modes::{Frame, Track, track};
use crate::solver::{RELIABLE, Settings};
use crate::{Method, Orientation, Solver};

const FINEST_TOLERANCE: f64 = 1e-30;
/// What rounding the results to `f64` adds to their error.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// Stands for any larger or unknown error, so that an estimate is always a number.
const HOPELESS: f64 = 1e99;

impl Solver<'_> {
    /// A system at these rising fractions of t_f, by [`Method::Exact`].
    ///
    /// Each column of a flow meets the tolerance relative to its largest entry, unless that would take
    /// more than a few minutes. Look at [`Snapshot::error_estimate`].
    pub fn evolve(
        &self,
        system: &(impl System + ?Sized),
        orientation: Orientation,
        times: &[f64],
    ) -> Result<Evolution, Error> {
        require_request(self, times)?;
        let Equations { equation, initial, levels, is_open } = Equations::new(system, orientation)?;
        let task = Task {
            settings: self.0,
            equation: &equation,
            angles: equation.angles(),
            times,
            duration: system.duration(),
            has_flow: !is_open,
            initial: initial.as_ref(),
            levels,
            modes: None,
        };
        task.require_affordable()?;
        let track =
            if is_open { Track::default() } else { track(&equation, times, self.0.progress) };
        let snapshots =
            Task { modes: track.start.as_ref().map(|start| (start, &track.at_times[..])), ..task }
                .run()?;
        let mean_error = task.mean_error(&track, snapshots.last().filter(|last| last.time == 1.0));
        Ok(Evolution {
            snapshots,
            meeting: track.meeting,
            permutation: track.permutation,
            target: track.target,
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
    let (settings, angles, levels) = (solver.0, equation.angles(), equation.size);
    let task = Task {
        settings,
        equation,
        angles,
        times,
        duration: 1.0,
        has_flow: true,
        initial: None,
        levels,
        modes: None,
    };
    Ok(Evolution {
        snapshots: task.run()?,
        meeting: None,
        permutation: None,
        target: None,
        mean_error: None,
    })
}

fn require_request(solver: &Solver, times: &[f64]) -> Result<(), Error> {
    solver.require_tolerance(FINEST_TOLERANCE)?;
    require_within(times)?;
    match solver.0.method {
        _ if times.is_empty() || !times.is_sorted() => {
            Err(Error::new("there must be one or more times, in rising order"))
        }
        Method::Auto | Method::Exact => Ok(()),
        other => Err(Error::new(format!(
            "the {other} method serves only the paper's two-mode loops; use auto or exact"
        ))),
    }
}

/// One integration. Its columns are the identity, then the modes, then the initial value.
#[derive(Clone, Copy)]
struct Task<'a> {
    settings: Settings<'a>,
    equation: &'a Equation,
    angles: [f64; 2],
    times: &'a [f64],
    duration: f64,
    has_flow: bool,
    initial: Option<&'a Functions>,
    levels: usize,
    /// The eigenvectors at t = 0, and at as many of the times as have any.
    modes: Option<(&'a Matrix<f64>, &'a [Matrix<f64>])>,
}

impl Task<'_> {
    fn first_precision(&self) -> usize {
        let steps = self.angles[0] + 2.0 * self.equation.functions.edges().len() as f64;
        precision((4.0 + steps).log2() + 4.0 - self.settings.tolerance.log2())
    }

    fn integration(&self) -> Run<'_> {
        let Self {
            equation, times, angles, settings: Settings { work_limit, progress, .. }, ..
        } = *self;
        let blocks = usize::from(self.has_flow) + usize::from(self.modes.is_some());
        Run { equation, times, columns: blocks * equation.size + 1, angles, work_limit, progress }
    }

    fn require_affordable(&self) -> Result<(), Error> {
        let (run, bits) = (self.integration(), self.first_precision());
        if run.work(bits) <= run.work_limit { Ok(()) } else { Err(run.too_long(bits)) }
    }

    fn run(&self) -> Result<Vec<Snapshot>, Error> {
        self.require_affordable()?;
        let (run, tolerance) = (self.integration(), self.settings.tolerance);
        let is_affordable = |bits| run.work(bits) <= run.work_limit;
        let (snapshots, _) =
            with_enough_bits(self.first_precision(), tolerance, is_affordable, |bits| {
                let snapshots = at_precision!(bits, |zero| self.attempt(&run, zero))?;
                let errors = snapshots.iter().map(|snapshot| {
                    snapshot.as_ref().map_or(HOPELESS, |snapshot| snapshot.error_estimate)
                });
                Ok((errors.fold(0.0, f64::max), snapshots))
            })?;
        snapshots.into_iter().collect::<Option<_>>().ok_or_else(|| {
            Error::new("round-off leaves no digit of the result within the limit on work")
        })
    }

    /// `None` stands for a result that is not even finite.
    fn attempt<R: Working>(&self, run: &Run, zero: R) -> Result<Vec<Option<Snapshot>>, Error> {
        let (size, mut expander) = (self.equation.size, self.equation.functions.expander(1, &zero));
        let mut frame = |time: f64, rough: &Matrix<f64>| {
            Frame::new(self.equation, &mut expander, &zero, time, rough)
        };
        let first = self.modes.and_then(|(start, _)| frame(0.0, start));

        let (mut columns, mut errors) = (Vec::new(), Vec::new());
        if self.has_flow {
            let identity = Matrix::identity(size, &zero);
            columns
                .extend((0..size).map(|column| Vec::from_iter(identity.column(column).cloned())));
            errors.resize(size, Vec::new());
        }
        if let Some(first) = &first {
            columns.extend((0..size).map(|mode| Vec::from_iter(first.right.column(mode).cloned())));
            errors.extend((0..size).map(|mode| first.errors_of(mode)));
        }
        if let Some(initial) = self.initial {
            let (column, error) = initial_column(initial, size, &zero);
            columns.push(column);
            errors.push(error);
        }
        let values = Matrix::from_fn(size, columns.len(), |i, j| columns[j][i].clone());

        let mut snapshots = Vec::with_capacity(self.times.len());
        run.integrate(Start { values, errors }, |index, reading| {
            if reading.logarithm.re.to_f64().abs() > 1e15 {
                return Err(Error::new(
                    "the gain or loss passes e^(1e15), which no `log_scale` holds closely enough",
                ));
            }
            let rough =
                self.modes.and_then(|(_, later)| later.get(index)).filter(|_| first.is_some());
            let frame = rough.and_then(|rough| frame(self.times[index], rough));
            // Modes that have been followed but do not refine ask for more bits.
            let has_modes = self.modes.is_some_and(|(_, later)| index < later.len());
            let snapshot = self.snapshot(self.times[index], &reading, frame.as_ref());
            snapshots.push(snapshot.filter(|_| has_modes == frame.is_some() || zero.bits() > 104));
            Ok(())
        })?;
        Ok(snapshots)
    }

    fn snapshot<R: Real>(
        &self,
        time: f64,
        reading: &Reading<R>,
        frame: Option<&Frame<R>>,
    ) -> Option<Snapshot> {
        let (size, count) = (self.equation.size, reading.values().columns());
        let (lab, last) = (0..if self.has_flow { size } else { 0 }, count - 1..count);
        let is_open = !self.has_flow && self.initial.is_some();
        let mut error = lab
            .clone()
            .chain(self.initial.and(Some(count - 1)))
            .map(|column| reading.error(column))
            .fold(0.0, f64::max);

        let trace = |column: &DMatrix<Complex64>| {
            column.iter().step_by(self.levels + 1).map(|share| share.re).sum()
        };
        let main = match is_open {
            true => Block::normalised(reading, last.clone(), trace),
            false => Block::normalised(reading, 0..size, largest),
        };
        let state =
            self.initial.filter(|_| !is_open).map(|_| Block::normalised(reading, last, largest));
        let modes = frame.map(|frame| {
            let (amplitudes, columns) = (reading.transformed(&frame.left), lab.end..lab.end + size);
            for column in columns.clone() {
                error = error.max(
                    amplitudes.error(column) + frame.error_in(amplitudes.values().column(column)),
                );
            }
            Modes {
                eigenvalues: frame.eigenvalues.iter().map(|value| value / self.duration).collect(),
                eigenvectors: DMatrix::from_fn(size, size, |i, j| frame.right[(i, j)].to_f64()),
                flow: Block::on_scale(&amplitudes, columns.clone(), main.log_scale).matrix,
                probabilities: shares(&amplitudes, columns),
            }
        });
        let are_modes_finite = modes
            .iter()
            .all(|modes| largest(&modes.flow).is_finite() && modes.probabilities.sum().is_finite());
        if !(main.is_finite() && state.iter().all(Block::is_finite) && are_modes_finite) {
            return None;
        }
        let error_estimate =
            (error + if self.settings.tolerance >= 1e-15 { ROUNDING } else { 0.0 }).min(HOPELESS);
        let density = is_open.then(|| {
            DMatrix::from_row_slice(self.levels, self.levels, main.matrix.as_slice())
                .hermitian_part()
        });
        Some(Snapshot {
            time,
            lab_flow: self.has_flow.then_some(main.matrix),
            density,
            log_scale: main.log_scale,
            modes,
            state: state.map(|state| State {
                amplitudes: state.matrix.column(0).into(),
                log_scale: state.log_scale,
            }),
            error_estimate,
            reliable: error_estimate <= RELIABLE,
            method: Method::Exact,
            bits: reading.logarithm.re.bits(),
        })
    }

    /// ε̄, given the snapshot at t_f if that is `known`. Run backwards, each mode retraces its own path,
    /// so the target keeps its number.
    fn mean_error(&self, track: &Track, known: Option<&Snapshot>) -> Option<f64> {
        let (target, start, end) = (
            track.permutation.as_ref().and(track.target)?,
            track.start.as_ref()?,
            track.end.as_ref()?,
        );
        let at_end = |equation: &Equation, from: &Matrix<f64>, to: &Matrix<f64>| {
            let modes = Some((from, std::slice::from_ref(to)));
            Task { equation, times: &[1.0], has_flow: false, initial: None, modes, ..*self }
                .run()
                .ok()?
                .pop()
        };
        let missed = |snapshot: &Snapshot| {
            let shares = &snapshot
                .modes
                .as_ref()
                .filter(|_| snapshot.error_estimate <= self.settings.tolerance)?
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
        let there = known.map_or_else(|| missed(&at_end(self.equation, start, end)?), missed)?;
        let reversed = Equation {
            functions: self.equation.functions.clone().reversed(),
            ..self.equation.clone()
        };
        Some(there.midpoint(missed(&at_end(&reversed, end, start)?)?))
    }
}

/// The initial value, and vectors of which its error is a combination.
fn initial_column<R: Real>(
    initial: &Functions,
    size: usize,
    zero: &R,
) -> (Vec<Cx<R>>, Vec<Vec<Cx<f64>>>) {
    let (mut expander, roundings) = (initial.expander(1, zero), initial.roundings(0));
    expander.expand(zero, zero, 1, 0);
    let part = |output: usize| expander.output(output)[0].clone();
    let error = |row: usize| {
        let rounding = roundings[2 * row] + roundings[2 * row + 1];
        (0..size).map(|other| Cx { re: rounding * f64::from(other == row), im: 0.0 }).collect()
    };
    (
        (0..size).map(|row| Cx { re: part(2 * row), im: part(2 * row + 1) }).collect(),
        (0..size).map(error).collect(),
    )
}
