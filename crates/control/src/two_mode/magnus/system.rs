//! The linear equations Mx = y of each step.

use std::f64::consts::SQRT_2;

use epicycle_dynamics::two_mode::Control;
use epicycle_numerics::Error;
use nalgebra::{DMatrix, DVector};

use super::picture::Picture;
use super::pseudo_inverse::pseudo_inverse;
use super::terms::Z;
use crate::two_mode::Basis;

/// A singular value below this fraction of the size of M's integrands is taken for round-off.
const RANK_THRESHOLD: f64 = 1e-10;

/// Which of the twelve equations to solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Rows {
    /// The four for the transitions from the gain mode to the lossy one.
    #[default]
    Bad,
    /// All, as the paper does.
    All,
}

/// The result of the paper's method.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MagnusDesign {
    /// The sum of the corrections of all steps.
    pub control: Control,
    /// The number of steps. It is less than was asked for if the next one diverged, with fields
    /// beyond a hundred times the size of the loop.
    pub order: usize,
    /// How many real equations each step has.
    pub equations: usize,
    /// The rank of their matrix M, as far as `f64` can tell.
    pub rank: usize,
    /// The largest ‖Mx − y‖/‖y‖ of a step. It is round-off if the equations can be met.
    pub residual: f64,
}

/// M, and the size that its largest entry could have without cancellation.
pub(super) fn stacked_matrix(
    pictures: &[Picture; 2],
    basis: &Basis,
) -> Result<(DMatrix<f64>, f64), Error> {
    let halves = pictures.each_ref().map(|picture| picture.control_matrix(basis));
    let matrix = DMatrix::from_fn(12, basis.len(), |row, j| halves[row / 6].0[(row % 6, j)]);
    let size = halves[0].1 + halves[1].1;
    if !(size.is_finite() && matrix.iter().all(|entry| entry.is_finite())) {
        return Err(Error::new(
            "the Magnus method cannot serve so slow a loop: e^(2 Im Λ) passes the range of f64",
        ));
    }
    Ok((matrix, size))
}

/// The chosen equations, solved by least squares.
///
/// The rows keep their sizes, although these differ by e^(2 Im Λ). Some vanish by symmetry, and
/// scaling those up would turn round-off into equations.
pub(super) struct System<'a> {
    pub(super) pictures: [Picture<'a>; 2],
    basis: &'a Basis,
    /// The place of each among the twelve, and its divisor.
    rows: Vec<(usize, f64)>,
    matrix: DMatrix<f64>,
    pseudo_inverse: DMatrix<f64>,
    rank: usize,
}

impl<'a> System<'a> {
    pub(super) fn new(
        pictures: [Picture<'a>; 2],
        basis: &'a Basis,
        choice: Rows,
    ) -> Result<Self, Error> {
        let (whole, size) = stacked_matrix(&pictures, basis)?;
        let component = |row: usize| row % 6 / 2;
        let is_chosen =
            |&row: &usize| choice == Rows::All || component(row) == pictures[row / 6].bad;
        // With √2 the sum of squares is that of the paper's σx, σy and σz components.
        let divisor = |row: usize| if component(row) == Z { size } else { SQRT_2 * size };
        let rows: Vec<_> = (0..12).filter(is_chosen).map(|row| (row, divisor(row))).collect();
        let matrix =
            DMatrix::from_fn(rows.len(), basis.len(), |i, j| whole[(rows[i].0, j)] / rows[i].1);
        let (pseudo_inverse, rank) = pseudo_inverse(&matrix, RANK_THRESHOLD)?;
        Ok(Self { pictures, basis, rows, matrix, pseudo_inverse, rank })
    }

    /// Takes `order` steps, or as many as keep the fields within `peak_limit`·Γ.
    pub(super) fn solve(&self, order: usize, peak_limit: f64, gamma: f64) -> MagnusDesign {
        let mut coefficients = DVector::zeros(self.basis.len());
        let (mut steps, mut residual) = (0, 0f64);
        while steps < order {
            let control = self.basis.control(coefficients.as_slice(), 1.0);
            let all = self.pictures.each_ref().map(|picture| picture.spurious(&control, steps + 1));
            let chosen = self.rows.iter().map(|&(row, divisor)| all.as_flattened()[row] / divisor);
            let spurious = DVector::from_iterator(self.rows.len(), chosen);
            let correction = &self.pseudo_inverse * &spurious;
            let next = &coefficients + &correction;
            if !next.norm().is_finite()
                || self.basis.control(next.as_slice(), 1.0).peak() > peak_limit
            {
                break;
            }
            let missed = (&self.matrix * correction - &spurious).norm();
            residual = residual.max(missed / spurious.norm().max(f64::MIN_POSITIVE));
            (coefficients, steps) = (next, steps + 1);
        }
        MagnusDesign {
            control: self.basis.control(coefficients.as_slice(), gamma),
            order: steps,
            equations: self.rows.len(),
            rank: self.rank,
            // With no step, all of y is left.
            residual: if steps == 0 { 1.0 } else { residual },
        }
    }
}
