//! The stretches along which errors are carried.

use num_complex::Complex64;

use super::fast_phase;
use super::majorant::Majorant;
use super::terms::Terms;
use crate::quadrature::Mesh;

/// A bound needs only some of the nodes that quadrature needs.
const NODES_PER_STOP: usize = 2;

/// The end of a stretch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stop {
    /// Its place among the points of the [`Terms`].
    pub(super) point: usize,
    /// The stop at which the stretch starts.
    pub(super) previous: usize,
    pub(super) time: f64,
    /// x for T = 1.
    pub(super) phase: Complex64,
}

/// A chain of stops along the whole path, from t = 0, and then one branch to each wanted time.
#[derive(Debug)]
pub(super) struct Course {
    pub(super) stops: Vec<Stop>,
    /// The length of the chain.
    chain: usize,
}

impl Course {
    pub(super) fn new(mesh: &Mesh, times: &[f64], terms: &Terms) -> Self {
        let (nodes, phases) =
            (mesh.nodes(), mesh.integrate(&terms.eigenvalues[..mesh.nodes().len()]).at_nodes());
        let mut stops = Vec::with_capacity(nodes.len() / NODES_PER_STOP + 2 + times.len());
        stops.push(Stop { point: terms.start(), previous: 0, time: 0.0, phase: Complex64::ZERO });
        for (previous, point) in (0..nodes.len()).step_by(NODES_PER_STOP).enumerate() {
            stops.push(Stop {
                point,
                previous,
                time: nodes[point],
                phase: fast_phase(phases[point]),
            });
        }
        let chain = stops.len();
        for (index, (&time, &phase)) in times.iter().zip(&terms.phases).enumerate() {
            let previous = stops[..chain].partition_point(|stop| stop.time < time) - 1;
            stops.push(Stop {
                point: terms.point(index),
                previous,
                time,
                phase: fast_phase(phase),
            });
        }
        Self { stops, chain }
    }

    /// The stop at the wanted time with this index.
    pub(super) fn stop_at(&self, time: usize) -> usize {
        self.chain + time
    }

    /// The majorant at each wanted time, given the `weights` of the stretch before each stop.
    #[inline(always)]
    pub(super) fn majorants(
        &self,
        first: Majorant,
        weights: impl Fn(usize) -> [f64; 2],
    ) -> Vec<Majorant> {
        let (mut majorant, mut passed) = (first, 1);
        let at_time = |stop: usize| {
            let due = self.stops[stop].previous + 1;
            majorant = (passed..due).fold(majorant, |so_far, stop| so_far.after(weights(stop)));
            passed = due;
            majorant.after(weights(stop))
        };
        (self.chain..self.stops.len()).map(at_time).collect()
    }

    /// A point close to a stop but not too close, and the distance in x to it.
    pub(super) fn neighbour(&self, stop: usize) -> (usize, f64) {
        let Stop { previous, phase, .. } = self.stops[stop];
        let other = self.stops[if previous + 2 < self.chain { previous + 2 } else { previous - 1 }];
        (other.point, (other.phase - phase).norm())
    }
}
