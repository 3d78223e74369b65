//! A system in its adiabatic frame, as the drive of a series.

use std::sync::Arc;

use epicycle_evaluation::{Derivatives, Drive};
use epicycle_formula::Phases;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::Cx;
use epicycle_numerics::quadrature::{Integral, Mesh, NODES};
use epicycle_numerics::{Error, require_within};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::System;
use super::equations::Equations;
use super::snapshot::largest;
use crate::Orientation;
use crate::integrator::Equation;
use crate::interaction::{MagnusTerm, logarithm};
use crate::modes::{Jet, at_times, track};

/// Gets the index of a time, the series with its lane, and the growths of the modes.
type Visitor<'a> = &'a mut dyn FnMut(usize, (&Jet, usize), &[f64]);

/// The largest change of a phase over a panel, in two runs of the nested integrals.
const PANEL_PHASES: [f64; 2] = [12.0, 9.0];

/// The eigenvalues λ_j and the couplings A_jk of a system's modes, with all their derivatives.
///
/// The state is ψ = Σ r_j·c_j/E_j with E_j = exp(i∫λ_j dt). The r_j start as the [`Modes`](super::Modes) and are
/// in parallel transport, l_j·ṙ_j = 0, so they keep unit length only if H is Hermitian. A series of
/// `Problem::adiabatic` gives the flow of the c_j.
#[derive(Debug, Clone)]
pub struct AdiabaticFrame(Arc<Frame>);

#[derive(Debug)]
struct Frame {
    equation: Equation,
    duration: f64,
    slow: Vec<String>,
    phases: Phases,
    mesh: Mesh,
    /// Each ∫λ dt.
    angles: Vec<Integral>,
}

/// A flow of the adiabatic frame, in the terms of [`Solver::evolve`](crate::Solver::evolve).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unwound {
    /// Each ∫λ dt.
    pub phases: Vec<Complex64>,
    /// The λ.
    pub eigenvalues: Vec<Complex64>,
    /// Between the modes of unit length, on the scale of the lab flow.
    pub flow: DMatrix<Complex64>,
    /// Φ·e^(−`log_scale`), whose largest entry has modulus 1.
    pub lab_flow: DMatrix<Complex64>,
    /// The logarithm of the factor that was taken out of both.
    pub log_scale: f64,
}

impl AdiabaticFrame {
    /// Follows the modes of a closed system of 2 to 8 levels. It fails where two of them meet.
    pub fn new(system: &(impl System + ?Sized), orientation: Orientation) -> Result<Self, Error> {
        let Equations { equation, levels, is_open, .. } = Equations::new(system, orientation)?;
        if is_open || !(2..=Phases::LIMIT).contains(&levels) {
            return Err(Error::new(format!(
                "a series needs 2 to {} levels, and neither jumps nor noise",
                Phases::LIMIT
            )));
        }
        let track = track(&equation, &[], &|_| ());
        if let Some(time) = track.meeting {
            return Err(Error::new(format!(
                "there is a resonance at {}: two eigenvalues meet, and the series divides by their gap; `simulate` gives the true flow",
                equation.functions.place(time)
            )));
        }
        let mut frame = Frame {
            slow: places(levels).map(|(j, k)| Phases::coupling(j, k)).collect(),
            phases: Phases::of_modes(levels),
            duration: system.duration(),
            mesh: Mesh::new(track.edges()),
            angles: Vec::new(),
            equation,
        };
        let mut values = vec![vec![Complex64::from(f64::NAN); frame.mesh.nodes().len()]; levels];
        frame.visit(frame.mesh.nodes(), 1, &mut |node, (jet, lane), _| {
            (0..levels)
                .for_each(|mode| values[mode][node] = jet.eigenvalues[0][(mode, mode)].at(lane))
        });
        frame.angles = values.iter().map(|values| frame.mesh.integrate(values)).collect();
        Ok(Self(frame.into()))
    }

