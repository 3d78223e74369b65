//! Steps through time on each of which a Taylor series is proven to hold.

use super::{Expander, Functions};
use crate::number::Real;

/// No step takes more of the radius, so that the tail of the series is about its first term.
const LARGEST_SHARE: f64 = 0.25;

/// The current step, from `start` to `end`. It never passes the end of a piece.
///
/// At a kink the step ends on the true time, of which `end` is only the nearest `f64`.
pub struct Steps<'a, R> {
    functions: &'a Functions,
    series: Expander<'a, R>,
    terms: usize,
    piece: usize,
    start: f64,
    end: f64,
    precise: [R; 2],
    /// t_f, if there are samples.
    duration: Option<R>,
    /// log₂ of the integral of the error that the kink at the end causes.
    kink_error: f64,
}

impl<'a, R: Real> Steps<'a, R> {
    /// The empty step before the first. Each will have `terms` coefficients.
    pub fn new(functions: &'a Functions, terms: usize, zero: &R) -> Self {
        let (series, precise) = (functions.expander(terms, zero), [zero.clone(), zero.clone()]);
        Self {
            functions,
            series,
            terms,
            piece: 0,
            start: 0.0,
            end: 0.0,
            precise,
            duration: functions.clock(zero),
            kink_error: f64::NEG_INFINITY,
        }
    }

    /// Starts the next step at the end of this one.
    pub fn advance(&mut self) {
        self.start = self.end;
        self.precise[0] = self.precise[1].clone();
        let edges = self.functions.edges();
        if self.end >= edges[self.piece + 1] && self.piece + 2 < edges.len() {
            self.piece += 1;
        }
    }

    /// The longest step whose series miss no output by more than the round-off of `size`.
    pub fn longest(&self, size: f64) -> f64 {
        let piece = self.functions.piece(self.piece);
        // The tail is at most variation·shareⁿ/(1 − share).
        let allowed = (size * (1.0 - LARGEST_SHARE) / piece.variation).log2();
        let share = ((allowed - self.precise[0].bits() as f64) / self.terms as f64).exp2();
        piece.radius * LARGEST_SHARE.min(share)
    }

    /// Expands the outputs in 0 ≤ s ≤ 1 over a step of at most `width` that ends by `limit`.
    pub fn expand(&mut self, width: f64, limit: f64) {
        let edge = self.functions.edges()[self.piece + 1];
        let rest = edge.min(limit) - self.start;
        // Equal steps leave no tiny one at the end.
        let count = (rest / width).ceil();
        self.end = edge.min(limit);
        if count > 1.0 {
            self.end = self.end.min((self.start + rest / count).max(self.start.next_up()));
        }

        let (end, kink_error) = match self.end == edge {
            true => self.precise_edge(),
            false => None,
        }
        .unwrap_or_else(|| (self.precise[0].like(self.end), f64::NEG_INFINITY));
        (self.precise[1], self.kink_error) = (end, kink_error);
        let width = self.width();
        self.series.expand(&self.precise[0], &width, self.terms, self.piece);
    }

    /// The true time of a kink or a sample at the end of the piece, and log₂ of the error from that.
    fn precise_edge(&self) -> Option<(R, f64)> {
        let like = &self.precise[0];
        let kink = self.functions.kink_after(self.piece);
        let knot = self.functions.knot_after(self.piece).zip(self.duration.as_ref());
        let knot = knot.map(|(time, duration)| like.like(time).over(duration));
        let (time, uncertainty) =
            match (kink.filter(|kink| kink.has_zero() || knot.is_none()), knot) {
                (Some(kink), knot) => {
                    let (time, uncertainty) = kink.time(like);
                    let apart = knot.map_or(f64::NEG_INFINITY, |knot| knot.minus(&time).log2());
                    (time, uncertainty.max(apart))
                }
                (None, knot) => (knot?, -(like.bits() as f64)),
            };
        let jump: f64 =
            [0, 1].map(|next| self.functions.bounds(self.piece + next).size).iter().sum();
        let overlooked = kink.map_or(0.0, |kink| kink.overlooked);
        let time = if self.functions.is_reversed { like.like(1.0).minus(&time) } else { time };
        Some((time, (uncertainty + jump.log2()).max(overlooked.log2()) + 1.0))
    }

    pub fn piece(&self) -> usize {
        self.piece
    }

    pub fn start(&self) -> f64 {
        self.start
    }

    pub fn end(&self) -> f64 {
        self.end
    }

    pub fn width(&self) -> R {
        self.precise[1].minus(&self.precise[0])
    }

    /// The s of a time within the step, or `None` at its end.
    pub fn fraction(&self, time: f64) -> Option<R> {
        let start = &self.precise[0];
        (time < self.end).then(|| start.like(time).minus(start).over(&self.width()))
    }

    pub fn series(&self) -> &Expander<'a, R> {
        &self.series
    }

    /// How much the outputs vary on the neighbourhood of the piece.
    pub fn variation(&self) -> f64 {
        self.functions.piece(self.piece).variation
    }

    /// A bound on the round-off of the outputs, in units of that of the working precision.
    pub fn rounding(&self) -> f64 {
        self.functions.bounds(self.piece).rounding
    }

    /// log₂ of a bound on ∫|error of an output| d(t/t_f) from misplacing the kink at the end, if
    /// there is one, in units of round-off.
    pub fn kink_error(&self) -> f64 {
        self.kink_error + self.precise[0].bits() as f64
    }
}
