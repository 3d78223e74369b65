//! The flows of a family of closed loops, interpolated [`across`](crate::across) its constant.
//!
//! Where A and B have no zero, θ and Λ are analytic in the constant too, and the windings stay as they are.

use std::f64::consts::PI;

use epicycle_numerics::functions::Functions;
use epicycle_numerics::interpolation::{Ellipse, Sample};
use epicycle_numerics::{Interval, Rectangle};
use num_complex::Complex64;

use super::{Exchange, Flow, RELIABLE};
use crate::across::{Across, Node, allowed_remainder, for_nodes, logarithmic_norm};
use crate::system::largest;
use crate::two_mode::Loop;
use crate::two_mode::path::{CLOSURE, PARTS, bounded, enclosed_factors};
use crate::{Method, Orientation, Refusal, Solver, Span};

/// The remainder that is allowed in an angle, in Λ/T and in the opening.
const REMAINDER: f64 = 1e-15;

/// A loop without a control or a kink, for any value of one constant within a range.
pub struct InterpolatedLoop {
    /// That of the least value.
    first: Exchange,
    orientation: Orientation,
    /// Γt_f, unless it is the constant.
    duration: Option<f64>,
    /// The wanted time, and then t_f unless that is the same.
    times: Vec<f64>,
    /// The flow at each time. Last come Λ/T, the opening, and θ at 0 and at each time.
    across: Across,
    /// The widest opening of a loop that counts as closed.
    closure: f64,
    tolerance: f64,
}

/// One loop of a family.
pub struct Passage {
    /// At the wanted time.
    pub flow: Flow,
    /// At t_f.
    pub last: Flow,
    /// Λ(t_f).
    pub total_phase: Complex64,
}

impl InterpolatedLoop {
    /// `each` gives the loop at a value. `any` stands for them all, with its graph's parameter as the constant. If no
    /// `duration` is given, the constant is Γt_f instead.
    pub fn new(
        any: &dyn Loop,
        each: &(dyn Fn(f64) -> Option<Exchange> + Sync),
        duration: Option<f64>,
        span: Span,
        (solver, orientation, time): (&Solver, Orientation, f64),
    ) -> Result<Self, Refusal> {
        let (tolerance, solver) = (solver.0.tolerance, &for_nodes(solver)?);
        let first = each(span.range[0]).ok_or(Refusal::TooWide)?;
        let path = first.path(orientation);
        if time == 0.0 || !path.is_reversible() || !path.functions().is_analytic() {
            return Err(Refusal::Futile);
        }
        let functions = bounded(any, orientation).map_err(|_| Refusal::TooWide)?;
        let closure = closure(&functions, span.range).ok_or(Refusal::TooWide)?;
        let times = if time == 1.0 { vec![time] } else { vec![time, 1.0] };
        let start = path.angles(&[0.0])[0];
        let node = |value: f64| {
            let exchange = each(value).ok_or(Refusal::TooWide)?;
            let path = exchange.path(orientation);
            let flows =
                solver.prepare(path, &times).and_then(|run| run.flows(duration.unwrap_or(value)));
            let is_exact = |flows: &Vec<Flow>| flows[0].method == Method::Exact;
            let flows = flows.ok().filter(is_exact).ok_or(Refusal::Futile)?;
            let (mut samples, mut allowed) = (Vec::new(), Vec::new());
            for flow in &flows {
                let (values, log_scale) = (flow.matrix.concat(), flow.log_scale);
                let sizes = || values.iter().map(|value| value.norm());
                allowed.push(
                    allowed_remainder(flow.error_estimate, solver)? * sizes().fold(1.0, f64::min),
                );
                let errors = sizes().map(|size| size * flow.error_estimate).collect();
                samples.push(Sample { values, errors, log_scale });
            }
            // A half turn of both frames changes no flow, and θ(0) varies by less than half of that.
            let turns = PI * ((flows[0].angles[0] - start).re / PI).round();
            let angles =
                [flows[0].angles[0]].into_iter().chain(flows.iter().map(|flow| flow.angles[1]));
            let mut values = vec![path.phase().total(), path.opening()];
            values.extend(angles.map(|angle| angle - turns));
            samples.push(Sample { errors: vec![0.0; values.len()], values, log_scale: 0.0 });
            allowed.push(REMAINDER);
            Ok(Node { samples, allowed, bits: flows[0].bits })
        };
        let across =
            Across::new(span, &|values| log_bounds(&functions, &times, duration, values), &node)?;
        Ok(Self { first, orientation, duration, times, across, closure, tolerance })
    }

