//! The terms beyond all orders.
//!
//! Cut at its least term, the series leaves the coupling e^(−|x − x*|), where x* is the nearest zero
//! of λ. Times e^(±x) this peaks where x − x* is real, on a Stokes line, and there it switches on a
//! term of at most 2e^(±x*). So each peak counts once, as a sudden coupling of that size.

use std::f64::consts::LN_2;

use num_complex::Complex64;

use super::grid::Grid;
use super::terms::fast_phase;
use super::zeros;
use crate::two_mode::Path;

const NO_PEAK: f64 = -1e100;

/// For each interval of a grid, the highest peak of ±Re x − |x − x*| in it, at T = 1.
#[derive(Debug)]
pub(super) struct Stokes {
    peaks: Vec<[f64; 2]>,
}

impl Stokes {
    /// `None` unless the zeros of λ are known to be the only singular points.
    pub(super) fn new(path: &Path, grid: &Grid) -> Option<Self> {
        let mut peaks = vec![[NO_PEAK; 2]; grid.knots.len()];
        for zero in zeros::phases(path)?.into_iter().map(fast_phase) {
            for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
                let offsets: Vec<_> =
                    grid.knots.iter().map(|knot| sign * (knot.phase - zero)).collect();
                for (knot, peak) in peaks.iter_mut().enumerate() {
                    if let Some(depth) = peak_depth(grid, &offsets, knot) {
                        peak[side] = peak[side].max(sign * zero.re - depth);
                    }
                }
            }
        }
        Some(Self { peaks })
    }

    pub(super) fn weights(&self, knot: usize, duration: f64) -> [f64; 2] {
        self.peaks[knot].map(|peak| LN_2 + peak * duration)
    }
}

/// The least |offset| − Re offset on the interval that ends at `knot`, if that is a local minimum.
fn peak_depth(grid: &Grid, offsets: &[Complex64], knot: usize) -> Option<f64> {
    let depth = |knot: usize| offsets[knot].norm_sqr().sqrt() - offsets[knot].re;
    let start = grid.knots[knot].previous;
    let (from, to) = (offsets[start], offsets[knot]);
    if from.im * to.im <= 0.0 && from.re + to.re > 0.0 {
        return Some(0.0);
    }
    let is_last = knot >= grid.knot_at(0);
    let before = grid.knots[start].previous;
    let is_crossed = offsets[before].im * from.im <= 0.0 && from.re > 0.0;
    if depth(knot) < depth(start) {
        is_last.then(|| depth(knot))
    } else {
        (depth(start) <= depth(before) && !is_crossed).then(|| depth(start))
    }
}
