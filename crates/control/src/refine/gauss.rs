//! Gauss collocation for the pair u′ = a(t)w, w′ = b(t)u.
//!
//! It has order 16 and conserves quadratic invariants. The derivative of a step with respect to a
//! and b is therefore exactly the Gauss quadrature of the continuous formula.

use std::sync::LazyLock;

use epicycle_numerics::quadrature::gauss_legendre;
use num_complex::Complex64;

pub(super) const STAGES: usize = 8;
/// The largest width of a step, times the frequency of the fastest oscillation.
pub(super) const STEP_ANGLE: f64 = 4.0;
const SWEEP_LIMIT: usize = 30;

pub(super) type Stages = [Complex64; STAGES];

/// The method on the interval from 0 to 1.
pub(super) struct Gauss {
    pub(super) nodes: [f64; STAGES],
    pub(super) weights: [f64; STAGES],
    /// The integral of Lagrange polynomial j up to node i, at `[j][i]`.
    integrals: [[f64; STAGES]; STAGES],
}

pub(super) static GAUSS: LazyLock<Gauss> = LazyLock::new(Gauss::new);

impl Gauss {
    fn new() -> Self {
        let rule: [_; STAGES] = std::array::from_fn(|k| gauss_legendre(STAGES)[k]);
        let (nodes, weights) = (rule.map(|(node, _)| node), rule.map(|(_, weight)| weight));
        let lagrange = |j: usize, x: f64| -> f64 {
            let others = (0..STAGES).filter(|&m| m != j);
            others.map(|m| (x - nodes[m]) / (nodes[j] - nodes[m])).product()
        };
        let integral = |j: usize, end: f64| -> f64 {
            (0..STAGES).map(|k| end * weights[k] * lagrange(j, end * nodes[k])).sum()
        };
        let integrals = std::array::from_fn(|j| nodes.map(|end| integral(j, end)));
        Self { nodes, weights, integrals }
    }

    /// Advances `state` = (u, w), of length about 1, and returns u and w at the nodes.
    pub(super) fn step(&self, a: &Stages, b: &Stages, state: &mut [Complex64; 2]) -> [Stages; 2] {
        let [mut u, mut w] = state.map(|start| [start; STAGES]);
        for _ in 0..SWEEP_LIMIT {
            let before = w[STAGES - 1];
            u = self.integrate(state[0], a, &w);
            w = self.integrate(state[1], b, &u);
            if (w[STAGES - 1] - before).l1_norm() < 1e-14 {
                break;
            }
        }
        for (node, weight) in self.weights.iter().enumerate() {
            state[0] += a[node] * w[node] * weight;
            state[1] += b[node] * u[node] * weight;
        }
        [u, w]
    }

    /// `start` plus the integral of a product, up to each node.
    #[inline]
    fn integrate(&self, start: Complex64, rate: &Stages, values: &Stages) -> Stages {
        let mut sums = [start; STAGES];
        for (j, integrals) in self.integrals.iter().enumerate() {
            let product = rate[j] * values[j];
            for (sum, integral) in sums.iter_mut().zip(integrals) {
                *sum += product * integral;
            }
        }
        sums
    }
}
