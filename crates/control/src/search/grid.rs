//! The times at which the search looks at a path, and the controls at those times.

use epicycle_numerics::number::{LANES, Lanes};
use epicycle_numerics::quadrature::gauss_legendre;
use nalgebra::{DMatrix, DVector};

use super::collocation::STAGES;
use super::freedom::Freedom;

/// Steps in t/t_f with their Gauss nodes. They fill whole blocks of lanes.
pub(super) struct Grid {
    pub(super) widths: Vec<f64>,
    /// 0, the nodes, and 1.
    pub(super) times: Vec<f64>,
    /// For the mean over time.
    pub(super) weights: Vec<f64>,
    /// For each dial, a row for each time and a column for each unknown.
    shapes: Vec<DMatrix<f64>>,
    /// The same with the weights, by block, stage and unknown.
    pub(super) weighted_shapes: Vec<Vec<Lanes>>,
}

impl Grid {
    pub(super) fn new(mut edges: Vec<f64>, freedoms: &[Freedom]) -> Self {
        // The spare lanes halve the longest steps.
        while !(edges.len() - 1).is_multiple_of(LANES) {
            let width = |step: &usize| edges[step + 1] - edges[*step];
            let longest =
                (0..edges.len() - 1).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            edges.insert(longest + 1, edges[longest].midpoint(edges[longest + 1]));
        }
        let widths: Vec<f64> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let nodes = edges.iter().zip(&widths).flat_map(|(start, width)| {
            gauss_legendre(STAGES)
                .iter()
                .map(move |(x, weight)| (start + width * x, width * weight))
        });
        let (times, weights): (Vec<f64>, Vec<f64>) =
            [(0.0, 0.0)].into_iter().chain(nodes).chain([(1.0, 0.0)]).unzip();
        let shapes = Vec::from_iter(freedoms.iter().map(|freedom| freedom.shapes(&times)));
        let in_lanes = |shapes: &DMatrix<f64>| {
            let lanes = |index: usize| {
                let (slot, unknown) = (index / shapes.ncols(), index % shapes.ncols());
                let node = |lane| Self::node(slot / STAGES, slot % STAGES, lane);
                Lanes::from_fn(|lane| shapes[(node(lane), unknown)] * weights[node(lane)])
            };
            (0..widths.len() / LANES * STAGES * shapes.ncols()).map(lanes).collect()
        };
        Self {
            weighted_shapes: shapes.iter().map(in_lanes).collect(),
            widths,
            times,
            weights,
            shapes,
        }
    }

    /// The place among the times.
    #[inline(always)]
    pub(super) fn node(block: usize, stage: usize, lane: usize) -> usize {
        1 + (block * LANES + lane) * STAGES + stage
    }

    /// The number of unknowns.
    pub(super) fn dimension(&self) -> usize {
        self.unknowns(self.shapes.len()).start
    }

    /// Those of one dial.
    pub(super) fn unknowns(&self, dial: usize) -> std::ops::Range<usize> {
        let start = self.shapes[..dial].iter().map(DMatrix::ncols).sum();
        start..start + self.shapes.get(dial).map_or(0, DMatrix::ncols)
    }

    /// Each control at the times, in units of its amplitude.
    pub(super) fn fields(&self, unknowns: &DVector<f64>) -> Vec<Vec<f64>> {
        let field = |(dial, shapes): (usize, &DMatrix<f64>)| {
            (shapes * unknowns.rows_range(self.unknowns(dial))).data.into()
        };
        self.shapes.iter().enumerate().map(field).collect()
    }

    /// Turns the derivatives of a sum by each field at each time into those by the unknowns.
    pub(super) fn chain(&self, slopes: &DMatrix<f64>) -> DVector<f64> {
        let parts = self
            .shapes
            .iter()
            .zip(slopes.column_iter())
            .map(|(shapes, slopes)| shapes.tr_mul(&slopes));
        Vec::from_iter(parts.flat_map(|part| Vec::from(part.data))).into()
    }

    /// Does the same for second derivatives, with a column for each pair of fields.
    pub(super) fn chain_twice(&self, curvatures: &DMatrix<f64>) -> DMatrix<f64> {
        let (mut result, dials) =
            (DMatrix::zeros(self.dimension(), self.dimension()), self.shapes.len());
        for (first, second) in
            (0..dials).flat_map(|first| (0..=first).map(move |second| (first, second)))
        {
            let mut weighted = self.shapes[second].clone();
            for mut column in weighted.column_iter_mut() {
                column.component_mul_assign(&curvatures.column(first * dials + second));
            }
            let block = self.shapes[first].transpose() * weighted;
            result.view_range_mut(self.unknowns(first), self.unknowns(second)).copy_from(&block);
        }
        result.fill_upper_triangle_with_lower_triangle();
        result
    }
}
