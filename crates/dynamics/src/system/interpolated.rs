//! The lab frame of a family of systems, interpolated [`across`](crate::across) its constant.

use epicycle_numerics::interpolation::{Interpolant, Sample};
use epicycle_numerics::{Interval, Rectangle};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::equations::Equations;
use super::snapshot::largest;
use super::{Evolution, Family, FormulaSystem, Snapshot, State};
use crate::across::{Across, Node, allowed_remainder, for_nodes, logarithmic_norm};
use crate::solver::RELIABLE;
use crate::{Method, Orientation, Refusal, Solver, Span};

/// A system at one time, for any value of one constant within a range.
pub struct InterpolatedSystem {
    /// The flow or the density, column by column, and then the state if there is one.
    across: Across,
    levels: usize,
    is_open: bool,
    time: f64,
    tolerance: f64,
}

impl InterpolatedSystem {
    /// For the constant with this `name`. The modes of a closed system are not interpolated, so the solver must
    /// leave them out.
    pub fn new(
        system: &FormulaSystem,
        name: &str,
        span: Span,
        (solver, orientation, time): (&Solver, Orientation, f64),
    ) -> Result<Self, Refusal> {
        if solver.0.has_modes && !system.is_open() || time == 0.0 || !system.can_vary(name) {
            return Err(Refusal::Futile);
        }
        let (tolerance, solver) = (solver.0.tolerance, &for_nodes(solver)?);
        let family = Family::new(system, name, span.range, orientation).ok_or(Refusal::TooWide)?;
        let Equations { equation, initial, levels, is_open } = &family.equations;
        let (parts, one) = (equation.parts(), Rectangle::real(Interval::point(1.0)));
        let log_bounds = |values: Rectangle| {
            let gain = equation.functions.integral_bound(time, values, &mut |outputs| {
                Some(logarithmic_norm(equation.size, &parts, outputs, one))
            })?;
            let mut bounds = Vec::from_iter((!is_open).then_some(gain));
            if let Some(initial) = initial {
                let parts = initial.enclosures_at(0.0, values)?;
                bounds.push(gain + parts.iter().map(|part| part.modulus().high).sum::<f64>().ln());
            }
            Some(bounds)
        };
        let node = |value: f64| {
            let snapshot = family.snapshot(solver, value, time);
            node(snapshot.filter(|at| at.method == Method::Exact).ok_or(Refusal::Futile)?, solver)
        };
        let across = Across::new(span, &log_bounds, &node)?;
        Ok(Self { across, levels: *levels, is_open: *is_open, time, tolerance })
    }

    /// `None` if it may miss the tolerance at this `value`.
    pub fn at(&self, value: f64) -> Option<Evolution> {
        let (levels, mut error_estimate) = (self.levels, 0f64);
        let mut read = |interpolant: &Interpolant, column: usize| {
            let sample = interpolant.at(value);
            let columns = sample.values.chunks(column).zip(sample.errors.chunks(column));
            let mut size = 0f64;
            for (values, errors) in columns {
                let (own, error) = (largest(values), errors.iter().copied().fold(0.0, f64::max));
                (size, error_estimate) =
                    (size.max(own), error_estimate.max((error / own).min(1.0)));
            }
            if self.is_open {
                size = sample.values.iter().step_by(levels + 1).map(|share| share.re).sum();
            }
            sample.normalised(size)
        };
        let (main, state) = self.across.interpolants.split_first()?;
        let main = read(main, if self.is_open { levels * levels } else { levels });
        let state = state.first().map(|state| read(state, levels));
        if error_estimate > self.tolerance || !main.log_scale.is_finite() {
            return None;
        }
        let matrix = DMatrix::from_vec(levels, levels, main.values);
        let (lab_flow, density) =
            if self.is_open { (None, Some(matrix.hermitian_part())) } else { (Some(matrix), None) };
        Some(Evolution::of(vec![Snapshot {
            time: self.time,
            lab_flow,
            density,
            log_scale: main.log_scale,
            modes: None,
            state: state.map(|Sample { values, log_scale, .. }| State {
                amplitudes: DVector::from_vec(values),
                log_scale,
            }),
            error_estimate,
            reliable: error_estimate <= RELIABLE,
            method: Method::Exact,
            order: None,
            bits: self.across.bits,
        }]))
    }
}

fn node(snapshot: Snapshot, solver: &Solver) -> Result<Node, Refusal> {
    let Snapshot { lab_flow, density, log_scale, state, error_estimate, bits, .. } = snapshot;
    let remainder = allowed_remainder(error_estimate, solver)?;
    let sample = |values: &[Complex64], column: usize, log_scale: f64| {
        let sizes = Vec::from_iter(values.chunks(column).map(largest));
        let errors =
            (0..values.len()).map(|place| error_estimate * sizes[place / column]).collect();
        let least = sizes.into_iter().fold(f64::INFINITY, f64::min);
        (Sample { values: values.to_vec(), errors, log_scale }, remainder * least)
    };
    let found = [
        lab_flow.map(|flow| sample(flow.as_slice(), flow.nrows(), log_scale)),
        density.map(|density| sample(density.as_slice(), density.len(), log_scale)),
        state.map(|state| {
            sample(state.amplitudes.as_slice(), state.amplitudes.len(), state.log_scale)
        }),
    ];
    let (samples, allowed) = found.into_iter().flatten().unzip();
    Ok(Node { samples, allowed, bits })
}
