//! The flow of any system by its adiabatic series, at a cost that does not depend on the duration.
//!
//! In the basis U, the true amplitudes obey ḃ = (D + U⁻¹·residual)·b exactly. The same equation for moduli
//! bounds how far they stray from exp ∫D, so the estimate covers terms beyond all orders, and their growth
//! wherever gain and loss change places. It is larger than the true error by about the phase of a gap.

use epicycle_numerics::number::{Cx, Double, Field, Real, Scalar};
use epicycle_numerics::quadrature::{Mesh, NODES};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::closed_form::ClosedForm;
use super::snapshot::{HOPELESS, LARGEST_LOGARITHM, largest};
use super::{Modes, Snapshot, State};
use crate::Method;
use crate::integrator::Equation;
use crate::modes::{Angles, Jet, Track, angles, track};
use crate::solver::{RELIABLE, Settings};

pub(super) const ORDER_LIMIT: usize = 24;
/// The orders that are tried, until one serves or does worse than the one before.
const ORDERS: [usize; 4] = [3, 7, 12, 20];
/// For what the residual may do between the nodes.
const SAFETY: f64 = 2.0;

type Square = DMatrix<Complex64>;

pub(super) struct Series<'a> {
    pub(super) settings: Settings<'a>,
    pub(super) equation: &'a Equation,
    /// Those of the steps of its modes, from 0 to 1.
    pub(super) edges: &'a [f64],
    pub(super) times: &'a [f64],
    pub(super) duration: f64,
    pub(super) initial: Option<&'a DVector<Complex64>>,
}

/// The series at one node or wanted time.
struct Point {
    form: ClosedForm,
    jet: Jet,
    /// How much of mode k round-off may have put into mode j.
    blur: DMatrix<f64>,
}

