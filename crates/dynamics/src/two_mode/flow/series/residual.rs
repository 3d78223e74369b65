//! The bound along the real axis. The coupling is what the cut p and q leave of their Riccati
//! equations, which is about their first omitted term.

use num_complex::Complex64;

use super::closed_form::Deviation;
use super::grid::{Grid, Knot};
use super::majorant::{Majorant, larger, rough_ln};
use super::terms::Terms;

/// Covers the later terms, and a peak between two knots.
const MARGIN: f64 = 2.0;

/// One interval at T = 1.
#[derive(Debug)]
struct Interval {
    /// The largest Re x and −Re x.
    peaks: [f64; 2],
    /// ln ∫|ρ dx|.
    whole: f64,
    /// ln |ρ dx/d Re x|: only so much counts where e^(±x) falls steeply.
    steep: f64,
}

#[derive(Debug)]
pub(super) struct Residual {
    order: usize,
    intervals: Vec<Interval>,
    /// ∫|vρ dx| up to each knot, the error of the exponent.
    diagonal: Vec<f64>,
    /// ln |ρ| at the start.
    first: f64,
}

impl Residual {
    pub(super) fn new(terms: &Terms, grid: &Grid, order: usize) -> Self {
        let (v, omitted) = (terms.p(1), terms.p(order + 1));
        let mut diagonal = Vec::with_capacity(grid.knots.len());
        let interval = |end: &Knot| {
            let start = &grid.knots[end.previous];
            let size =
                |term: &[Complex64]| larger(term[start.point].l1_norm(), term[end.point].l1_norm());
            let (from, to, coupling) = (start.phase, end.phase, MARGIN * size(omitted));
            let length = (to - from).l1_norm();
            diagonal.push(diagonal.get(end.previous).unwrap_or(&0.0) + size(v) * coupling * length);

            let [a, b] = [start, end].map(|knot| terms.eigenvalues[knot.point].im);
            let turns = a * b < 0.0;
            let overshoot =
                if turns { a.abs().min(b.abs()) * (end.time - start.time) } else { 0.0 };
            let whole = rough_ln(coupling * length);
            Interval {
                peaks: [larger(from.re, to.re) + overshoot, larger(-from.re, -to.re) + overshoot],
                whole,
                steep: if turns { f64::MAX } else { whole - rough_ln(to.re - from.re) + 0.06 },
            }
        };
        let intervals = grid.knots.iter().map(interval).collect();
        Self { order, intervals, diagonal, first: rough_ln(omitted[terms.start()].l1_norm()) }
    }

    /// The deviation at each time.
    pub(super) fn deviations(&self, grid: &Grid, duration: f64) -> Vec<Deviation> {
        let log_duration = duration.ln();
        let log_scale = -log_duration * (self.order + 1) as f64;
        // This stands in for both couplings acting within the first interval.
        let [[none, _], _] = Majorant::NONE.0;
        let first = Majorant([[none, self.first + log_scale], [self.first + log_scale, none]]);
        let majorants = grid.majorants(first, |knot| {
            let Interval { peaks, whole, steep } = self.intervals[knot];
            let size = log_scale - larger(-whole - log_duration, -steep);
            peaks.map(|peak| size + peak * duration)
        });
        let scale = log_scale.exp();
        let deviation = |(majorant, diagonal): (Majorant, &f64)| Deviation {
            majorant,
            exponent: diagonal * scale,
            ..Deviation::NONE
        };
        majorants.into_iter().zip(&self.diagonal[grid.knot_at(0)..]).map(deviation).collect()
    }
}
