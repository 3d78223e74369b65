//! The paper's method: cancel the transitions from the gain mode to the lossy one on average, order
//! by order in the Magnus expansion.

mod picture;
mod pseudo_inverse;
mod system;
mod terms;

use std::f64::consts::TAU;

use epicycle_dynamics::Orientation;
use epicycle_numerics::Error;
use epicycle_numerics::quadrature::Mesh;

use super::{Basis, Designer};
use crate::steps::step_edges;
use picture::Picture;

pub use system::{MagnusDesign, Rows};
use system::{System, stacked_matrix};

const ORDER_LIMIT: usize = 16;
const PANEL_LIMIT: usize = 10_000;
/// The radians of the fastest oscillation that one panel resolves.
const PANEL_ANGLE: f64 = 16.0;
/// Fields beyond this many times the size of the loop are no correction, and slow to integrate.
const DIVERGENT: f64 = 100.0;

impl Designer<'_> {
    /// The paper's correction through `order`, from 1 to 16.
    ///
    /// Nothing bounds its fields or makes it an improvement: see what [`assess`](Self::assess)
    /// says. Fails if the loop is so slow that M overflows.
    pub fn magnus(&self, basis: &Basis, order: usize, rows: Rows) -> Result<MagnusDesign, Error> {
        if !(1..=ORDER_LIMIT).contains(&order) {
            return Err(Error::new(format!(
                "the order must be from 1 to {ORDER_LIMIT}, not {order}"
            )));
        }
        let mesh = self.magnus_mesh(basis, order)?;
        let system = System::new(self.pictures(&mesh)?, basis, rows)?;
        Ok(system.solve(order, DIVERGENT * self.largest_distance()?, self.source.gamma()))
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

    /// The largest distance of the loop from an exceptional point, which bounds |λ|.
    fn largest_distance(&self) -> Result<f64, Error> {
        let path = self.bare.path(Orientation::Forward);
        let points = path.points(path.mesh().nodes())?;
        Ok(points.iter().map(|point| point.delta.hypot(point.g.abs() + 0.5)).fold(0.0, f64::max))
    }

    /// Splits each panel that resolves the loop in both orientations into parts, so that
    /// none is wider than 1/`density`.
    fn panel_edges(&self, density: f64) -> Result<Vec<f64>, Error> {
        let mut coarse = Orientation::BOTH.map(|way| self.bare.path(way).mesh().edges()).concat();
        coarse.sort_by(f64::total_cmp);
        coarse.dedup();
        step_edges(
            &coarse,
            density,
            1.0,
            PANEL_LIMIT as f64,
            "shorten the loop or take fewer harmonics",
        )
    }

    fn magnus_mesh(&self, basis: &Basis, order: usize) -> Result<Mesh, Error> {
        let frequency =
            2.0 * self.largest_distance()? * self.duration() + TAU * basis.highest() as f64;
        Ok(Mesh::new(self.panel_edges(order as f64 * frequency / PANEL_ANGLE)?))
    }

    fn pictures<'m>(&self, mesh: &'m Mesh) -> Result<[Picture<'m>; 2], Error> {
        let [forward, reversed] = Orientation::BOTH
            .map(|way| Picture::new(self.bare.path(way), self.bare.target(way), mesh));
        Ok([forward?, reversed?])
    }
}

#[cfg(test)]
mod tests;
