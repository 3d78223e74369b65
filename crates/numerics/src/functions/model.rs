//! Taylor models: a polynomial with a bound on what it leaves out (Berz and Makino).
//!
//! Plain enclosures cannot see that two terms cancel, so they cannot isolate the zeros of a
//! difference. A model sees that to the order of its polynomial.

use std::f64::consts::LOG2_E;

use super::conditioning::too_steep;
use crate::enclosure::{Region, ranges, rounding};
use crate::expression::Tape;
use crate::number::{Extended, Field, Real};
use crate::search;
use crate::taylor::Coefficients;

/// The radius of Cauchy's estimate, over that of the interval.
const RADII: f64 = 8.0;
/// With these, the remainder is below the round-off of double-doubles.
const TERMS: usize = 37;
/// Zeros up to this multiplicity have their uncertainty judged.
const MULTIPLICITY_LIMIT: usize = 12;

/// The one output of an analytic tape on an interval, as a function of −1 ≤ s ≤ 1, up to a factor.
pub(super) struct Model {
    coefficients: [f64; TERMS],
    remainder: f64,
    /// The output's round-off at one bit of precision.
    rounding: f64,
}

/// What a model shows of the signs of its function.
#[derive(Debug, PartialEq)]
pub(super) enum Signs {
    One {
        is_negative: bool,
    },
    /// It is monotonic, and changes sign at this s.
    Crossing {
        at: f64,
        is_rising: bool,
    },
    Unknown,
}

impl Model {
    pub(super) fn new(tape: &Tape, start: f64, end: f64) -> Option<Self> {
        let (output, half) = (tape.outputs[0], (end - start) / 2.0);
        let region = Region { start, end, radius: (RADII - 1.0) * half };
        let log_bound = ranges(tape, region)[output]?.log_modulus().high;
        if log_bound > 1e15 {
            return None;
        }
        let exponent = (log_bound * LOG2_E).ceil().max(-1e15);

        let on_axis = ranges(tape, Region::real(start, end));
        if too_steep(tape, &on_axis).is_some() {
            return None;
        }

        let zero = Extended::ZERO;
        let mut series = Coefficients::new(tape, TERMS, &zero);
        series.expand(
            tape,
            &zero.like(start).plus(&zero.like(half)),
            &zero.like(half),
            TERMS,
            start + half,
        );
        let coefficients =
            std::array::from_fn(|k| series.of(output)[k].shifted(-exponent as i64).to_f64());
        let (size, rounding) =
            (on_axis[output]?.log_modulus().high * LOG2_E, rounding(tape, &on_axis)[0].log2());
        // Past the range of `f64` that bound is 0 or ∞. An exponent of 1e15 costs 50 bits.
        let rounding = match size {
            900.0.. => size + 50.0,
            ..-900.0 => rounding.max(size + 50.0),
            _ => rounding,
        };
        Some(Self {
            coefficients,
            remainder: RADII.powi(-(TERMS as i32)) / (1.0 - 1.0 / RADII),
            rounding: (rounding - exponent).exp2(),
        })
        .filter(|model| model.size().is_finite() && model.rounding.is_finite())
    }

    /// Whether it is zero to within its round-off with this many bits.
    pub(super) fn vanishes(&self, bits: i32) -> bool {
        self.size() + self.remainder <= 8.0 * self.noise(bits)
    }

    pub(super) fn signs(&self) -> Signs {
        let slack = self.remainder + self.noise(102) + 4.0 * f64::EPSILON * self.size();
        let [value, slope, ..] = self.coefficients;
        if 2.0 * value.abs() > self.size() + slack {
            return Signs::One { is_negative: value < 0.0 };
        }
        let slopes = self.coefficients.iter().enumerate().map(|(k, term)| k as f64 * term.abs());
        if 2.0 * slope.abs() <= slopes.sum::<f64>() + 2.0 * slack {
            return Signs::Unknown;
        }
        let is_before = |s: f64| self.at(s) * slope.signum() < 0.0;
        let at = if is_before(-1.0) { search::end_of(-1.0, 1.0, is_before) } else { -1.0 };
        Signs::Crossing { at, is_rising: slope > 0.0 }
    }

    pub(super) fn at(&self, s: f64) -> f64 {
        self.coefficients.iter().rfold(0.0, |sum, term| sum * s + term)
    }

    fn size(&self) -> f64 {
        self.coefficients.iter().map(|term| term.abs()).sum()
    }

    fn noise(&self, bits: i32) -> f64 {
        self.rounding * 2f64.powi(-bits)
    }
}

/// A zero of the one output of a tape close to `start`, and log₂ of its uncertainty if the output
/// rounds by 2^`rounding` units.
///
/// This is Schröder's iteration, Newton's method on f/f′, which is quadratic at multiple zeros too.
pub(super) fn nearest_zero<R: Real>(tape: &Tape, start: &R, rounding: f64) -> Option<(R, f64)> {
    let (one, bits) = (start.like(1.0), start.bits() as f64);
    let mut series = Coefficients::new(tape, MULTIPLICITY_LIMIT + 1, &start.like(0.0));
    let (mut time, mut best) = (start.clone(), None::<(R, f64)>);
    for _ in 0..30 {
        series.expand(tape, &time, &one, series.terms(), start.to_f64());
        let terms = series.of(tape.outputs[0]);
        // Some term k outweighs the value and its error at this distance.
        let error = terms[0].log2().max(rounding - bits) + 2.0;
        let distances = (1..terms.len()).map(|k| (error - terms[k].log2()) / k as f64);
        let uncertainty = distances.fold(f64::INFINITY, f64::min).max(1.0 - bits);
        if uncertainty == f64::INFINITY
            || best.as_ref().is_some_and(|best| uncertainty > best.1 - 0.5)
        {
            break;
        }
        let curvature = terms[1].times(&terms[1]).minus(&terms[0].times(&terms[2]).scaled(2.0));
        let next = time.minus(&terms[0].times(&terms[1]).over(&curvature));
        best = Some((std::mem::replace(&mut time, next), uncertainty));
        if !(-1.0..=2.0).contains(&time.to_f64()) {
            break;
        }
    }
    best
}
