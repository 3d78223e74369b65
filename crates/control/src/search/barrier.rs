//! What keeps the search within the bounds and away from the exceptional points.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::freedom::Freedom;
use super::grid::Grid;
use super::guards::Guards;
use super::separation::Separation;

/// The time average of −ln(1 − |control|²) and of −ln(1 − clearance²/|discriminant|²), and the mean of −ln of
/// the margins and the guards. It is infinite for controls that are not allowed.
pub(super) struct Barrier<'a> {
    /// The square of the amplitude at the nodes that keeps it within 1 at all times.
    reach: f64,
    /// The dials of each bound on an amplitude.
    groups: Vec<std::ops::Range<usize>>,
    separations: Vec<Separation>,
    guards: Vec<Guards>,
    freedoms: &'a [Freedom],
}

impl<'a> Barrier<'a> {
    pub(super) fn new(
        grid: &Grid,
        freedoms: &'a [Freedom],
        separations: Vec<Separation>,
        guards: Vec<Guards>,
        (highest_harmonic, is_joint): (usize, bool),
    ) -> Self {
        // Within d of its peak, a trigonometric polynomial of degree K keeps cos(2πKd) of it
        // (M. Riesz), and no time is further than half a gap from a node.
        let gap = grid.times.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        let width = if is_joint { freedoms.len() } else { 1 };
        Self {
            reach: (PI * highest_harmonic as f64 * gap).cos().powi(2),
            groups: (0..freedoms.len()).step_by(width).map(|first| first..first + width).collect(),
            separations,
            guards,
            freedoms,
        }
    }

    pub(super) fn value(&self, grid: &Grid, unknowns: &DVector<f64>, fields: &[Vec<f64>]) -> f64 {
        let mut slacks = vec![1.0; grid.times.len()];
        for group in &self.groups {
            for (node, slack) in slacks.iter_mut().enumerate() {
                *slack *= (1.0 - square(&fields[group.clone()], node) / self.reach).max(0.0);
            }
        }
        let mut of_margins: f64 = (0..fields.len())
            .map(|dial| self.margins(grid, unknowns, dial))
            .map(|margins| {
                margins
                    .iter()
                    .map(|margin| margin.max(0.0).ln() / margins.len() as f64)
                    .sum::<f64>()
            })
            .sum();
        if !of_margins.is_finite() || slacks.contains(&0.0) {
            return f64::INFINITY;
        }
        for guards in &self.guards {
            let samples = guards.sampled.at(fields);
            if !guards.hold(&samples, &grid.times) {
                return f64::INFINITY;
            }
            for &(output, scale) in &guards.scales {
                let inner = samples
                    .output(output)
                    .iter()
                    .zip(&grid.weights)
                    .filter(|(_, weight)| **weight > 0.0);
                of_margins +=
                    inner.map(|(value, weight)| weight * (scale * value.re).ln()).sum::<f64>()
                        / self.guards.len() as f64;
            }
        }
        for separation in &self.separations {
            let samples = separation.discriminant.at(fields);
            if !separation.is_kept_by(samples.output(0)) {
                return f64::INFINITY;
            }
            for (slack, value) in slacks.iter_mut().zip(samples.output(0)) {
                *slack *= (1.0 - separation.clearance.powi(2) / value.norm_sqr()).max(0.0);
            }
        }
        -of_margins
            - slacks
                .iter()
                .zip(&grid.weights)
                .map(|(slack, weight)| weight * slack.ln())
                .sum::<f64>()
    }

    /// The gradient by the unknowns, and the convex part of the Hessian.
    pub(super) fn derivatives(
        &self,
        grid: &Grid,
        unknowns: &DVector<f64>,
        fields: &[Vec<f64>],
    ) -> (DVector<f64>, DMatrix<f64>) {
        let (nodes, dials) = (grid.times.len(), fields.len());
        let (mut slopes, mut curvatures) =
            (DMatrix::zeros(nodes, dials), DMatrix::zeros(nodes, dials * dials));
        // For f(q), with f′ = `slope`, f″ = `curvature` and the derivatives `rates` of q by the fields.
        let mut add = |node: usize, slope: f64, curvature: f64, rates: &[f64]| {
            for (first, rate) in rates.iter().enumerate() {
                slopes[(node, first)] += grid.weights[node] * slope * rate;
                for (second, other) in rates[..=first].iter().enumerate() {
                    curvatures[(node, first * dials + second)] +=
                        grid.weights[node] * curvature * rate * other;
                }
            }
        };
        let mut rates = vec![0.0; dials];
        for Guards { sampled, scales } in &self.guards {
            let (samples, share) = (sampled.with_slopes_at(fields), 1.0 / self.guards.len() as f64);
            for ((output, _), node) in
                scales.iter().flat_map(|guard| (1..nodes - 1).map(move |node| (guard, node)))
            {
                for (rate, slopes) in rates.iter_mut().zip(&sampled.slopes) {
                    let slope = slopes.iter().find(|(_, place)| *place == sampled.values[*output]);
                    *rate = slope.map_or(0.0, |(slope, _)| {
                        samples.output(*slope)[node].re / samples.output(*output)[node].re
                    });
                }
                add(node, -share, share, &rates);
            }
        }
        for separation in &self.separations {
            let samples = separation.discriminant.with_slopes_at(fields);
            for (node, value) in samples.output(0).iter().enumerate().take(nodes - 1).skip(1) {
                for (rate, slopes) in rates.iter_mut().zip(&separation.discriminant.slopes) {
                    *rate = slopes.first().map_or(0.0, |(output, _)| {
                        (value.conj() * samples.output(*output)[node]).re
                    });
                }
                let (far, near) = (
                    2.0 / value.norm_sqr(),
                    2.0 / (value.norm_sqr() - separation.clearance.powi(2)),
                );
                add(node, far - near, near * near - far * far, &rates);
            }
        }
        for (group, node) in
            self.groups.iter().flat_map(|group| (0..nodes).map(move |node| (group, node)))
        {
            let slope = 2.0 / (self.reach - square(&fields[group.clone()], node));
            for dial in group.clone() {
                rates.fill(0.0);
                rates[dial] = 1.0;
                add(node, 0.0, slope, &rates);
            }
            group.clone().for_each(|dial| rates[dial] = fields[dial][node]);
            add(node, slope, slope * slope, &rates);
        }
        let (mut gradient, mut hessian) = (grid.chain(&slopes), grid.chain_twice(&curvatures));
        for (dial, freedom) in
            self.freedoms.iter().enumerate().filter(|(_, own)| own.rows.nrows() > 0)
        {
            let (margins, mut rows) = (self.margins(grid, unknowns, dial), freedom.rows.clone());
            rows.column_iter_mut().for_each(|mut column| column.component_div_assign(&margins));
            let (own, count) = (grid.unknowns(dial), margins.len() as f64);
            gradient.rows_range_mut(own.clone()).axpy(-1.0 / count, &rows.row_sum_tr(), 1.0);
            hessian.view_range_mut(own.clone(), own).gemm(
                1.0 / count,
                &rows.transpose(),
                &rows,
                1.0,
            );
        }
        (gradient, hessian)
    }

    fn margins(&self, grid: &Grid, unknowns: &DVector<f64>, dial: usize) -> DVector<f64> {
        &self.freedoms[dial].offsets
            + &self.freedoms[dial].rows * unknowns.rows_range(grid.unknowns(dial))
    }
}

fn square(fields: &[Vec<f64>], node: usize) -> f64 {
    fields.iter().map(|field| field[node] * field[node]).sum()
}
