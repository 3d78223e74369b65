//! Integrates a system with as many bits as its tolerance needs.

use std::cell::Cell;

use epicycle_numerics::Error;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Real};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::snapshot::{Block, LARGEST_LOGARITHM, largest, shares};
use super::{Modes, Snapshot, State};
use crate::Method;
use crate::integrator::{
    Abreast, End, Equation, Reading, Run, Start, Working, at_precision, precision, with_enough_bits,
};
use crate::modes::Frame;
use crate::solver::{HOPELESS, RELIABLE, Settings};

/// What rounding the results to `f64` adds to their error.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// No bound on round-off in `f64` gets below this.
const FINEST_ABREAST: f64 = 1e-13;
/// That bound per radian: at best, and usually.
const ABREAST_ERRORS: [f64; 2] = [1e-14, 1e-13];
/// Once all else is resolved, the modes may take this much work, or this many times as much as that did. A
/// mode that dies with nothing to feed it would ask for as many bits as it loses.
const MODE_WORK: [f64; 2] = [2e9, 30.0];

/// One integration. Its columns are the identity, then the modes, then the initial value.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) settings: Settings<'a>,
    pub(super) equation: &'a Equation,
    pub(super) times: &'a [f64],
    pub(super) duration: f64,
    pub(super) has_flow: bool,
    pub(super) initial: Option<&'a Functions>,
    pub(super) levels: usize,
    /// The eigenvectors at t = 0, and at as many of the times as have any.
    pub(super) modes: Option<(&'a Matrix<f64>, &'a [Matrix<f64>])>,
    pub(super) phase_error: f64,
    /// The bits that an earlier run of the same system took, if this one has only modes.
    pub(super) earlier_bits: Option<usize>,
}

/// A snapshot whose estimate leaves out its modes, and the error of those.
type Found = (Snapshot, f64);

impl<'a> Task<'a> {
    /// For the flow alone.
    pub(super) fn new(settings: Settings<'a>, equation: &'a Equation, times: &'a [f64]) -> Self {
        Self {
            settings,
            equation,
            times,
            duration: 1.0,
            has_flow: true,
            initial: None,
            levels: equation.size,
            modes: None,
            phase_error: 0.0,
            earlier_bits: None,
        }
    }

    fn first_precision(&self) -> usize {
        let steps = self.equation.angles()[0] + 2.0 * self.equation.functions.edges().len() as f64;
        precision((4.0 + steps).log2() + 4.0 - self.settings.tolerance.log2())
    }

