//! The flow of any system by its adiabatic series, at a cost that does not depend on the duration.

mod budget;
mod closed_form;

use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Double, Field, Real, Scalar};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::snapshot::{LARGEST_LOGARITHM, largest};
use super::{Modes, Snapshot, State};
use crate::Method;
use crate::integrator::Equation;
use crate::modes::{Track, at_times, roundings};
use crate::solver::{HOPELESS, RELIABLE, Settings};
use budget::{Budget, blur};
use closed_form::ClosedForm;

pub(super) const ORDER_LIMIT: usize = 24;
/// The orders that are tried, until one serves or does worse than the one before.
const ORDERS: [usize; 4] = [3, 7, 12, 20];

type Square = DMatrix<Complex64>;

pub(super) struct Series<'a> {
    pub(super) settings: Settings<'a>,
    pub(super) equation: &'a Equation,
    /// Of modes that never meet, through the `times`.
    pub(super) track: &'a Track,
    pub(super) times: &'a [f64],
    pub(super) duration: f64,
    pub(super) initial: Option<&'a DVector<Complex64>>,
}

/// The series at one wanted time.
struct Point {
    dressing: Square,
    right: Square,
    left: Square,
    eigenvalues: Vec<Complex64>,
    /// How much of mode k round-off may have put into mode j.
    blur: DMatrix<f64>,
}

/// That of so many steps of the modes, in units of very roughly a nanosecond.
pub(super) fn work(size: usize, order: usize, steps: usize) -> f64 {
    let (size, terms) = (size as f64, order as f64 + 2.0);
    let products = (50.0 + 3.0 * terms * terms) * (80.0 + 3.0 * size.powi(3));
    steps as f64 * (1e4 + products + terms.powi(4) / 24.0 * (20.0 + 3.0 * size * size))
}

