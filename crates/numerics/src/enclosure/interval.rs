//! Real intervals, rounded outwards. An end may be infinite, and is never NaN.

use std::f64::consts::{FRAC_1_PI, FRAC_PI_2};
use std::ops::{Add, Mul, Neg, Sub};

/// Covers the rounding of an operation, or of one of the library's functions.
const SLACK: f64 = 2.0 * f64::EPSILON;
/// Stands for a result that has underflowed, which a huge factor may yet bring back.
const TINY: f64 = f64::MIN_POSITIVE;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(crate) const ZERO: Self = Self::point(0.0);
    pub(crate) const ALL: Self = Self::around_zero(f64::INFINITY);

    pub const fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub const fn around_zero(radius: f64) -> Self {
        Self { low: -radius, high: radius }
    }

    /// For ends that have been rounded to nearest. One that has overflowed stays a true bound.
    #[inline]
    pub(crate) fn outwards(low: f64, high: f64) -> Self {
        let (low, high) = (smaller(low, f64::MAX), larger(high, f64::MIN));
        Self { low: low - SLACK * low.abs(), high: high + SLACK * high.abs() }
    }

    /// The image under a rising function.
    pub(crate) fn image(self, function: impl Fn(f64) -> f64) -> Self {
        Self::outwards(function(self.low), function(self.high))
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        larger(-self.low, self.high)
    }

    /// The smallest absolute value.
    pub fn mignitude(self) -> f64 {
        larger(larger(self.low, -self.high), 0.0)
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self { low: smaller(self.low, other.low), high: larger(self.high, other.high) }
    }

    /// The intersection of two enclosures of the same values. Underflow can part them by a little.
    pub(crate) fn meet(self, other: Self) -> Self {
        let (low, high) = (larger(self.low, other.low), smaller(self.high, other.high));
        Self { low: smaller(low, high), high: larger(low, high) }
    }

    pub(crate) fn square(self) -> Self {
        let square = Self::outwards(self.mignitude().powi(2), self.magnitude().powi(2));
        if self == Self::ZERO { square } else { square.past_underflow() }
    }

    pub(crate) fn exp(self) -> Self {
        let image = self.image(f64::exp);
        if self.high == f64::NEG_INFINITY { image } else { image.past_underflow() }
    }

    /// For values that are not negative, and not all zero.
    fn past_underflow(self) -> Self {
        Self { low: if self.low < TINY { 0.0 } else { self.low }, high: larger(self.high, TINY) }
    }

    /// A product with an end that is zero or has underflowed.
    #[cold]
    fn small_product(self, other: Self) -> Self {
        let product = |(a, b): (f64, f64)| match a * b {
            _ if a == 0.0 || b == 0.0 => Self::ZERO,
            product if product.abs() < TINY => Self::ZERO.hull(Self::point(TINY.copysign(product))),
            product => Self::outwards(product, product),
        };
        let corners = [(self.low, other.high), (self.high, other.low), (self.high, other.high)];
        corners.into_iter().map(product).fold(product((self.low, other.low)), Self::hull)
    }

    pub(crate) fn cos(self) -> Self {
        // The extremes lie at the whole multiples of π.
        let half_turns = self * Self::outwards(FRAC_1_PI, FRAC_1_PI);
        if half_turns.width() >= 2.0 {
            return Self::around_zero(1.0);
        }
        let (first, last) = (half_turns.low.ceil(), half_turns.high.floor());
        let holds = |parity: f64| first < last || first == last && first.abs() % 2.0 == parity;
        let ends = [self.low.cos(), self.high.cos()];
        Self::outwards(
            if holds(1.0) { -1.0 } else { smaller(ends[0], ends[1]) },
            if holds(0.0) { 1.0 } else { larger(ends[0], ends[1]) },
        )
    }

    pub(crate) fn sin(self) -> Self {
        // Shifting would swallow the digits of a small argument.
        if self.magnitude() < 1.5 {
            return self.image(f64::sin);
        }
        (self - Self::outwards(FRAC_PI_2, FRAC_PI_2)).cos()
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, high) = (self.low + other.low, self.high + other.high);
        // ∞ − ∞ could be anything.
        Self::outwards(larger(low, f64::NEG_INFINITY), smaller(high, f64::INFINITY))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        // An infinite end stands for a large number, so its product with zero is zero.
        let product = |a: f64, b: f64| if (a * b).is_nan() { 0.0 } else { a * b };
        let [a, b] = [other.low, other.high].map(|end| product(self.low, end));
        let [c, d] = [other.low, other.high].map(|end| product(self.high, end));
        let (low, high) =
            (smaller(smaller(a, b), smaller(c, d)), larger(larger(a, b), larger(c, d)));
        if smaller(low.abs(), high.abs()) < TINY {
            self.small_product(other)
        } else {
            Self::outwards(low, high)
        }
    }
}

/// One instruction, unlike `f64::min`. It gives `b` if `a` is NaN.
#[inline]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[test]
fn what_has_underflowed_comes_back_under_a_huge_factor() {
    let [small, huge] = [Interval::point(-800.0).exp(), Interval::point(800.0).exp()];
    for small in [small, -small * small, Interval::point(1e-200).square(), small.sin()] {
        assert!((small * huge).magnitude() >= 1.0 && (small * huge).mignitude() == 0.0);
    }
}
