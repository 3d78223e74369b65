//! What keeps the search below the bound on the fields and away from the exceptional points.

use std::f64::consts::PI;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::grid::Grid;
use super::leakage::SampledPath;

/// The time average of −ln(1 − |W|²/bound²), and of −ln(1 − clearance²/distance²) for both points and
/// orientations. It is infinite for fields that are not allowed.
pub(super) struct Barrier {
    /// The bound at the nodes, over the bound at all times.
    sampled_bound: f64,
    bound: f64,
    clearance: f64,
    /// The bare path as seen from each point in each orientation, with its winding.
    views: Vec<(Vec<Complex64>, Option<i32>)>,
}

impl Barrier {
    pub(super) fn new(
        paths: &[SampledPath; 2],
        grid: &Grid,
        highest_harmonic: usize,
        bound: f64,
        clearance: f64,
    ) -> Self {
        // Within d of its peak, a trigonometric polynomial of degree K keeps cos(2πKd) of it
        // (M. Riesz), and no time is further than half a gap from a node.
        let gap = grid.times.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        let sampled_bound = (PI * highest_harmonic as f64 * gap).cos();
        let view = |path: &SampledPath, point: Complex64| {
            let path: Vec<_> = path.positions.iter().map(|position| position - point).collect();
            let winding = winding(path.iter().copied(), clearance);
            (path, winding)
        };
        let points = [Complex64::ZERO, -Complex64::I];
        let views = paths.iter().flat_map(|path| points.map(|point| view(path, point)));
        Self { sampled_bound, bound, clearance, views: views.collect() }
    }

    /// For the fields Δ_c + ig_c at the nodes, in units of the bound.
    pub(super) fn value(&self, grid: &Grid, fields: &[Complex64]) -> f64 {
        let mut slacks: Vec<f64> = fields
            .iter()
            .map(|field| 1.0 - field.norm_sqr() / self.sampled_bound.powi(2))
            .collect();
        for (bare, bare_winding) in &self.views {
            let path =
                bare.iter().zip(fields).map(|(position, field)| position + self.bound * field);
            if winding(path.clone(), self.clearance) != *bare_winding {
                return f64::INFINITY;
            }
            for (slack, position) in slacks.iter_mut().zip(path) {
                *slack *= (1.0 - self.clearance.powi(2) / position.norm_sqr()).max(0.0);
            }
        }
        -slacks.iter().zip(&grid.weights).map(|(s, weight)| weight * s.max(0.0).ln()).sum::<f64>()
    }

    /// The gradient by the coefficients, as one column, and the convex part of the Hessian.
    pub(super) fn derivatives(&self, grid: &Grid, fields: &[Complex64]) -> [DMatrix<f64>; 2] {
        let mut slopes = [0, 1].map(|_| DMatrix::zeros(fields.len(), 1));
        let mut curvatures = DMatrix::zeros(fields.len(), 3);
        for (node, (&field, weight)) in fields.iter().zip(&grid.weights).enumerate() {
            // A function of |z|² has the gradient `slope`·z and the Hessian `slope` + `radial`·zzᵀ.
            let mut add = |z: Complex64, slope: f64, radial: f64| {
                slopes[0][node] += weight * slope * z.re;
                slopes[1][node] += weight * slope * z.im;
                curvatures[(node, 0)] += weight * (slope.max(0.0) + radial * z.re * z.re);
                curvatures[(node, 1)] += weight * radial * z.re * z.im;
                curvatures[(node, 2)] += weight * (slope.max(0.0) + radial * z.im * z.im);
            };
            let slope = 2.0 / (self.sampled_bound.powi(2) - field.norm_sqr());
            add(field, slope, slope * slope);
            for (bare, _) in &self.views {
                let position = bare[node] + self.bound * field;
                let far = 2.0 / position.norm_sqr();
                let near = 2.0 / (position.norm_sqr() - self.clearance.powi(2));
                add(position * self.bound, far - near, near * near - far * far);
            }
        }
        [grid.chain(&slopes), grid.chain_twice(&curvatures)]
    }
}

/// The winding of a closed polygon about 0, or `None` if a side comes closer than ¾ `clearance`.
fn winding(corners: impl Iterator<Item = Complex64> + Clone, clearance: f64) -> Option<i32> {
    let mut winding = 0;
    for (from, to) in corners.clone().zip(corners.cycle().skip(1)) {
        let side = to - from;
        let along = -(from.conj() * side).re / side.norm_sqr().max(f64::MIN_POSITIVE);
        if (from + side * along.clamp(0.0, 1.0)).norm_sqr() < (0.75 * clearance).powi(2) {
            return None;
        }
        let is_anticlockwise = (from.conj() * to).im > 0.0;
        match (from.im > 0.0, to.im > 0.0) {
            (false, true) if is_anticlockwise => winding += 1,
            (true, false) if !is_anticlockwise => winding -= 1,
            _ => {}
        }
    }
    Some(winding)
}