    /// Takes a `flow` of the c_j, up to this fraction of t_f, back to the lab frame.
    pub fn unwind(&self, flow: &DMatrix<Complex64>, time: f64) -> Result<Unwound, Error> {
        require_within(&[time])?;
        let (frame, mut ends) = (&self.0, Vec::new());
        frame.visit(&[0.0, time], 1, &mut |_, (jet, lane), growths| {
            ends.push((
                [&jet.left, &jet.right, &jet.eigenvalues[0]].map(|matrices| matrices.lane(lane)),
                growths.to_vec(),
            ))
        });
        let ([([left, ..], _), ([_, right, values], growths)], true) =
            (&ends[..], flow.shape() == (frame.angles.len(), frame.angles.len()))
        else {
            return Err(Error::new("the flow does not fit the modes of this system"));
        };
        let phases = Vec::from_iter(frame.angles.iter().map(|angle| angle.at(&[time])[0]));
        let exponents = Vec::from_iter(
            phases.iter().zip(growths).map(|(phase, growth)| growth - Complex64::I * phase),
        );
        let logarithms =
            DMatrix::from_fn(flow.nrows(), flow.nrows(), |j, k| flow[(j, k)].ln() + exponents[j]);
        let shift = logarithms.map(|logarithm| logarithm.re).max();
        let flow = logarithms.map(|logarithm| (logarithm - shift).exp());
        let lab_flow = right * &flow * left;
        let (size, eigenvalues) = (
            largest(lab_flow.as_slice()),
            values.diagonal().iter().map(|value| value / frame.duration).collect(),
        );
        if !(size.is_normal() && lab_flow.sum().is_finite()) {
            return Err(Error::new("the flow is zero, or too large for f64"));
        }
        Ok(Unwound {
            phases,
            eigenvalues,
            flow: flow.unscale(size),
            lab_flow: lab_flow.unscale(size),
            log_scale: shift + size.ln(),
        })
    }

    /// For feeding a series.
    #[doc(hidden)]
    pub fn drive(&self) -> Arc<dyn Drive> {
        self.0.clone()
    }

    /// Ω₁…Ω_`count` by quadrature of their nested integrals, unless that takes more than the `work`, in
    /// units of very roughly a nanosecond.
    #[doc(hidden)]
    pub fn magnus_terms(&self, count: usize, time: f64, work: &mut f64) -> Option<Vec<MagnusTerm>> {
        let (frame, size) = (&self.0, self.0.angles.len());
        let edges = frame.mesh.edges().iter().copied().filter(|&edge| edge < time).chain([time]);
        let coarse =
            Mesh::new(Some(Vec::from_iter(edges)).filter(|_| time > 0.0).unwrap_or(vec![0.0, 1.0]));
        let angle = |panel: usize| {
            let gaps = (panel * NODES..(panel + 1) * NODES).flat_map(|node| {
                places(size).map(move |(j, k)| {
                    (frame.angles[j].integrand()[node] - frame.angles[k].integrand()[node]).norm()
                })
            });
            gaps.fold(0.0, f64::max) * (coarse.edges()[panel + 1] - coarse.edges()[panel])
        };
        let panels: f64 = (0..coarse.edges().len() - 1)
            .map(|panel| 2.0 + 2.0 * angle(panel) / PANEL_PHASES[1])
            .sum();
        let cost = panels * NODES as f64 * (5e3 + (350 + 5 * count) as f64 * size.pow(3) as f64);
        if time == 0.0 {
            return Some(vec![
                MagnusTerm { matrix: DMatrix::zeros(size, size), error: 0.0 };
                count
            ]);
        } else if cost > *work {
            return None;
        }
        *work -= cost;
        let run = |(extra, most): (usize, f64)| {
            logarithm(&frame.dyson_terms(
                count,
                &coarse.divided(|panel| 1 + extra + (angle(panel) / most) as usize),
            ))
        };
        Some(MagnusTerm::from_runs(run((0, PANEL_PHASES[0])), run((1, PANEL_PHASES[1])), 50))
    }
}

