//! Optimal truncation: an asymptotic series is cut where its omitted terms are least.

use num_complex::Complex64;

use super::closed_form::Deviation;
use super::grid::Grid;
use super::terms::Terms;

/// What is left of an asymptotic series is within this factor of its first omitted terms.
const OMISSION_FACTOR: f64 = 3.0;

/// The order whose omitted terms matter least at one time, and those terms.
pub(super) fn smallest_omission(
    terms: &Terms,
    grid: &Grid,
    time: usize,
    duration: f64,
) -> (usize, Deviation) {
    let omitted = |order: usize| {
        let (p, scale) = (terms.p(order + 1), OMISSION_FACTOR / duration.powi(order as i32 + 1));
        // Symmetry can make one term vanish at a point. The next is about its derivative.
        let ends = [0, grid.knot_at(time)].map(|knot| {
            let (point, (neighbour, distance)) = (grid.knots[knot].point, grid.neighbour(knot));
            let next = (p[point] - p[neighbour]).norm() / (distance * duration);
            (p[point].norm() + next) * scale
        });
        let exponent = terms.omitted_secular(time, order).map_or(f64::INFINITY, Complex64::norm);
        (order, Deviation { ends, exponent: exponent * scale, ..Deviation::NONE })
    };
    let size = |omitted: &Deviation| {
        ((omitted.ends[0] + omitted.ends[1]) * duration / terms.largest_coupling()
            + omitted.exponent)
            .abs()
    };
    let best = terms.even_orders().map(omitted).min_by(|a, b| size(&a.1).total_cmp(&size(&b.1)));
    best.unwrap_or((0, Deviation::NONE))
}
