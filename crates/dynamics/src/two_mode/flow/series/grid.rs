//! The grid in time on which the error of the series is integrated.
//!
//! Its knots are every second node of the quadrature. Each wanted time hangs off the last knot before
//! it, so that the error at one time does not depend on which others were asked for.

use epicycle_numerics::quadrature::Mesh;
use num_complex::Complex64;

use super::majorant::Majorant;
use super::terms::{Terms, fast_phase};

/// A bound needs only some of the nodes that quadrature needs.
const NODES_PER_KNOT: usize = 2;

/// The end of an interval.
#[derive(Debug, Clone, Copy)]
pub(super) struct Knot {
    /// Its place among the points of the [`Terms`].
    pub(super) point: usize,
    /// The knot at which the interval starts.
    pub(super) previous: usize,
    pub(super) time: f64,
    /// x for T = 1.
    pub(super) phase: Complex64,
}

/// A chain of knots along the whole path, from t = 0, and then one branch to each wanted time.
#[derive(Debug)]
pub(super) struct Grid {
    pub(super) knots: Vec<Knot>,
    /// The length of the chain.
    chain: usize,
}

impl Grid {
    pub(super) fn new(mesh: &Mesh, times: &[f64], terms: &Terms) -> Self {
        let (nodes, phases) =
            (mesh.nodes(), mesh.integrate(&terms.eigenvalues[..mesh.nodes().len()]).at_nodes());
        let mut knots = Vec::with_capacity(nodes.len() / NODES_PER_KNOT + 2 + times.len());
        knots.push(Knot { point: terms.start(), previous: 0, time: 0.0, phase: Complex64::ZERO });
        for (previous, point) in (0..nodes.len()).step_by(NODES_PER_KNOT).enumerate() {
            knots.push(Knot {
                point,
                previous,
                time: nodes[point],
                phase: fast_phase(phases[point]),
            });
        }
        let chain = knots.len();
        for (index, (&time, &phase)) in times.iter().zip(&terms.phases).enumerate() {
            let previous = knots[..chain].partition_point(|knot| knot.time < time) - 1;
            knots.push(Knot {
                point: terms.point(index),
                previous,
                time,
                phase: fast_phase(phase),
            });
        }
        Self { knots, chain }
    }

    /// The knot at the wanted time with this index.
    pub(super) fn knot_at(&self, time: usize) -> usize {
        self.chain + time
    }

    /// The majorant at each wanted time, given the `weights` of the interval before each knot.
    #[inline(always)]
    pub(super) fn majorants(
        &self,
        first: Majorant,
        weights: impl Fn(usize) -> [f64; 2],
    ) -> Vec<Majorant> {
        let (mut majorant, mut passed) = (first, 1);
        let at_time = |knot: usize| {
            let due = self.knots[knot].previous + 1;
            majorant = (passed..due).fold(majorant, |so_far, knot| so_far.after(weights(knot)));
            passed = due;
            majorant.after(weights(knot))
        };
        (self.chain..self.knots.len()).map(at_time).collect()
    }

    /// A point close to a knot but not too close, and the distance in x to it.
    pub(super) fn neighbour(&self, knot: usize) -> (usize, f64) {
        let Knot { previous, phase, .. } = self.knots[knot];
        let other = self.knots[if previous + 2 < self.chain { previous + 2 } else { previous - 1 }];
        (other.point, (other.phase - phase).norm())
    }
}
