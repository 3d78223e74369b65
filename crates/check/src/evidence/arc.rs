//! The arc of the paper's circle on which formulas are tested, and the exact terms on it.
//!
//! It runs from the angle α to −α, where Im Λ is back at zero, so that no power of e^{2iΛ} hides
//! the others. Its duration makes e^{2iΛ} end at the same value each time, so that errors fall
//! smoothly instead of oscillating. Γ is 1.

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::piecewise_taylor::PiecewiseTaylor;
use super::scalar_or_matrix::ScalarOrMatrix;

pub(super) const ALPHA: f64 = -0.4;
/// t/t_f at the end.
pub(super) const END: f64 = -ALPHA / PI;
const RADIUS: f64 = 0.5;
const I: Complex64 = Complex64::I;

pub(super) struct Arc {
    /// t_f.
    pub(super) duration: f64,
    pub(super) nodes: usize,
    step: f64,
    pub(super) eigenvalue: PiecewiseTaylor,
    theta_start: Complex64,
    theta_dot: PiecewiseTaylor,
    /// Λ.
    pub(super) dynamical_phase: PiecewiseTaylor,
    /// The Dyson terms so far, from the unit matrix on.
    dyson: RefCell<Vec<ScalarOrMatrix>>,
}

impl Arc {
    /// The arc on which 2Λ ends one radian past so many whole turns.
    pub(super) fn with_turns(turns: u32) -> Self {
        let unit = Self::new(1.0);
        Self::new(
            (1.0 + TAU * f64::from(turns)) / (2.0 * unit.dynamical_phase.value(unit.nodes).re),
        )
    }

    fn new(duration: f64) -> Self {
        // With two steps to a unit of time, the series converge for the low powers of e^{2iΛ}.
        let steps = (2.0 * END * duration).ceil().max(4.0);
        let (step, nodes) = (END * duration / steps, steps as usize + 1);
        let angle = PiecewiseTaylor::constant(TAU / duration)
            .integral(step, nodes)
            .plus(&PiecewiseTaylor::constant(ALPHA));
        let [ahead, back] = [I, -I].map(|unit| angle.scaled(unit).exp().scaled(RADIUS / 2.0));
        let detuning =
            ahead.plus(&back.scaled(-1.0)).scaled(-I).plus(&PiecewiseTaylor::constant(I / 2.0));
        let g = ahead.plus(&back).plus(&PiecewiseTaylor::constant(0.5));
        let square = detuning.times(&detuning).plus(&g.times(&g));
        let turning = g
            .times(&detuning.derivative(step))
            .plus(&detuning.times(&g.derivative(step)).scaled(-1.0));
        let (eigenvalue, theta_dot) =
            (square.pow(0.5), turning.times(&square.pow(-1.0)).scaled(0.5));
        let dynamical_phase = eigenvalue.integral(step, nodes);
        let theta_start =
            ((I * g.value(0) - detuning.value(0)) / eigenvalue.value(0)).ln() / (2.0 * I);
        Self {
            duration,
            nodes,
            step,
            eigenvalue,
            theta_start,
            theta_dot,
            dynamical_phase,
            dyson: vec![ScalarOrMatrix::constant(1.0)].into(),
        }
    }

    pub(super) fn derivative(&self, operand: &ScalarOrMatrix) -> ScalarOrMatrix {
        operand.map(|curve| curve.derivative(self.step))
    }

    pub(super) fn integral(&self, operand: &ScalarOrMatrix) -> ScalarOrMatrix {
        operand.map(|curve| curve.integral(self.step, self.nodes))
    }

    pub(super) fn theta(&self) -> PiecewiseTaylor {
        self.theta_dot
            .integral(self.step, self.nodes)
            .plus(&PiecewiseTaylor::constant(self.theta_start))
    }

    /// D_I.
    pub(super) fn generator(&self) -> ScalarOrMatrix {
        let [up, down] = [2.0 * I, -2.0 * I]
            .map(|rate| self.dynamical_phase.scaled(rate).exp().times(&self.theta_dot));
        ScalarOrMatrix::Matrix([
            PiecewiseTaylor::constant(0.0),
            up,
            down.scaled(-1.0),
            PiecewiseTaylor::constant(0.0),
        ])
    }

    /// The time-ordered integrals of 0 to `k` factors D_I.
    pub(super) fn dyson(&self, k: usize) -> Vec<ScalarOrMatrix> {
        let mut terms = self.dyson.borrow_mut();
        while terms.len() <= k {
            let next = self.integral(&self.generator().times(&terms[terms.len() - 1]));
            terms.push(next);
        }
        terms[..=k].to_vec()
    }

    /// Ω_k, as the part of degree k in log Φ_I, at the nodes that `select` keeps.
    pub(super) fn magnus(
        &self,
        k: usize,
        select: impl Fn(&ScalarOrMatrix) -> ScalarOrMatrix,
    ) -> ScalarOrMatrix {
        let terms: Vec<ScalarOrMatrix> = self.dyson(k).iter().map(select).collect();
        // The parts of (Φ_I − 1)ʲ by degree, of which those from j on are in use.
        let mut power = terms.clone();
        let mut logarithm = terms[k].clone();
        for j in 2..=k {
            for degree in (j..=k).rev() {
                let products = (j - 1..degree).map(|own| power[own].times(&terms[degree - own]));
                power[degree] =
                    products.fold(ScalarOrMatrix::constant(0.0), |sum, product| sum.plus(&product));
            }
            let sign = if j % 2 == 0 { -1.0 } else { 1.0 };
            logarithm = logarithm.plus(&power[k].scaled(sign / j as f64));
        }
        logarithm
    }
}

#[cfg(test)]
mod tests {
    use epicycle_runtime::{Circle, Orientation, Path, Solver};

    use super::*;

    #[test]
    fn the_arc_and_its_flow_are_those_of_the_runtime() {
        let arc = Arc::with_turns(2);
        let path =
            Path::new(&Circle::new(arc.duration).with_alpha(ALPHA), Orientation::Forward).unwrap();
        let point = path.points(&[END]).unwrap()[0];
        let pairs = [
            (&arc.eigenvalue, point.lambda),
            (&arc.theta_dot, point.theta_dot),
            (&arc.dynamical_phase, point.phase),
        ];
        for (curve, expected) in pairs {
            assert!((curve.value(arc.nodes) - expected).norm() < 1e-12);
        }
        assert!(((2.0 * I * point.phase).exp() - I.exp()).norm() < 1e-12);

        let flow = Solver::default().flow(&path, END).unwrap();
        let sum =
            arc.dyson(12).iter().fold(ScalarOrMatrix::constant(0.0), |sum, term| sum.plus(term));
        let entry = sum.entries()[1].value(arc.nodes) * (-I * point.phase).exp();
        assert!((entry / (flow.matrix[0][1] * flow.log_scale.exp()) - 1.0).norm() < 1e-8);
    }
}
