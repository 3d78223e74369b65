//! The terms of the closed form at T = 1. One of order n scales as 1/Tⁿ.

use epicycle_kernel::{Column, Input, Kernel};
use epicycle_numerics::quadrature::{Mesh, largest};
use num_complex::Complex64;

use crate::two_mode::Path;

/// Integration divides a Chebyshev coefficient by twice its degree. The usual estimate does not
/// count on that, for fear of round-off, but here the round-off of Λ covers that of the rest.
const TAIL_SHRINKAGE: f64 = 16.0;

/// The terms at some points: the nodes of a mesh, then t = 0, then the times that were asked for.
#[derive(Debug)]
pub(super) struct Terms {
    nodes: usize,
    points: usize,
    /// The outputs of the kernel, one after the other.
    values: Vec<Complex64>,
    /// The outputs p₁, p₂, … and q₁, q₂, …
    outputs: Vec<[usize; 2]>,
    /// For the orders 1, 3, 5, …, the secular integral at each time, and its error.
    secular: Vec<(Vec<Complex64>, f64)>,
    /// For the orders 0, 2, 4, …, the largest first omitted term along the path.
    residuals: Vec<f64>,
    /// The relative error of the path's own values.
    noise: f64,
    /// λ at the points.
    pub(super) eigenvalues: Vec<Complex64>,
    /// Λ at the times.
    pub(super) phases: Vec<Complex64>,
}

impl Terms {
    /// The `kernel` lists the terms of each kind by rising order.
    pub(super) fn new(path: &Path, mesh: &Mesh, times: &[f64], kernel: &Kernel) -> Self {
        let all = [mesh.nodes(), &[0.0], times].concat();
        let (nodes, points) = (mesh.nodes().len(), all.len());
        let [p, q, densities] = ["p", "q", "density"].map(|prefix| {
            let names = kernel.outputs().iter().enumerate();
            names.filter(move |(_, name)| name.starts_with(prefix)).map(|(output, _)| output)
        });
        let outputs: Vec<_> = p.zip(q).map(<[usize; 2]>::from).collect();

        let jets = path.jets(&all, outputs.len(), 1.0);
        let column = |input: &Input| match *input {
            Input::Slow { derivative, .. } => Column::Each(&jets.derivatives[derivative]),
            _ => Column::Same(f64::NAN.into()),
        };
        let inputs: Vec<_> = kernel.inputs().iter().map(column).collect();
        let mut values = vec![Complex64::ZERO; kernel.outputs().len() * points];
        kernel.evaluate_batch(&inputs, &mut values.chunks_mut(points).collect::<Vec<_>>());

        // The densities of odd order vanish.
        let secular = densities.step_by(2).map(|output| {
            let pairs = values[output * points..][..nodes].iter().zip(&jets.eigenvalues);
            let integrand: Vec<_> =
                pairs.map(|(density, &lambda)| density * fast_phase(lambda)).collect();
            let integral = mesh.integrate(&integrand);
            (integral.at(times), integral.error() / TAIL_SHRINKAGE)
        });
        let secular = secular.collect();
        let needed = mesh.nodes().partition_point(|node| Some(node) < times.last()) + 1;
        let residuals = outputs
            .iter()
            .step_by(2)
            .map(|&[p, _]| largest(&values[p * points..][..needed]))
            .collect();
        let (phases, eigenvalues) = (path.phase().at(times), jets.eigenvalues);
        let noise = path.phase_error().max(f64::EPSILON);
        Self { nodes, points, values, outputs, secular, residuals, noise, eigenvalues, phases }
    }

    /// The point at t = 0.
    pub(super) fn start(&self) -> usize {
        self.nodes
    }

    /// The point at the time with this index.
    pub(super) fn point(&self, time: usize) -> usize {
        self.nodes + 1 + time
    }

    pub(super) fn highest_order(&self) -> usize {
        self.outputs.len()
    }

    /// The orders whose error can be estimated. After an odd one the next term may vanish along the
    /// whole path, as it does for constant v.
    pub(super) fn even_orders(&self) -> impl Iterator<Item = usize> {
        (0..self.outputs.len()).step_by(2)
    }

    /// p_`order` at the points. q_`order` is as large.
    pub(super) fn p(&self, order: usize) -> &[Complex64] {
        &self.values[self.outputs[order - 1][0] * self.points..][..self.points]
    }

    /// p and q through `order`.
    pub(super) fn mixing(&self, point: usize, order: usize, duration: f64) -> [Complex64; 2] {
        let slowness = 1.0 / duration;
        [0, 1].map(|which| {
            let terms = self.outputs[..order]
                .iter()
                .map(|pair| self.values[pair[which] * self.points + point]);
            terms.rfold(Complex64::ZERO, |sum, term| (sum + term) * slowness)
        })
    }

    /// ∫v(p + q)/2 dx through `order`, and its error of quadrature.
    pub(super) fn secular(&self, time: usize, order: usize, duration: f64) -> (Complex64, f64) {
        let (square, terms) = (1.0 / (duration * duration), &self.secular[..order.div_ceil(2)]);
        let (sum, error) = terms.iter().rfold((Complex64::ZERO, 0.0), |(sum, error), term| {
            (sum * square + term.0[time], error * square + term.1)
        });
        (sum / duration, error / duration)
    }

    /// The round-off in p at T = 1. It is relative to the largest v, which may vanish at the point,
    /// and grows close to an exceptional point.
    pub(super) fn rounding(&self, point: usize) -> f64 {
        let cancellation = 1.0 / self.eigenvalues[point].norm_sqr();
        4.0 * self.noise * (self.residuals[0] + self.p(1)[point].l1_norm() * cancellation)
    }

    pub(super) fn order_of_least_residual(&self, duration: f64) -> usize {
        let scales = std::iter::successors(Some(1.0), |scale| Some(scale / (duration * duration)));
        let sizes = self.residuals.iter().zip(scales).map(|(residual, scale)| residual * scale);
        self.even_orders()
            .zip(sizes)
            .min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .map_or(0, |best| best.0)
    }

    /// The largest |v| at T = 1.
    pub(super) fn largest_coupling(&self) -> f64 {
        self.residuals[0]
    }

    /// The first secular term that `order` leaves out, at T = 1, if the kernel has it.
    pub(super) fn omitted_secular(&self, time: usize, order: usize) -> Option<Complex64> {
        self.secular.get(order / 2).map(|term| term.0[time])
    }
}

/// x = 2iΛ.
pub(super) fn fast_phase(phase: Complex64) -> Complex64 {
    Complex64::new(-2.0 * phase.im, 2.0 * phase.re)
}
