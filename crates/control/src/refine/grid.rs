//! The times at which the search looks at a loop, and the basis at those times.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::gauss::GAUSS;
use crate::Basis;

/// Steps in t/t_f, each with the nodes of [`GAUSS`].
pub(super) struct Grid {
    pub(super) widths: Vec<f64>,
    pub(super) times: Vec<f64>,
    /// For the mean over time.
    pub(super) weights: Vec<f64>,
    /// A row for each node and a column for each function, for Δ_c and for g_c.
    functions: [DMatrix<f64>; 2],
}

impl Grid {
    pub(super) fn new(edges: &[f64], basis: &Basis) -> Self {
        let widths: Vec<f64> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let steps = edges.iter().zip(&widths);
        let times: Vec<f64> =
            steps.flat_map(|(start, width)| GAUSS.nodes.map(|x| start + width * x)).collect();
        let weights = widths.iter().flat_map(|width| GAUSS.weights.map(|w| width * w)).collect();
        let values = times.iter().flat_map(|&time| basis.at(time));
        let all = DMatrix::from_row_iterator(times.len(), basis.len(), values);
        let (delta, g) = all.columns_range_pair(..basis.delta_len(), basis.delta_len()..);
        Self { widths, times, weights, functions: [delta.into(), g.into()] }
    }

    /// The number of coefficients.
    pub(super) fn dimension(&self) -> usize {
        self.functions[0].ncols() + self.functions[1].ncols()
    }

    /// The place of the first coefficient of Δ_c or of g_c.
    fn offset(&self, field: usize) -> usize {
        field * self.functions[0].ncols()
    }

    /// Δ_c + ig_c at the nodes.
    pub(super) fn fields(&self, coefficients: &DVector<f64>) -> Vec<Complex64> {
        let [delta, g] = [0, 1].map(|field| {
            let functions = &self.functions[field];
            functions * coefficients.rows(self.offset(field), functions.ncols())
        });
        delta.iter().zip(&g).map(|(&delta, &g)| Complex64::new(delta, g)).collect()
    }

    /// Turns derivatives by Δ_c and by g_c at each node into derivatives by the coefficients, with
    /// a column for each quantity.
    pub(super) fn chain(&self, derivatives: &[DMatrix<f64>; 2]) -> DMatrix<f64> {
        let mut result = DMatrix::zeros(self.dimension(), derivatives[0].ncols());
        for (field, functions) in self.functions.iter().enumerate() {
            let mut rows = result.rows_mut(self.offset(field), functions.ncols());
            functions.tr_mul_to(&derivatives[field], &mut rows);
        }
        result
    }

    /// Does the same for the second derivatives of a sum over the nodes: by Δ_c twice, by both
    /// fields, and by g_c twice.
    pub(super) fn chain_twice(&self, derivatives: &DMatrix<f64>) -> DMatrix<f64> {
        let mut result = DMatrix::zeros(self.dimension(), self.dimension());
        for (first, second) in [(0, 0), (1, 0), (1, 1)] {
            let mut weighted = self.functions[second].clone();
            for mut column in weighted.column_iter_mut() {
                column.component_mul_assign(&derivatives.column(first + second));
            }
            let block = self.functions[first].transpose() * weighted;
            let corner = (self.offset(first), self.offset(second));
            result.view_mut(corner, block.shape()).copy_from(&block);
        }
        result.fill_upper_triangle_with_lower_triangle();
        result
    }
}