    /// A loop with the windings and the gain mode of all that [`at`](Self::at) gives.
    pub fn exchange(&self) -> &Exchange {
        &self.first
    }

    /// `None` if it may miss the tolerance at this `value`, or differ in kind from the [`exchange`](Self::exchange).
    pub fn at(&self, value: f64) -> Option<Passage> {
        let (geometry, flows) = self.across.interpolants.split_last()?;
        let (Sample { values, errors, .. }, path) =
            (geometry.at(value), self.first.path(self.orientation));
        let (&[phase, opening], angles) = values.split_first_chunk()?;
        let is_alike = path.gain_mode_for(phase.im) == path.gain_mode()
            && opening.l1_norm() + errors[1] <= self.closure;
        let flow = |index: usize| {
            let sample = flows[index].at(value);
            let size = largest(&sample.values);
            let Sample { values, errors: own, log_scale } = sample.normalised(size);
            let squares = values
                .iter()
                .zip(own)
                .map(|(value, error)| (error * error / value.norm_sqr()).min(1.0));
            // The lab frame takes on the errors of the angles.
            let error_estimate = squares.fold(0.0, f64::max).sqrt() + errors[2] + errors[3 + index];
            (is_alike && error_estimate <= self.tolerance).then(|| Flow {
                time: self.times[index],
                matrix: [[values[0], values[1]], [values[2], values[3]]],
                log_scale,
                error_estimate,
                reliable: error_estimate <= RELIABLE,
                method: Method::Exact,
                order: None,
                bits: self.across.bits,
                angles: [angles[0], angles[1 + index]],
            })
        };
        let wanted = flow(0)?;
        let last = if flows.len() == 1 { wanted } else { flow(1)? };
        Some(Passage { flow: wanted, last, total_phase: phase * self.duration.unwrap_or(value) })
    }
}

/// The opening up to which every loop of the family counts as closed. `None` if λ(0) may cross the cut of its
/// root, where the modes trade their names.
fn closure(functions: &Functions, range: [f64; 2]) -> Option<f64> {
    let real = Ellipse { range, rho: 1.0 }.rectangle();
    let [a, b] = enclosed_factors(&functions.enclosures_at(0.0, real)?);
    let square = a * b;
    (square.re.low > 0.0 || square.im.mignitude() > 0.0)
        .then(|| CLOSURE * a.modulus().low.min(b.modulus().low))
}

/// For the samples of a node, at complex `values` of the constant.
fn log_bounds(
    functions: &Functions,
    times: &[f64],
    duration: Option<f64>,
    values: Rectangle,
) -> Option<Vec<f64>> {
    let scale = duration.map_or(values, |duration| Rectangle::real(Interval::point(duration)));
    let factors_at = |time: f64| Some(enclosed_factors(&functions.enclosures_at(time, values)?));
    // 4iθ = ln(A/B) up to a constant, and the norm of a frame is e^|Im θ|.
    let angle =
        |time: f64| factors_at(time).map(|[a, b]| (a.ln() + -b.ln()).scaled(Interval::point(0.25)));
    let (start, mut bounds) = (angle(0.0)?, Vec::new());
    let mut largest =
        (factors_at(1.0)?[0] + -factors_at(0.0)?[0]).modulus().high.max(start.modulus().high);
    for &time in times {
        let end = angle(time)?;
        let gain = functions.integral_bound(time, values, &mut |outputs| {
            let [a, b] = enclosed_factors(outputs).map(Rectangle::modulus);
            (a.low.min(b.low) > 0.0).then(|| {
                largest = largest.max(a.high).max(b.high);
                logarithmic_norm(2, &PARTS, outputs, scale)
            })
        })?;
        bounds.push(gain + start.re.magnitude() + end.re.magnitude());
        largest = largest.max(end.modulus().high);
    }
    bounds.push(largest.ln());
    Some(bounds)
}