/// Those off the diagonal, row by row.
fn places(size: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..size).flat_map(move |j| (0..size).map(move |k| (j, k))).filter(|(j, k)| j != k)
}

impl Frame {
    /// Gives `visit` the index of each time, the jet with its lane, and the growth of each mode. Times may be in any order.
    fn visit(&self, times: &[f64], terms: usize, visit: Visitor) {
        let mut order = Vec::from_iter(0..times.len());
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let times = Vec::from_iter(order.iter().map(|&index| times[index]));
        let track = track(&self.equation, &times, &|_| ());
        at_times(&self.equation, (&times, &track.at_times), terms, |run, jet| {
            run.enumerate()
                .for_each(|(lane, place)| visit(order[place], (&jet, lane), &track.growths[place]));
        });
    }

    /// P₁…P_`count` at the end of a mesh that resolves the phases.
    fn dyson_terms(&self, count: usize, mesh: &Mesh) -> Vec<Matrix<f64>> {
        let (size, nodes) = (self.angles.len(), mesh.nodes());
        let angles = Vec::from_iter(self.angles.iter().map(|angle| angle.at(nodes)));
        let mut generator = self.derivatives(1, nodes);
        for ((j, k), rows) in places(size).zip(&mut generator) {
            for (node, value) in rows[0].iter_mut().enumerate() {
                *value *=
                    self.duration * (Complex64::I * (angles[j][node] - angles[k][node])).exp();
            }
        }
        let mut terms = vec![Matrix::zeros(size, size, &0.0); count];
        for column in 0..size {
            let mut lower = Vec::from_iter(
                (0..size).map(|row| vec![Complex64::from(f64::from(row == column)); nodes.len()]),
            );
            for term in &mut terms {
                let mut slopes = vec![vec![Complex64::ZERO; nodes.len()]; size];
                for ((j, k), rows) in places(size).zip(&generator) {
                    slopes[j]
                        .iter_mut()
                        .zip(&rows[0])
                        .zip(&lower[k])
                        .for_each(|((sum, a), b)| *sum += a * b);
                }
                for (row, slope) in slopes.iter().enumerate() {
                    let integral = mesh.integrate(slope);
                    (term[(row, column)], lower[row]) =
                        (Cx::new(integral.total(), &0.0), integral.at_nodes());
                }
            }
        }
        terms
    }
}

impl Drive for Frame {
    fn slow(&self) -> &[String] {
        &self.slow
    }

    fn phases(&self) -> &Phases {
        &self.phases
    }

    fn duration(&self) -> f64 {
        self.duration
    }

    fn edges(&self) -> &[f64] {
        self.mesh.edges()
    }

    fn kink(&self) -> Option<f64> {
        self.equation.functions.kinks().next()
    }

    /// The eigenvalues come without their mean, which no series holds and which could overflow a phase.
    fn derivatives(&self, count: usize, times: &[f64]) -> Derivatives {
        let size = self.equation.size;
        let mut tables =
            vec![vec![vec![Complex64::from(f64::NAN); times.len()]; count]; size * size];
        self.visit(times, count, &mut |index,
                                       (Jet { eigenvalues, couplings, .. }, lane),
                                       growths| {
            let mut factor = self.duration.recip();
            for (n, (eigenvalues, couplings)) in eigenvalues.iter().zip(couplings).enumerate() {
                let eigenvalues = (0..size).map(|mode| eigenvalues[(mode, mode)].at(lane));
                let mean = eigenvalues.clone().sum::<Complex64>() / size as f64;
                let slow = places(size)
                    .map(|(j, k)| couplings[(j, k)].at(lane) * (growths[k] - growths[j]).exp());
                for (rows, value) in
                    tables.iter_mut().zip(slow.chain(eigenvalues.map(|value| value - mean)))
                {
                    rows[n][index] = value * factor;
                }
                factor *= (n + 1) as f64 / self.duration;
            }
        });
        tables
    }
}
