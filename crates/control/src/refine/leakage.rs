//! The flow of a corrected loop in f64, with its derivatives by the fields.
//!
//! In the eigenbasis of σy the amplitudes obey u′ = −iPw and w′ = −iQu, with P = −Δ + i(g − 1/2) and
//! Q = P̄ − i. The control adds Δ_c + ig_c to P. The eigenmodes have u/w = ±P/λ.

use epicycle_dynamics::two_mode::{Mode, Path};
use epicycle_numerics::Error;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::gauss::{GAUSS, STAGES, Stages};
use super::grid::Grid;

const I: Complex64 = Complex64::I;

/// Two orientations, two starting modes, and the real and imaginary part.
pub(super) const RESIDUALS: usize = 8;

/// The bare loop in one orientation, on a grid.
pub(super) struct SampledPath {
    /// P at the nodes. It is 0 at the upper exceptional point and −i at the lower one.
    pub(super) positions: Vec<Complex64>,
    duration: f64,
    /// u/w of the mode in which the energy should end. Both ends have the same two modes.
    target: Complex64,
}

/// The amplitudes that end in the wrong mode, scaled so that their squares add up to ε̄.
pub(super) struct Leakage {
    pub(super) residuals: DVector<f64>,
    /// By Δ_c and by g_c, with a row for each node and a column for each residual.
    pub(super) derivatives: [DMatrix<f64>; 2],
}

impl SampledPath {
    pub(super) fn new(path: &Path, target: Mode, grid: &Grid) -> Result<Self, Error> {
        let position = |point: &epicycle_dynamics::two_mode::Point| {
            Complex64::new(-point.delta, point.g - 0.5)
        };
        let end = path.points(&[1.0])?[0];
        let sign = if target == Mode::Plus { 1.0 } else { -1.0 };
        Ok(Self {
            positions: path.points(&grid.times)?.iter().map(position).collect(),
            duration: path.duration(),
            target: sign * position(&end) / end.lambda,
        })
    }

    /// The ratio ρ of the wrong mode to the right one after a start at u/w = `start`, and its
    /// derivatives by Δ_c and g_c at each node.
    ///
    /// δρ is proportional to wδu − uδw, which grows by −i(w²δP − u²δQ)dt. So the solution is its own
    /// adjoint, and no pass backwards in time is needed.
    fn ratio(
        &self,
        grid: &Grid,
        fields: &[Complex64],
        start: Complex64,
    ) -> (Complex64, Vec<[Complex64; 2]>) {
        let mut state = [start, Complex64::ONE];
        let mut derivatives = Vec::with_capacity(fields.len());
        let mut shrinkages = Vec::with_capacity(grid.widths.len());
        for (step, width) in grid.widths.iter().enumerate() {
            let p: Stages = std::array::from_fn(|k| {
                self.positions[step * STAGES + k] + fields[step * STAGES + k]
            });
            let rate = -I * (width * self.duration);
            let [u, w] =
                GAUSS.step(&p.map(|p| rate * p), &p.map(|p| rate * (p.conj() - I)), &mut state);
            let squares = u.iter().zip(w).map(|(u, w)| (u * u, w * w));
            derivatives.extend(squares.map(|(uu, ww)| [I * (uu - ww), uu + ww]));
            let shrinkage = 1.0 / (state[0].norm_sqr() + state[1].norm_sqr());
            state = state.map(|amplitude| amplitude * shrinkage.sqrt());
            shrinkages.push(shrinkage);
        }
        let (right, wrong) = (state[0] + self.target * state[1], state[0] - self.target * state[1]);
        let mut factor = 2.0 * self.duration * self.target / (right * right);
        let steps = derivatives.chunks_mut(STAGES).zip(grid.weights.chunks(STAGES));
        for ((derivatives, weights), shrinkage) in steps.zip(shrinkages).rev() {
            // Early times weigh nothing on a slow loop, and subnormal numbers are slow.
            factor *= if factor.l1_norm() < 1e-100 { 0.0 } else { shrinkage };
            for (pair, weight) in derivatives.iter_mut().zip(weights) {
                *pair = pair.map(|derivative| derivative * factor * weight);
            }
        }
        (wrong / right, derivatives)
    }
}

impl Leakage {
    /// Under the fields Δ_c + ig_c at the nodes.
    pub(super) fn new(paths: &[SampledPath; 2], grid: &Grid, fields: &[Complex64]) -> Self {
        let mut residuals = DVector::zeros(RESIDUALS);
        let mut derivatives = [0, 1].map(|_| DMatrix::zeros(fields.len(), RESIDUALS));
        let starts = paths.iter().flat_map(|path| [1.0, -1.0].map(|sign| (path, sign)));
        for (index, (path, sign)) in starts.enumerate() {
            let (ratio, slopes) = path.ratio(grid, fields, sign * path.target);
            // The wrong mode's share is |ρ|²/(1 + |ρ|²), and ε̄ is the mean of four.
            let right_share = 1.0 / (1.0 + ratio.norm_sqr());
            let scale = right_share.sqrt() / 2.0;
            let (real, imaginary) = (2 * index, 2 * index + 1);
            (residuals[real], residuals[imaginary]) = (scale * ratio.re, scale * ratio.im);
            for (node, slopes) in slopes.iter().enumerate() {
                for (matrix, slope) in derivatives.iter_mut().zip(slopes) {
                    let change =
                        scale * (slope - ratio * (right_share * (ratio.conj() * slope).re));
                    (matrix[(node, real)], matrix[(node, imaginary)]) = (change.re, change.im);
                }
            }
        }
        Self { residuals, derivatives }
    }
}
