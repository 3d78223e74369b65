//! The bound along the real axis. The coupling is what the cut p and q leave of their Riccati
//! equations, which is about their first omitted term.

use super::closed_form::Deviation;
use super::majorant::{Course, Majorant, larger, rough_ln};
use super::terms::Terms;

/// Covers the later terms, and a peak between two nodes.
const MARGIN: f64 = 1.5;

/// One stretch at T = 1.
#[derive(Debug)]
struct Stretch {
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
    stretches: Vec<Stretch>,
    /// ∫|vρ dx| up to each point, the error of the exponent.
    diagonal: Vec<f64>,
    /// ln |ρ| at the start.
    first: f64,
}

impl Residual {
    pub(super) fn new(terms: &Terms, course: &Course, order: usize) -> Self {
        let (v, omitted) = (terms.p(1), terms.p(order + 1));
        let mut diagonal = Vec::with_capacity(v.len());
        let stretch = |(end, &start): (usize, &usize)| {
            let coupling = MARGIN * larger(omitted[start].l1_norm(), omitted[end].l1_norm());
            let (from, to) = (course.phases[start], course.phases[end]);
            let length = (to - from).l1_norm();
            let before = if start < end { diagonal[start] } else { 0.0 };
            diagonal.push(before + v[end].l1_norm() * coupling * length);

            let (a, b) = (terms.eigenvalues[start].im, terms.eigenvalues[end].im);
            let turns = a * b < 0.0;
            let overshoot = if turns {
                a.abs().min(b.abs()) * (course.times[end] - course.times[start])
            } else {
                0.0
            };
            let whole = rough_ln(coupling * length);
            Stretch {
                peaks: [larger(from.re, to.re) + overshoot, larger(-from.re, -to.re) + overshoot],
                whole,
                steep: if turns { f64::MAX } else { whole - rough_ln(to.re - from.re) + 0.06 },
            }
        };
        let stretches = course.starts.iter().enumerate().map(stretch).collect();
        Self { order, stretches, diagonal, first: rough_ln(omitted[terms.start()].l1_norm()) }
    }

    /// The deviation at each time.
    pub(super) fn deviations(&self, course: &Course, duration: f64) -> Vec<Deviation> {
        let log_duration = duration.ln();
        let log_scale = -log_duration * (self.order + 1) as f64;
        // This stands in for both couplings acting within the first stretch.
        let [[none, _], _] = Majorant::NONE.0;
        let first = Majorant([[none, self.first + log_scale], [self.first + log_scale, none]]);
        let majorants = course.majorants(first, |point| {
            let Stretch { peaks, whole, steep } = self.stretches[point];
            let size = log_scale - larger(-whole - log_duration, -steep);
            peaks.map(|peak| size + peak * duration)
        });
        let scale = log_scale.exp();
        let deviation = |(majorant, diagonal): (Majorant, &f64)| Deviation {
            majorant,
            exponent: diagonal * scale,
            ..Deviation::NONE
        };
        majorants.into_iter().zip(&self.diagonal[course.nodes + 1..]).map(deviation).collect()
    }
}
