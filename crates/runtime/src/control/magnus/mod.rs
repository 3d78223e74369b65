//! The paper's method: cancel the transitions from the gain mode to the lossy one on average, order
//! by order in the Magnus expansion.

mod picture;
mod terms;

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::{Basis, Designer, ORIENTATIONS};
use crate::quadrature::Mesh;
use crate::{Control, Error};
use picture::Picture;

const ORDER_LIMIT: usize = 16;
const PANEL_LIMIT: usize = 10_000;
/// The radians of the fastest oscillation that one panel resolves.
const PANEL_ANGLE: f64 = 16.0;
/// A singular value of the scaled M below this is round-off.
const RANK_THRESHOLD: f64 = 1e-10;
/// Fields beyond this many times the size of the loop are no correction, and slow to integrate.
const DIVERGENT: f64 = 100.0;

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
    /// How many real equations each step has.
    pub equations: usize,
    /// The rank of their matrix M.
    pub rank: usize,
    /// The largest ‖Mx − y‖/‖y‖ of a step. It is round-off if the equations can be met.
    pub residual: f64,
}

impl Designer<'_> {
    /// The paper's correction through `order`, from 1 to 16.
    ///
    /// Nothing bounds its fields or makes it an improvement: see what [`assess`](Self::assess)
    /// says. Fails if the expansion overflows or diverges outright.
    pub fn magnus(&self, basis: &Basis, order: usize, rows: Rows) -> Result<MagnusDesign, Error> {
        if !(1..=ORDER_LIMIT).contains(&order) {
            return Err(Error::new(format!(
                "the order must be from 1 to {ORDER_LIMIT}, not {order}"
            )));
        }
        let mesh = self.magnus_mesh(basis, order)?;
        let system = System::new(self.pictures(&mesh)?, basis, rows)?;
        let (coefficients, residual) = system.solve(order, DIVERGENT * self.reach()?)?;
        Ok(MagnusDesign {
            control: basis.control(coefficients.as_slice(), self.source.gamma()),
            equations: system.rows.len(),
            rank: system.rank,
            residual,
        })
    }

    /// The paper's 12×N matrix M, as rows: ∫W_I dt for each function of the basis at the amplitude Γ.
    ///
    /// The rows are the real and imaginary parts of the σz, σ₊ and σ₋ components, forwards and then
    /// in reverse. The columns follow the arguments of [`Basis::new`].
    pub fn control_matrix(&self, basis: &Basis) -> Result<Vec<Vec<f64>>, Error> {
        let mesh = self.magnus_mesh(basis, 1)?;
        let (matrix, _) = stacked_matrix(&self.pictures(&mesh)?, basis)?;
        Ok(matrix.row_iter().map(|row| row.iter().copied().collect()).collect())
    }

    fn magnus_mesh(&self, basis: &Basis, order: usize) -> Result<Mesh, Error> {
        let frequency = 2.0 * self.reach()? * self.duration() + TAU * basis.highest() as f64;
        Ok(Mesh::new(self.panel_edges(order as f64 * frequency / PANEL_ANGLE, 1.0, PANEL_LIMIT)?))
    }

    fn pictures<'m>(&self, mesh: &'m Mesh) -> Result<[Picture<'m>; 2], Error> {
        let [forward, reversed] =
            ORIENTATIONS.map(|way| Picture::new(self.bare.path(way), self.bare.target(way), mesh));
        Ok([forward?, reversed?])
    }
}

/// M, and the size that each of its rows could have without cancellation.
fn stacked_matrix(
    pictures: &[Picture; 2],
    basis: &Basis,
) -> Result<(DMatrix<f64>, Vec<f64>), Error> {
    let halves = pictures.each_ref().map(|picture| picture.control_matrix(basis));
    let matrix = DMatrix::from_fn(12, basis.len(), |row, j| halves[row / 6].0[(row % 6, j)]);
    let sizes: Vec<f64> = (0..12).map(|row| halves[row / 6].1[row % 6 / 2]).collect();
    if !matrix.iter().chain(&sizes).all(|entry| entry.is_finite()) {
        return Err(overflow());
    }
    Ok((matrix, sizes))
}

fn overflow() -> Error {
    Error::new("the Magnus terms of this loop pass the range of f64: shorten it or lower the order")
}

/// The equations Mx = y that are solved.
///
/// Rows differ in size by e^(2 Im Λ), so each is divided by the size it could have. Dividing by the
/// size it has would turn the round-off of rows that vanish by symmetry into equations.
struct System<'a> {
    pictures: [Picture<'a>; 2],
    basis: &'a Basis,
    /// The place of each among the twelve, and its divisor.
    rows: Vec<(usize, f64)>,
    matrix: DMatrix<f64>,
    pseudo_inverse: DMatrix<f64>,
    rank: usize,
}

impl<'a> System<'a> {
    fn new(pictures: [Picture<'a>; 2], basis: &'a Basis, choice: Rows) -> Result<Self, Error> {
        let (whole, sizes) = stacked_matrix(&pictures, basis)?;
        let is_chosen = |row: usize| choice == Rows::All || row % 6 / 2 == pictures[row / 6].bad;
        let rows: Vec<_> = sizes.into_iter().enumerate().filter(|row| is_chosen(row.0)).collect();
        let matrix =
            DMatrix::from_fn(rows.len(), basis.len(), |i, j| whole[(rows[i].0, j)] / rows[i].1);
        let svd = matrix.clone().svd(true, true);
        let rank = svd.rank(RANK_THRESHOLD);
        let pseudo_inverse = svd.pseudo_inverse(RANK_THRESHOLD).map_err(Error::new)?;
        Ok(Self { pictures, basis, rows, matrix, pseudo_inverse, rank })
    }

    /// The coefficients after `order` steps, and the largest relative residual of a step.
    fn solve(&self, order: usize, peak_limit: f64) -> Result<(DVector<f64>, f64), Error> {
        let (mut coefficients, mut residual) = (DVector::zeros(self.basis.len()), 0f64);
        let mut control = Control::default();
        for step in 1..=order {
            let all = self.pictures.each_ref().map(|picture| picture.spurious(&control, step));
            let chosen = self.rows.iter().map(|&(row, size)| all.as_flattened()[row] / size);
            let spurious = DVector::from_iterator(self.rows.len(), chosen);
            if !spurious.norm().is_finite() {
                return Err(overflow());
            }
            let correction = &self.pseudo_inverse * &spurious;
            let missed = (&self.matrix * &correction - &spurious).norm();
            residual = residual.max(missed / spurious.norm().max(f64::MIN_POSITIVE));
            coefficients += correction;
            control = self.basis.control(coefficients.as_slice(), 1.0);
            if control.peak() > peak_limit {
                return Err(Error::new(format!(
                    "the Magnus correction does not help on this loop: it diverges at order {step}, \
                     with fields of {:.1e} Γ; try a lower order or the method `refine`",
                    control.peak()
                )));
            }
        }
        Ok((coefficients, residual))
    }
}

#[cfg(test)]
mod tests;