impl Series<'_> {
    /// At the best order within `work`, in units of very roughly a nanosecond. Also the target mode.
    pub(super) fn run(&self, mut work: f64) -> Option<(Vec<Snapshot>, Option<usize>)> {
        let orders = self.settings.order.as_ref().map_or(&ORDERS[..], std::slice::from_ref);
        let (count, size) =
            (((self.edges.len() + self.times.len()) * NODES) as f64, self.equation.size as f64);
        let cost = |order: usize| {
            let terms = order as f64 + 2.0;
            count
                * (3e3
                    + 300.0 * size.powi(3)
                    + (terms * terms + terms.powi(3) / 12.0)
                        * (60.0 + 3.0 * size.powi(3) + terms * size * size / 4.0))
        };
        if cost(orders[0]) > work {
            return None;
        }
        let mesh = Mesh::new(self.edges.to_vec());
        let mut times = [&[0.0], mesh.nodes(), self.times].concat();
        times.sort_by(f64::total_cmp);
        let track = Some(track(self.equation, &times, self.settings.progress))
            .filter(|track| track.meeting.is_none())?;
        let turns = angles(self.equation, self.edges, self.times)?;
        let worst = |snapshots: &[Snapshot]| {
            snapshots.iter().map(|snapshot| snapshot.error_estimate).fold(0.0, f64::max)
        };
        let mut best: Option<Vec<Snapshot>> = None;
        for &order in orders {
            work -= cost(order);
            let attempt =
                (work >= 0.0).then(|| self.attempt(order, &mesh, &times, &track, &turns)).flatten();
            match attempt {
                Some(next) if best.as_ref().is_none_or(|best| worst(&next) < worst(best)) => {
                    best = Some(next)
                }
                _ => break,
            }
            if best.as_ref().is_some_and(|best| worst(best) <= self.settings.tolerance) {
                break;
            }
        }
        Some((best?, track.target))
    }

    /// `None` stands for a result that is not even finite.
    fn attempt(
        &self,
        order: usize,
        mesh: &Mesh,
        times: &[f64],
        track: &Track,
        turns: &[Angles],
    ) -> Option<Vec<Snapshot>> {
        (self.settings.progress)(&format!("summing the series through order {order}"));
        let (size, mut expander) =
            (self.equation.size, self.equation.functions.expander(order + 2, &0.0));
        let points = Vec::from_iter(times.iter().zip(&track.at_times).map(|(&time, vectors)| {
            Point::new(Jet::new(self.equation, &mut expander, time, vectors, order + 1))
        }));
        let index = |time: f64| times.partition_point(|&other| other < time);
        let integral = |of: &dyn Fn(&Point) -> Complex64| {
            mesh.integrate(&Vec::from_iter(
                mesh.nodes().iter().map(|&node| of(&points[index(node)])),
            ))
        };
        let shifts =
            Vec::from_iter((0..size).map(|mode| integral(&|point| point.form.shifts[mode])));
        let at_times = Vec::from_iter(shifts.iter().map(|shift| shift.at(times)));
        let rest = |mode: usize, at: usize| at_times[mode][at] + track.growths[at][mode];
        let gains = Vec::from_iter(
            (0..size).map(|mode| integral(&|point| point.jet.eigenvalues[0][mode]).at(times)),
        );
        let sizes =
            |at: usize| DVector::from_fn(size, |mode, _| gains[mode][at].im + rest(mode, at).re);
        let drifts = DVector::from_fn(size, |mode, _| {
            let rounding = |point: &Point| {
                point.blur.max() * (point.jet.noise.max() + point.form.shifts[mode].norm())
            };
            4.0 * integral(&|point| rounding(point).into()).total().re
                + shifts[mode].error()
                + track.phase_error
        });

        let (mut strays, mut reached) = (DMatrix::from_element(size, size, f64::NEG_INFINITY), 0);
        let snapshot = |(&time, turns): (&f64, &Angles)| {
            for at in reached..index(time) {
                let rates = points[at].leak().sup(&points[at + 1].leak())
                    * (SAFETY * (times[at + 1] - times[at]));
                strays = strayed(&strays, &rates, [at, at + 1].map(sizes));
            }
            reached = index(time);
            let exponent = |mode: usize| {
                Cx::new(rest(mode, reached), &Double::ZERO).minus(&turns.values[mode].times_i())
            };
            self.snapshot(
                time,
                order,
                [&points[0], &points[reached]],
                &Vec::from_iter((0..size).map(exponent)),
                (&strays, &drifts.add_scalar(turns.error)),
                track.phase_error,
            )
        };
        self.times.iter().zip(turns).map(snapshot).collect()
    }

    /// `strays` are logarithms, and `drifts` the errors of the exponents.
    fn snapshot(
        &self,
        time: f64,
        order: usize,
        [first, last]: [&Point; 2],
        exponents: &[Cx<Double>],
        (strays, drifts): (&DMatrix<f64>, &DVector<f64>),
        phase_error: f64,
    ) -> Option<Snapshot> {
        let shift = exponents.iter().map(|exponent| exponent.re.to_f64()).fold(f64::MIN, f64::max);
        let factor = |Cx { re, im }: &Cx<Double>| {
            let (sin, cos) = im.sin_cos();
            Complex64::new(cos.to_f64(), sin.to_f64()) * re.minus(&re.like(shift)).to_f64().exp()
        };
        let (growth, inverse) = (
            Square::from_diagonal(&Vec::from_iter(exponents.iter().map(factor)).into()),
            first.form.dressing.clone().try_inverse()?,
        );
        let flow = &last.form.dressing * &growth * &inverse;
        let lab_flow = &last.jet.right * &flow * &first.jet.left;

        let (after, sizes, before) =
            (moduli(&last.form.dressing), moduli(&growth), moduli(&inverse));
        let inner = strays.map(|stray| (stray - shift).min(300.0).exp())
            + &sizes * DMatrix::from_diagonal(drifts);
        let errors = &after * inner * &before
            + (&last.blur * &after * &sizes * &before + after * sizes * before * &first.blur);
        let lab_errors = moduli(&last.jet.right) * &errors * moduli(&first.jet.left);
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
            let log_scale = shift + largest(matrix).ln();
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
                eigenvalues: last.jet.eigenvalues[0]
                    .iter()
                    .map(|value| value / self.duration)
                    .collect(),
                eigenvectors: last.jet.right.clone(),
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

impl Point {
    fn new(mut jet: Jet) -> Self {
        let (form, values) = (ClosedForm::new(&jet), &jet.eigenvalues[0]);
        let blur = jet.noise.map_with_location(|j, k, noise| {
            if j == k { 4.0 * f64::EPSILON } else { noise / (values[j] - values[k]).norm() }
        });
        jet.couplings.truncate(1);
        Self { form, jet, blur }
    }

    /// A bound on U⁻¹·residual, with the round-off of the couplings.
    fn leak(&self) -> DMatrix<f64> {
        let size = self.blur.nrows();
        let inverse = self
            .form
            .dressing
            .clone()
            .try_inverse()
            .unwrap_or_else(|| Square::from_element(size, size, HOPELESS.into()));
        let rounding = 4.0 * self.blur.max() * largest(&self.jet.couplings[0]);
        moduli(&(inverse * &self.form.residual)).map(|leak| HOPELESS.min(leak + rounding))
    }
}

fn moduli(matrix: &Square) -> DMatrix<f64> {
    matrix.map(|entry| entry.norm())
}

/// The logarithms of how far b has strayed, after a step in which `rates` leak from mode to mode, and in
/// which the logarithms of the modes' own sizes go from `before` to `after`.
fn strayed(
    strays: &DMatrix<f64>,
    rates: &DMatrix<f64>,
    [before, after]: [DVector<f64>; 2],
) -> DMatrix<f64> {
    let add = |a: f64, b: f64| {
        if a == f64::NEG_INFINITY { b } else { a.max(b) + (-(a - b).abs()).exp().ln_1p() }
    };
    // Leaks of leaks within the step.
    let (gains, repeated) = (after - &before, rates.column_sum().max());
    strays.map_with_location(|j, m, own| {
        let source =
            |l: usize| if l == m { add(strays[(l, m)], before[m]) } else { strays[(l, m)] };
        let leaks = (0..gains.len())
            .map(|l| rates[(j, l)].ln() + repeated + gains[j].max(gains[l]) + source(l));
        leaks.fold(own + gains[j], add)
    })
}