impl Series<'_> {
    /// At the best order within the work that is `left`.
    pub(super) fn run(&self, mut left: f64) -> Option<Vec<Snapshot>> {
        let orders = self.settings.order.as_ref().map_or(&ORDERS[..], std::slice::from_ref);
        let worst = |snapshots: &[Snapshot]| {
            snapshots.iter().map(|snapshot| snapshot.error_estimate).fold(0.0, f64::max)
        };
        let mut best: Option<Vec<Snapshot>> = None;
        for &order in orders {
            left -= work(self.equation.size, order, self.track.steps.len());
            match (left >= 0.0).then(|| self.attempt(order)).flatten() {
                Some(next) if best.as_ref().is_none_or(|best| worst(&next) < worst(best)) => {
                    best = Some(next)
                }
                _ => break,
            }
            if best.as_ref().is_some_and(|best| worst(best) <= self.settings.tolerance) {
                break;
            }
        }
        best
    }

    /// `None` stands for a result that is not even finite.
    fn attempt(&self, order: usize) -> Option<Vec<Snapshot>> {
        let first =
            self.points(order, &[0.0], std::slice::from_ref(self.track.start.as_ref()?)).pop()?;
        let (mut budget, mut steps) =
            (Budget::new(self.equation, order, &self.settings), self.track.steps.iter());
        let (mut snapshots, report) = (
            Vec::with_capacity(self.times.len()),
            format!("summing the series through order {order}"),
        );
        for (times, vectors) in self.times.chunks(256).zip(self.track.at_times.chunks(256)) {
            for (&time, last) in times.iter().zip(self.points(order, times, vectors)) {
                while budget.reached < time {
                    (self.settings.progress)(&report);
                    budget.advance(steps.next()?)?;
                }
                snapshots.push(self.snapshot(time, order, [&first, &last], &budget)?);
            }
        }
        Some(snapshots)
    }

    fn points(&self, order: usize, times: &[f64], vectors: &[Matrix<f64>]) -> Vec<Point> {
        let mut points = Vec::with_capacity(times.len());
        at_times(self.equation, (times, vectors), order + 1, |run, jet| {
            let piece = self.equation.functions.piece_at(times[run.start]);
            let (form, blur) =
                (ClosedForm::new(&jet), blur(&jet, &jet.noise(&roundings(self.equation, piece))));
            points.extend((0..run.len()).map(|lane| {
                Point {
                    dressing: form.dressing.lane(lane),
                    right: jet.right.lane(lane),
                    left: jet.left.lane(lane),
                    eigenvalues: (0..self.equation.size)
                        .map(|mode| jet.eigenvalues[0][(mode, mode)].at(lane))
                        .collect(),
                    blur: blur.clone(),
                }
            }));
        });
        points
    }

    fn snapshot(
        &self,
        time: f64,
        order: usize,
        [first, last]: [&Point; 2],
        budget: &Budget,
    ) -> Option<Snapshot> {
        let (Budget { exponents, strays, .. }, phase_error) = (budget, self.track.phase_error);
        let drifts = &budget.drifts.add_scalar(phase_error);
        let shift = exponents.iter().map(|exponent| exponent.re.to_f64()).fold(f64::MIN, f64::max);
        let factor = |Cx { re, im }: &Cx<Double>| {
            let (sin, cos) = im.sin_cos();
            Complex64::new(cos.to_f64(), sin.to_f64()) * re.minus(&re.like(shift)).to_f64().exp()
        };
        let (growth, inverse) = (
            Square::from_diagonal(&Vec::from_iter(exponents.iter().map(factor)).into()),
            first.dressing.clone().try_inverse()?,
        );
        let flow = &last.dressing * &growth * &inverse;
        let lab_flow = &last.right * &flow * &first.left;

        let (after, sizes, before) = (moduli(&last.dressing), moduli(&growth), moduli(&inverse));
        let inner = strays.map(|stray| (stray - shift).min(300.0).exp())
            + &sizes * DMatrix::from_diagonal(drifts);
        // The modes themselves are exact by definition. Their blur reaches U only as a share of its small parts.
        let blurred = |point: &Point, moduli: &DMatrix<f64>| {
            let small = (moduli - DMatrix::from_diagonal(&moduli.diagonal())).max();
            moduli.scale(4.0 * f64::EPSILON).add_scalar(point.blur.max() * small)
        };
        let whole = &after * &sizes * &before;
        let errors = &after * inner * &before
            + blurred(last, &after) * &sizes * &before
            + after * sizes * blurred(first, &before);
        let lab_errors = moduli(&last.right)
            * (&errors + &last.blur * &whole + whole * &first.blur)
            * moduli(&first.left);
        let state = self
            .initial
            .map(|initial| Square::from_column_slice(initial.len(), 1, initial.as_slice()));
        let state = state.map(|initial| (&lab_flow * &initial, &lab_errors * moduli(&initial)));
        let pairs = [(&flow, &errors), (&lab_flow, &lab_errors)]
            .into_iter()
            .chain(state.iter().map(|(state, errors)| (state, errors)));
        let columns = pairs.flat_map(|(values, errors)| {
            (0..values.ncols())
                .map(move |j| errors.column(j).max() / moduli(values).column(j).max())
        });
        let has_kink = self.equation.functions.kinks().any(|kink| kink <= time);
        let error_estimate = columns
            .map(|error| HOPELESS.min(error))
            .fold(if has_kink { HOPELESS } else { 0.0 }, f64::max);

        let mut probabilities = flow.map(|entry| entry.norm_sqr());
        probabilities.column_iter_mut().for_each(|mut column| column /= column.sum());
        // The entries make up for the rounding of their `log_scale`.
        let scale = |matrix: &Square| {
            let log_scale = shift + largest(matrix.as_slice()).ln();
            (log_scale, (log_scale - shift).exp())
        };
        let (log_scale, size) = scale(&lab_flow);
        let state = state.map(|(state, _)| State {
            amplitudes: state.column(0).unscale(scale(&state).1),
            log_scale: scale(&state).0,
        });
        let is_finite =
            (probabilities.sum() + size.ln() + state.as_ref().map_or(0.0, |state| state.log_scale))
                .is_finite();
        (is_finite && shift.abs() < LARGEST_LOGARITHM).then(|| Snapshot {
            time,
            lab_flow: Some(lab_flow.unscale(size)),
            density: None,
            log_scale,
            modes: Some(Modes {
                eigenvalues: last.eigenvalues.iter().map(|value| value / self.duration).collect(),
                eigenvectors: last.right.clone(),
                flow: flow.unscale(size),
                probabilities,
                phase_error,
            }),
            state,
            error_estimate,
            reliable: error_estimate <= RELIABLE,
            method: Method::Series,
            order: Some(order),
            bits: f64::MANTISSA_DIGITS as usize,
        })
    }
}

fn moduli(matrix: &Square) -> DMatrix<f64> {
    matrix.map(|entry| entry.norm())
}