    fn integration(&self) -> Run<'_> {
        let Self { equation, times, settings: Settings { work_limit, progress, .. }, .. } = *self;
        let blocks = usize::from(self.has_flow) + usize::from(self.modes.is_some());
        Run {
            equation,
            times,
            columns: blocks * equation.size + 1,
            angles: equation.angles(),
            work_limit,
            progress,
        }
    }

    /// That of the first attempt.
    pub(super) fn work(&self) -> f64 {
        self.integration().work(self.first_precision())
    }

    /// That of the attempt that is likely to meet the tolerance.
    pub(super) fn likely_work(&self) -> f64 {
        self.work_abreast(ABREAST_ERRORS[1]).unwrap_or_else(|| self.work())
    }

    /// That of steps [`abreast`](Self::abreast), if they serve with such a bound on the error per radian.
    fn work_abreast(&self, error: f64) -> Option<f64> {
        let (Equation { functions, size, .. }, [angle, _]) =
            (self.equation, self.equation.angles());
        (self.times.len() == 1
            && functions.is_analytic()
            && angle * error < self.settings.tolerance)
            .then(|| angle * (20.0 + 0.7 * self.equation.length(53) * *size as f64))
    }

    /// The one snapshot from at most so many steps in SIMD lanes. It may miss the tolerance.
    pub(super) fn abreast(&self, most_steps: usize) -> Option<Snapshot> {
        let (equation @ Equation { functions, size, rates, .. }, tolerance) =
            (self.equation, self.settings.tolerance);
        let &[time] = self.times else { return None };
        if time == 0.0
            || tolerance < FINEST_ABREAST
            || !rates.is_empty()
            || !functions.is_analytic()
        {
            return None;
        }
        let mut frames = self.frames(&0.0);
        let (Start { values, errors }, has_modes) = self.start(&0.0, &mut frames);
        let length = |column: &mut dyn Iterator<Item = &Cx<f64>>| {
            column.map(Cx::norm_sqr).sum::<f64>().sqrt()
        };
        let relative = |(column, vectors): (usize, &Vec<Vec<Cx<f64>>>)| {
            vectors.iter().map(|vector| length(&mut vector.iter())).sum::<f64>()
                / length(&mut values.column(column))
        };
        let right = End {
            entries: values.entries(),
            error: errors.iter().enumerate().map(relative).fold(0.0, f64::max),
        };
        let report =
            |share: f64| (self.settings.progress)(&format!("integrating: {:.0}%", 100.0 * share));
        let abreast = Abreast { functions, size: *size, parts: &equation.parts(), scale: 1.0 };
        let reading =
            Reading::of_product(*size, abreast.product(time, (None, right), most_steps, &report)?);
        let (snapshot, of_modes) = self.found(0, &reading, has_modes, &mut frames)?;
        let error_estimate = snapshot.error_estimate.max(of_modes);
        Some(Snapshot { error_estimate, ..snapshot })
    }

    pub(super) fn is_met_by(&self, snapshot: &Snapshot) -> bool {
        snapshot.error_estimate <= self.settings.tolerance
    }

    pub(super) fn require_affordable(&self) -> Result<(), Error> {
        if self.work() <= self.settings.work_limit {
            Ok(())
        } else {
            Err(self.integration().too_long(self.first_precision()))
        }
    }

    /// `tried` is what steps [`abreast`](Self::abreast) have given already, if anything.
    pub(super) fn run(&self, tried: Option<Snapshot>) -> Result<Vec<Snapshot>, Error> {
        let is_cheaper = |work: f64| work < self.work().min(self.settings.work_limit);
        let long = || {
            self.work_abreast(ABREAST_ERRORS[0]).filter(|&work| is_cheaper(work))?;
            self.abreast(usize::MAX)
        };
        if let Some(snapshot) = tried.or_else(long).filter(|snapshot| self.is_met_by(snapshot)) {
            return Ok(vec![snapshot]);
        }
        self.require_affordable()?;
        if self.settings.is_f64 && self.first_precision() > 53 {
            return Err(Error::new("this takes more digits than the formulas have"));
        }
        let (run, tolerance) = (self.integration(), self.settings.tolerance);
        // The bits with which all but the modes met the tolerance.
        let enough = Cell::new(self.earlier_bits);
        let is_affordable = |bits| {
            let for_modes =
                enough.get().map(|enough| MODE_WORK[0].max(MODE_WORK[1] * run.work(enough)));
            !self.settings.is_f64
                && run.work(bits) <= run.work_limit.min(for_modes.unwrap_or(f64::INFINITY))
        };
        let (found, _) =
            with_enough_bits(self.first_precision(), tolerance, is_affordable, |bits| {
                let found = at_precision!(bits, |zero| self.attempt(&run, zero))?;
                let worst = |of: fn(&Found) -> f64| {
                    found
                        .iter()
                        .map(|found| found.as_ref().map_or(HOPELESS, of))
                        .fold(0.0, f64::max)
                };
                enough.set(
                    enough
                        .get()
                        .or((worst(|found| found.0.error_estimate) <= tolerance).then_some(bits)),
                );
                Ok((worst(|found| found.0.error_estimate.max(found.1)), found))
            })?;
        let settled = |(snapshot, of_modes): Found| match snapshot.error_estimate.max(of_modes) {
            error
                if error > RELIABLE
                    && snapshot.reliable
                    && self.has_flow
                    && !self.settings.is_f64 =>
            {
                Snapshot { modes: None, ..snapshot }
            }
            error => Snapshot { error_estimate: error, reliable: error <= RELIABLE, ..snapshot },
        };
        let snapshots = found.into_iter().map(|found| found.map(settled)).collect::<Option<_>>();
        snapshots.ok_or_else(|| {
            Error::new("round-off leaves no digit of the result within the limit on work")
        })
    }

    /// `None` stands for a result that is not even finite.
    fn attempt<R: Working>(&self, run: &Run, zero: R) -> Result<Vec<Option<Found>>, Error> {
        let mut frames = self.frames(&zero);
        let (start, has_modes) = self.start(&zero, &mut frames);
        let mut snapshots = Vec::with_capacity(self.times.len());
        run.integrate(start, |index, reading| {
            if reading.logarithm.re.to_f64().abs() > LARGEST_LOGARITHM {
                return Err(Error::new(
                    "the gain or loss passes e^(1e15), which no `log_scale` holds closely enough",
                ));
            }
            snapshots.push(self.found(index, &reading, has_modes, &mut frames));
            Ok(())
        })?;
        Ok(snapshots)
    }

    /// Refines rough eigenvectors at a time.
    fn frames<R: Real>(&self, zero: &R) -> impl FnMut(f64, &Matrix<f64>) -> Option<Frame<R>> {
        let mut expander = None;
        move |time, rough| {
            let expander =
                expander.get_or_insert_with(|| self.equation.functions.expander(1, zero));
            Frame::new(self.equation, expander, zero, time, rough)
        }
    }

    /// The columns at t = 0, and whether the modes are among them.
    fn start<R: Real>(
        &self,
        zero: &R,
        frames: &mut impl FnMut(f64, &Matrix<f64>) -> Option<Frame<R>>,
    ) -> (Start<R>, bool) {
        let (size, first) =
            (self.equation.size, self.modes.and_then(|(start, _)| frames(0.0, start)));
        let (mut columns, mut errors) = (Vec::new(), Vec::new());
        if self.has_flow {
            columns.extend(Matrix::identity(size, zero).entries().chunks(size).map(<[_]>::to_vec));
            errors.resize(size, Vec::new());
        }
        if let Some(first) = &first {
            columns.extend((0..size).map(|mode| Vec::from_iter(first.right.column(mode).cloned())));
            errors.extend((0..size).map(|mode| first.errors_of(mode)));
        }
        if let Some(initial) = self.initial {
            let (column, error) = initial_column(initial, size, zero);
            columns.push(column);
            errors.push(error);
        }
        let values = Matrix::from_fn(size, columns.len(), |i, j| columns[j][i].clone());

        (Start { values, errors }, first.is_some())
    }

    /// At one of the times.
    fn found<R: Real>(
        &self,
        index: usize,
        reading: &Reading<R>,
        has_modes: bool,
        frames: &mut impl FnMut(f64, &Matrix<f64>) -> Option<Frame<R>>,
    ) -> Option<Found> {
        let rough = self.modes.and_then(|(_, later)| later.get(index));
        let frame = rough.filter(|_| has_modes).and_then(|rough| frames(self.times[index], rough));
        // Modes that have been followed but do not refine ask for more bits.
        let is_lost = rough.is_some() && frame.is_none() && reading.logarithm.re.bits() <= 104;
        let (snapshot, error) = self.snapshot(self.times[index], reading, frame.as_ref())?;
        Some((snapshot, if is_lost { HOPELESS } else { error }))
    }

    fn snapshot<R: Real>(
        &self,
        time: f64,
        reading: &Reading<R>,
        frame: Option<&Frame<R>>,
    ) -> Option<Found> {
        let (size, count) = (self.equation.size, reading.values().columns());
        let (lab, last) = (0..if self.has_flow { size } else { 0 }, count - 1..count);
        let is_open = !self.has_flow && self.initial.is_some();
        let error = lab
            .clone()
            .chain(self.initial.and(Some(count - 1)))
            .map(|column| reading.error(column))
            .fold(0.0, f64::max);

        let trace = |column: &[Complex64]| {
            column.iter().step_by(self.levels + 1).map(|share| share.re).sum()
        };
        let main = match is_open {
            true => Block::normalised(reading, last.clone(), trace),
            false => Block::normalised(reading, 0..size, largest),
        };
        let state =
            self.initial.filter(|_| !is_open).map(|_| Block::normalised(reading, last, largest));
        let mut of_modes = 0f64;
        let modes = frame.map(|frame| {
            let (amplitudes, columns) = (reading.transformed(&frame.left), lab.end..lab.end + size);
            for column in columns.clone() {
                let own =
                    amplitudes.error(column) + frame.error_in(amplitudes.values().column(column));
                of_modes = of_modes.max(HOPELESS.min(own));
            }
            Modes {
                eigenvalues: frame.eigenvalues.iter().map(|value| value / self.duration).collect(),
                eigenvectors: DMatrix::from_fn(size, size, |i, j| frame.right[(i, j)].to_f64()),
                flow: Block::on_scale(&amplitudes, columns.clone(), main.log_scale).matrix,
                probabilities: shares(&amplitudes, columns),
                phase_error: self.phase_error,
            }
        });
        let are_modes_finite = modes.iter().all(|modes| {
            largest(modes.flow.as_slice()).is_finite() && modes.probabilities.sum().is_finite()
        });
        if !(main.is_finite() && state.iter().all(Block::is_finite)) {
            return None;
        }
        let rounding = if self.settings.tolerance >= 1e-15 { ROUNDING } else { 0.0 };
        let [error_estimate, of_modes] =
            [error, if are_modes_finite { of_modes } else { HOPELESS }]
                .map(|error| HOPELESS.min(error + rounding));
        let density = is_open.then(|| {
            DMatrix::from_row_slice(self.levels, self.levels, main.matrix.as_slice())
                .hermitian_part()
        });
        let snapshot = Snapshot {
            time,
            lab_flow: self.has_flow.then_some(main.matrix),
            density,
            log_scale: main.log_scale,
            modes: modes.filter(|_| are_modes_finite),
            state: state.map(|state| State {
                amplitudes: state.matrix.column(0).into(),
                log_scale: state.log_scale,
            }),
            error_estimate,
            reliable: error_estimate <= RELIABLE,
            method: Method::Exact,
            order: None,
            bits: reading.logarithm.re.bits(),
        };
        Some((snapshot, of_modes))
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
