//! From a loop to its rows.

use std::sync::OnceLock;

use epicycle_dynamics::two_mode::{InterpolatedLoop, Passage};
use epicycle_dynamics::{Refusal, Span};
use epicycle_runtime::{
    Circle, Exchange, Flow, MeanError, Mode, Orientation, Simulation, Solver, dyson_infidelity,
};
use num_complex::Complex64;

use super::LoopRow;
use crate::Error;
use crate::loops::{Prepared, Subject};
use crate::simulate::grid::Shortcut;
use crate::simulate::sweep::Point;

/// What is wanted of each loop.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) solver: Solver<'a>,
    pub(super) orientation: Orientation,
    pub(super) times: &'a [f64],
    /// The n of δΦ_I⁽ⁿ⁾.
    pub(super) infidelity: Option<usize>,
}

/// One loop, prepared for any duration.
pub(super) struct Study<'a> {
    exchange: &'a Exchange,
    traits: Traits,
    circle: Option<Circle>,
    request: Request<'a>,
    simulation: Simulation<'a>,
    /// For ε̄: the ends of this orientation and of the opposite one.
    ends: [OnceLock<Result<Simulation<'a>, epicycle_runtime::Error>>; 2],
}

/// What holds for a loop at every time and duration.
#[derive(Clone, Copy)]
struct Traits {
    gamma: f64,
    orientation: Orientation,
    windings: Option<[i32; 2]>,
    gain_mode: Option<Mode>,
    target: Mode,
    first_kink: Option<f64>,
}

/// What holds for one run of it at every time.
struct Run<'a> {
    point: &'a Point,
    circle: Option<Circle>,
    duration: f64,
    total_phase: Complex64,
    mean_error: Option<MeanError>,
}

impl<'a> Study<'a> {
    pub(super) fn new(
        Prepared { exchange, gamma, circle }: &'a Prepared,
        request: Request<'a>,
    ) -> Result<Self, Error> {
        let path = exchange.path(request.orientation);
        let simulation = request.solver.prepare(path, request.times)?;
        Ok(Self {
            exchange,
            traits: Traits::new(exchange, *gamma, request.orientation),
            circle: *circle,
            request,
            simulation,
            ends: Default::default(),
        })
    }

    pub(super) fn rows(&self, point: &Point) -> Result<Vec<LoopRow>, Error> {
        let Request { orientation, times, infidelity, .. } = self.request;
        let path = self.exchange.path(orientation);
        let duration = point.get("duration").copied().unwrap_or(path.duration());
        let infidelities = match infidelity {
            Some(terms) => dyson_infidelity(path, terms, duration, times)?,
            None => vec![None; times.len()],
        };
        let flows = self.simulation.flows(duration)?;
        let mean_error = self.mean_error(duration, flows.last().filter(|flow| flow.time == 1.0));
        let total_phase = path.total_phase() * (duration / path.duration());
        let run = Run { point, circle: self.circle, duration, total_phase, mean_error };
        let row = |(flow, infidelity)| LoopRow { infidelity, ..self.traits.row(&run, flow) };
        Ok(flows.iter().zip(infidelities).map(row).collect())
    }

    fn mean_error(&self, duration: f64, known: Option<&Flow>) -> Option<MeanError> {
        let Request { solver, orientation: own, .. } = self.request;
        let final_flow = |way: Orientation| match known {
            Some(flow) if way == own => Ok(*flow),
            _ => {
                let end = &self.ends[usize::from(way != own)];
                let end = end.get_or_init(|| solver.prepare(self.exchange.path(way), &[1.0]));
                Ok(end.as_ref().map_err(Clone::clone)?.flows(duration)?[0])
            }
        };
        self.exchange.mean_error_from(own, final_flow).ok()
    }
}

/// The rows for a `span` of the constant with this `name`, with the others as at a `point`.
pub(super) fn interpolated<'a>(
    subject: &'a Subject,
    Request { solver, orientation, times, infidelity }: Request,
    name: &'a str,
    point: &Point,
    span: Span,
) -> Result<Shortcut<'a, LoopRow>, Refusal> {
    let any = subject.with_parameter(point, name, span.range);
    let any = any.filter(|_| infidelity.is_none()).ok_or(Refusal::Futile)?;
    let each = |value: f64| {
        let mut point = point.clone();
        point.insert(name.to_owned(), value);
        Some(subject.at(&point).ok()?.exchange)
    };
    let duration = (name != "duration")
        .then(|| point.get("duration").copied().unwrap_or(any.gamma() * any.duration()));
    let family =
        InterpolatedLoop::new(&*any, &each, duration, span, (&solver, orientation, times[0]))?;
    let traits = Traits::new(family.exchange(), any.gamma(), orientation);
    Ok(Box::new(move |point| {
        let value = point[name];
        let Passage { flow, last, total_phase } = family.at(value)?;
        let mean_error = family.exchange().mean_error_from(orientation, |_| Ok(last)).ok();
        let (circle, duration) = (subject.circle(point), duration.unwrap_or(value));
        Some(traits.row(&Run { point, circle, duration, total_phase, mean_error }, &flow))
    }))
}

impl Traits {
    fn new(exchange: &Exchange, gamma: f64, orientation: Orientation) -> Self {
        let path = exchange.path(orientation);
        Self {
            gamma,
            orientation,
            windings: path.windings(),
            gain_mode: exchange.gain_mode(orientation),
            target: exchange.target(orientation),
            first_kink: path.kinks().first().copied(),
        }
    }

    fn row(&self, run: &Run, flow: &Flow) -> LoopRow {
        let Self { gamma, orientation, windings, gain_mode, target, first_kink } = *self;
        let Run { point, circle, duration, total_phase, mean_error } = *run;
        LoopRow {
            duration,
            tf: duration / gamma,
            gamma,
            radius: circle.map(|circle| circle.radius),
            alpha: circle.map(|circle| circle.alpha),
            orientation: if orientation == Orientation::Forward { 1 } else { -1 },
            at: flow.time,
            method: flow.method,
            order: flow.order,
            bits: flow.bits,
            flow: flow.matrix,
            lab_flow: flow.lab(),
            log_scale: flow.log_scale,
            error_estimate: flow.error_estimate,
            reliable: flow.reliable,
            probabilities: flow.probabilities(),
            eta: flow.energy_ratio(gain_mode.unwrap_or(target)),
            mean_error: mean_error.map(|error| error.value),
            mean_error_reliable: mean_error.is_some_and(|error| error.reliable),
            mean_flow_error: mean_error.map_or(0.0, |error| error.flow_error),
            infidelity: None,
            windings,
            gain_mode,
            total_phase,
            first_kink,
            permutation: windings.map(|[a, b]| if (a + b) % 2 == 0 { [0, 1] } else { [1, 0] }),
            values: point.clone(),
        }
    }
}
