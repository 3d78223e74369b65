//! The terms beyond all orders.
//!
//! Cut at its least term, the series leaves the coupling e^(−|x − x*|), where x* is the nearest zero
//! of λ (Berry, Proc. R. Soc. A 429, 61, 1990). Times e^(±x) this peaks where x − x* is real, on a
//! Stokes line, and there it switches on a term of at most 2e^(±x*).

use std::f64::consts::LN_2;

use super::majorant::Course;
use super::{fast_phase, zeros};
use crate::Path;

/// For each stretch of a course, the peaks of ±Re x − |x − x*| at T = 1.
#[derive(Debug)]
pub(super) struct Stokes {
    peaks: Vec<[f64; 2]>,
}

impl Stokes {
    /// `None` unless the zeros of λ are known to be the only singular points.
    pub(super) fn new(path: &Path, course: &Course) -> Option<Self> {
        let zeros: Vec<_> = zeros::phases(path)?.into_iter().map(fast_phase).collect();
        let peaks = |(end, &start): (usize, &usize)| {
            [1.0, -1.0].map(|sign: f64| {
                let peak = zeros.iter().map(|zero| {
                    let [from, to] = [start, end].map(|point| sign * (course.phases[point] - zero));
                    let crosses = from.im * to.im <= 0.0 && from.re + to.re > 0.0;
                    let short = if crosses { 0.0 } else { (from.norm() - from.re).min(to.norm() - to.re) };
                    sign * zero.re - short
                });
                peak.fold(-1e100, f64::max)
            })
        };
        Some(Self { peaks: course.starts.iter().enumerate().map(peaks).collect() })
    }

    pub(super) fn weights(&self, point: usize, duration: f64) -> [f64; 2] {
        self.peaks[point].map(|peak| LN_2 + peak * duration)
    }
}
