//! Bounds the effect of a weak coupling between the modes, with all amplification counted.
//!
//! A coupling ρ changes the flow by a factor Y with dY/dx = ρ(eˣσ₊ + e⁻ˣσ₋)Y. Replacing every
//! number by its modulus bounds each entry of Y − 1. All sizes here are logarithms.

use num_complex::Complex64;

use super::fast_phase;
use super::terms::Terms;
use crate::Path;

/// The logarithms of bounds on the entries of Y − 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Majorant(pub(super) [[f64; 2]; 2]);

impl Majorant {
    /// Finite, so that differences of these are numbers.
    pub(super) const NONE: Self = Self([[-1e300; 2]; 2]);

    /// After a stretch over which ∫|ρeˣ dx| and ∫|ρe⁻ˣ dx| have these logarithms.
    #[inline(always)]
    fn after(self, [up, down]: [f64; 2]) -> Self {
        let Self([[a, b], [c, d]]) = self;
        Self([
            [log_sum(a, up + c), log_sum(b, up + larger(d, 0.0))],
            [log_sum(c, down + larger(a, 0.0)), log_sum(d, down + b)],
        ])
    }
}

/// ln(eᵃ + eᵇ) within a few hundredths, which is good enough for a bound and many times faster.
#[inline(always)]
fn log_sum(a: f64, b: f64) -> f64 {
    let closeness = larger(1.0 - 0.1 * (a - b).abs(), 0.0);
    let square = closeness * closeness;
    larger(a, b) + (0.7 * square) * (square * square)
}

/// Unlike `f64::max`, one instruction.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// ln x within 0.06, from above. NaN counts as large.
#[inline(always)]
pub(super) fn rough_ln(x: f64) -> f64 {
    (x.abs().to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0) * std::f64::consts::LN_2 + 0.06
}

/// The path cut into stretches, one ending at each point of the [`Terms`]: from node to node, and
/// from the node before each time to that time.
#[derive(Debug)]
pub(super) struct Course {
    /// x at each point, for T = 1.
    pub(super) phases: Vec<Complex64>,
    /// For each point, the point at which its stretch starts.
    pub(super) starts: Vec<usize>,
    /// t/t_f at each point.
    pub(super) times: Vec<f64>,
    /// The number of nodes, which is also the point at t = 0.
    pub(super) nodes: usize,
}

impl Course {
    pub(super) fn new(path: &Path, times: &[f64], terms: &Terms) -> Self {
        let nodes = path.mesh().nodes();
        let mut phases = [&path.phase().at_nodes()[..], &[Complex64::ZERO], &terms.phases].concat();
        phases.iter_mut().for_each(|phase| *phase = fast_phase(*phase));
        let before = |passed: usize| passed.checked_sub(1).unwrap_or(nodes.len());
        let starts = (0..nodes.len())
            .chain([0])
            .chain(times.iter().map(|time| nodes.partition_point(|node| node < time)))
            .map(before)
            .collect();
        Self { phases, starts, times: [nodes, &[0.0], times].concat(), nodes: nodes.len() }
    }

    /// The majorant at each time, given the `weights` of the stretch that ends at each point.
    #[inline(always)]
    pub(super) fn majorants(
        &self,
        first: Majorant,
        weights: impl Fn(usize) -> [f64; 2],
    ) -> Vec<Majorant> {
        let (mut majorant, mut passed) = (first, 0);
        let at_time = |point: usize| {
            let due = (self.starts[point] + 1) % (self.nodes + 1);
            majorant = (passed..due).fold(majorant, |so_far, node| so_far.after(weights(node)));
            passed = due;
            majorant.after(weights(point))
        };
        (self.nodes + 1..self.starts.len()).map(at_time).collect()
    }

    /// A node close to a point but not too close, and the distance in x to it.
    pub(super) fn neighbour(&self, point: usize) -> (usize, f64) {
        let before = self.starts[point] % self.nodes;
        let node = if before + 2 < self.nodes { before + 2 } else { before - 1 };
        (node, (self.phases[node] - self.phases[point]).norm())
    }
}
