//! The terms beyond all orders.
//!
//! Cut at its least term, the series leaves the coupling e^(−|x − x*|), where x* is the nearest zero
//! of λ. Times e^(±x) this peaks where x − x* is real, on a Stokes line, and there it switches on a
//! term of at most 2e^(±x*). So each peak counts once, as a sudden coupling of that size.

use std::f64::consts::LN_2;

use num_complex::Complex64;

use super::course::Course;
use super::{fast_phase, zeros};
use crate::Path;

const NO_PEAK: f64 = -1e100;

/// For each stretch of a course, the highest peak of ±Re x − |x − x*| in it, at T = 1.
#[derive(Debug)]
pub(super) struct Stokes {
    peaks: Vec<[f64; 2]>,
}

impl Stokes {
    /// `None` unless the zeros of λ are known to be the only singular points.
    pub(super) fn new(path: &Path, course: &Course) -> Option<Self> {
        let mut peaks = vec![[NO_PEAK; 2]; course.stops.len()];
        for zero in zeros::phases(path)?.into_iter().map(fast_phase) {
            for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
                let offsets: Vec<_> =
                    course.stops.iter().map(|stop| sign * (stop.phase - zero)).collect();
                for (stop, peak) in peaks.iter_mut().enumerate() {
                    if let Some(depth) = peak_depth(course, &offsets, stop) {
                        peak[side] = peak[side].max(sign * zero.re - depth);
                    }
                }
            }
        }
        Some(Self { peaks })
    }

    pub(super) fn weights(&self, stop: usize, duration: f64) -> [f64; 2] {
        self.peaks[stop].map(|peak| LN_2 + peak * duration)
    }
}

/// The least |offset| − Re offset on the stretch that ends at `stop`, if that is a local minimum.
fn peak_depth(course: &Course, offsets: &[Complex64], stop: usize) -> Option<f64> {
    let depth = |stop: usize| offsets[stop].norm_sqr().sqrt() - offsets[stop].re;
    let start = course.stops[stop].previous;
    let (from, to) = (offsets[start], offsets[stop]);
    if from.im * to.im <= 0.0 && from.re + to.re > 0.0 {
        return Some(0.0);
    }
    let is_last = stop >= course.stop_at(0);
    let before = course.stops[start].previous;
    let is_crossed = offsets[before].im * from.im <= 0.0 && from.re > 0.0;
    if depth(stop) < depth(start) {
        is_last.then(|| depth(stop))
    } else {
        (depth(start) <= depth(before) && !is_crossed).then(|| depth(start))
    }
}
