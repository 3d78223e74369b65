//! One flow with its observables.

use std::sync::OnceLock;

use epicycle_runtime::{
    Circle, Exchange, Flow, MeanError, Method, Mode, Orientation, Simulation, Solver,
    dyson_infidelity,
};
use num_complex::Complex64;
use serde::Serialize;

use crate::Error;
use crate::loops::Prepared;
use crate::simulate::Row;
use crate::simulate::sweep::Point;

/// The result for one loop at one time. Matrices have the rows and columns +, −.
#[derive(Debug, Clone, Serialize)]
pub struct LoopRow {
    /// Γt_f.
    pub duration: f64,
    /// t_f in the units of the loop, which is what a loop file calls `duration`.
    pub tf: f64,
    /// Γ in those units.
    pub gamma: f64,
    /// The radius, if the loop is the circle.
    pub radius: Option<f64>,
    /// Its starting angle.
    pub alpha: Option<f64>,
    /// 1 or −1.
    pub orientation: i32,
    /// t/t_f.
    pub at: f64,
    /// The method that was used.
    pub method: Method,
    /// The order in 1/T at which a series was cut.
    pub order: Option<usize>,
    /// The bits of the working precision.
    pub bits: usize,
    /// Φ·e^(−`log_scale`) in the adiabatic frame.
    pub flow: [[Complex64; 2]; 2],
    /// The same in the lab frame.
    pub lab_flow: [[Complex64; 2]; 2],
    /// The logarithm of the largest modulus in Φ.
    pub log_scale: f64,
    /// The largest relative error of an entry of `flow`.
    pub error_estimate: f64,
    /// Whether the true error is within ten times the estimate.
    pub reliable: bool,
    /// P_ij, the share of the energy in mode i after a start in mode j.
    pub probabilities: [[f64; 2]; 2],
    /// η = |Φ_LG/Φ_GG|².
    pub eta: f64,
    /// ε̄, which is always taken at t_f. `None` if that is out of reach.
    pub mean_error: Option<f64>,
    /// Whether the flows behind `mean_error` are reliable.
    pub mean_error_reliable: bool,
    /// Their largest error estimate.
    #[serde(skip)]
    pub mean_flow_error: f64,
    /// δΦ_I⁽ⁿ⁾ up to this time, if it was asked for and round-off has not spoilt it.
    pub infidelity: Option<f64>,
    /// The windings about the exceptional points at g = +Γ/2 and −Γ/2, unless the path is open.
    pub windings: Option<[i32; 2]>,
    /// The mode that gains on the loop without its control, unless Im Λ(t_f) = 0.
    pub gain_mode: Option<Mode>,
    /// Λ(t_f).
    pub total_phase: Complex64,
    /// t/t_f of the first kink.
    pub first_kink: Option<f64>,
    /// On a closed path, the mode of t = 0 into which each has turned at t_f: 0 is +, and 1 is −.
    pub permutation: Option<[usize; 2]>,
    /// The swept constants.
    #[serde(skip_serializing_if = "Point::is_empty")]
    pub values: Point,
}

impl Row for LoopRow {
    fn at(&self) -> f64 {
        self.at
    }

    fn values(&self) -> &Point {
        &self.values
    }

    fn is_reliable(&self) -> bool {
        self.reliable
    }
}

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
    gamma: f64,
    circle: Option<Circle>,
    request: Request<'a>,
    simulation: Simulation<'a>,
    /// For ε̄: the ends of this orientation and of the opposite one.
    ends: [OnceLock<Result<Simulation<'a>, epicycle_runtime::Error>>; 2],
    windings: Option<[i32; 2]>,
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
            gamma: *gamma,
            circle: *circle,
            request,
            simulation,
            ends: Default::default(),
            windings: path.windings(),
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
        let (circle, gain_mode) = (self.circle, self.exchange.gain_mode(orientation));
        let first_kink = path.kinks().first().copied();
        let row = |(flow, infidelity): (&Flow, Option<f64>)| LoopRow {
            duration,
            tf: duration / self.gamma,
            gamma: self.gamma,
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
            eta: flow.energy_ratio(gain_mode.unwrap_or(self.exchange.target(orientation))),
            mean_error: mean_error.map(|error| error.value),
            mean_error_reliable: mean_error.is_some_and(|error| error.reliable),
            mean_flow_error: mean_error.map_or(0.0, |error| error.flow_error),
            infidelity,
            windings: self.windings,
            gain_mode,
            total_phase: path.total_phase() * (duration / path.duration()),
            first_kink,
            permutation: self.windings.map(|[a, b]| if (a + b) % 2 == 0 { [0, 1] } else { [1, 0] }),
            values: point.clone(),
        };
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
