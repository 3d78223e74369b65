//! The true Magnus terms and the true flow, and how far a series is from them.

use epicycle_dynamics::interaction::MagnusTerm;
use epicycle_runtime::{Complex64, Method, Orientation, Snapshot, Solver};
use nalgebra::DMatrix;

use super::flow::Flow;
use super::remarks::Errors;
use super::subject::{Equation, Subject};
use crate::Progress;

/// The work on the terms and on the flow, in units of very roughly a nanosecond: a second in all, or
/// some minutes on request.
const QUICK_WORK: [f64; 2] = [6e8, 4e8];
const THOROUGH_WORK: [f64; 2] = [3e11, 2e11];
const FLOW_TOLERANCES: [f64; 2] = [1e-5, 1e-11];
/// A truth serves if it is this much closer than the series, or within this share of itself.
const MARGIN: f64 = 0.1;
const CLOSE_ENOUGH: f64 = 1e-10;
/// Stands for any larger error, such as that against a term which is zero.
const HOPELESS: f64 = 1e99;

/// What could be found within the limit on work.
#[derive(Default)]
pub(super) struct Truth {
    terms: Vec<MagnusTerm>,
    flow: Option<Snapshot>,
    /// At t = 0 every series is zero but for round-off.
    is_start: bool,
    /// Why nothing could be found, unless it is for lack of work.
    pub(super) obstacle: Option<String>,
}

impl Truth {
    /// At `time`, and closely enough to judge the Magnus terms `omega` and their `flow`.
    pub(super) fn new(
        subject: &Subject,
        omega: &[DMatrix<Complex64>],
        flow: Option<&Flow>,
        time: f64,
        is_thorough: bool,
        progress: Progress,
    ) -> Self {
        let equation = match subject.equation() {
            Ok(equation) => equation,
            Err(cause) => return Self { obstacle: Some(cause.to_string()), ..Self::default() },
        };
        let [mut work, flow_work] = if is_thorough { THOROUGH_WORK } else { QUICK_WORK };
        // A later term that vanishes by symmetry would ask for more bits for ever.
        let good_enough = |terms: &[MagnusTerm], bits: usize| {
            let count = if bits > 53 && terms.iter().all(|term| term.error.is_finite()) {
                1
            } else {
                terms.len()
            };
            terms.iter().zip(omega).take(count).all(|(truth, series)| is_sharp(truth, series))
        };
        let terms = match &equation {
            _ if omega.is_empty() => None,
            Equation::Generator(equation) => {
                equation.magnus_terms(omega.len(), time, &mut work, progress, &good_enough)
            }
            Equation::System(_, frame) => frame.magnus_terms(omega.len(), time, &mut work),
        };
        let solver = Solver::new(Method::Exact)
            .with_work_limit(flow_work + work.max(0.0))
            .with_progress(progress);
        let mut truth =
            Self { terms: terms.unwrap_or_default(), is_start: time == 0.0, ..Self::default() };
        // A long run is worth trying in f64 alone first.
        for &tolerance in &FLOW_TOLERANCES[usize::from(!is_thorough)..] {
            if flow.is_some_and(|series| truth.error_of_flow(series).is_none()) {
                let solver = solver.with_tolerance(tolerance);
                let evolution = match &equation {
                    Equation::Generator(equation) => equation.evolve(&solver, &[time]),
                    Equation::System(system, _) => {
                        solver.evolve(*system, Orientation::Forward, &[time])
                    }
                };
                let end = evolution.ok().and_then(|mut evolution| evolution.snapshots.pop());
                truth.flow = end.filter(|flow| flow.reliable);
            }
        }
        truth
    }

    pub(super) fn errors(
        &self,
        first_term: Option<&DMatrix<Complex64>>,
        flow: Option<&Flow>,
    ) -> Errors {
        Errors {
            first_term: first_term.map(|term| self.error_of_term(0, term)),
            flow: flow.map(|flow| self.error_of_flow(flow)),
        }
    }

    /// The error of the Magnus term at `index`, relative to the largest entry of the true one.
    pub(super) fn error_of_term(&self, index: usize, series: &DMatrix<Complex64>) -> Option<f64> {
        if self.is_start {
            return Some(0.0);
        }
        // Against a later term that is exactly zero, round-off has no relative size.
        let truth = self.terms.get(index).filter(|truth| {
            index == 0 || largest(&truth.matrix) + truth.error > 0.0 || largest(series) == 0.0
        })?;
        let distance = largest(&(series - &truth.matrix));
        let is_known = is_sharp(truth, series) || truth.error <= MARGIN * distance;
        is_known
            .then(|| relative(distance.max(truth.error), largest(&truth.matrix).max(truth.error)))
    }

    /// For a system, the larger of those in the lab frame and between the modes.
    fn error_of_flow(&self, flow: &Flow) -> Option<f64> {
        let Snapshot { lab_flow: Some(truth), log_scale, error_estimate, modes, .. } =
            self.flow.as_ref()?
        else {
            return None;
        };
        let apart = |series: &DMatrix<Complex64>, own_scale: f64, truth: &DMatrix<Complex64>| {
            HOPELESS.min(
                largest(&(series.scale((own_scale - log_scale).min(600.0).exp()) - truth))
                    / largest(truth),
            )
        };
        let distance = match &flow.unwound {
            Some(own) => apart(&own.lab_flow, own.log_scale, truth).max(apart(
                &own.flow,
                own.log_scale,
                &modes.as_ref()?.flow,
            )),
            None => apart(&flow.matrix, 0.0, truth),
        };
        Some(relative(distance.max(*error_estimate), 1.0))
            .filter(|error| *error_estimate <= CLOSE_ENOUGH.max(MARGIN * error))
    }
}

fn is_sharp(truth: &MagnusTerm, series: &DMatrix<Complex64>) -> bool {
    let (size, distance) = (largest(&truth.matrix), largest(&(series - &truth.matrix)));
    truth.error <= (MARGIN * distance.min(size)).max(CLOSE_ENOUGH * size)
}

fn relative(error: f64, size: f64) -> f64 {
    if error == 0.0 { 0.0 } else { HOPELESS.min(error / size) }
}

fn largest(matrix: &DMatrix<Complex64>) -> f64 {
    matrix.iter().map(|entry| entry.norm()).fold(0.0, f64::max)
}
