//! Rectangles in the complex plane.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Neg};

use super::Interval;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rectangle {
    pub re: Interval,
    pub im: Interval,
}

impl Rectangle {
    pub const fn real(re: Interval) -> Self {
        Self { re, im: Interval::ZERO }
    }

    /// The square that holds the disc with this radius.
    pub(crate) const fn around_zero(radius: f64) -> Self {
        Self { re: Interval::around_zero(radius), im: Interval::around_zero(radius) }
    }

    pub(crate) fn is_real(self) -> bool {
        self.im == Interval::ZERO
    }

    pub fn modulus(self) -> Interval {
        let Self { re, im } = self;
        Interval::outwards(
            hypot(re.mignitude(), im.mignitude()),
            hypot(re.magnitude(), im.magnitude()),
        )
    }

    /// The largest distance from the centre.
    pub(crate) fn radius(self) -> f64 {
        hypot(self.re.width(), self.im.width()) / 2.0
    }

    pub(crate) fn meet(self, other: Self) -> Self {
        Self { re: self.re.meet(other.re), im: self.im.meet(other.im) }
    }

    pub fn conj(self) -> Self {
        Self { im: -self.im, ..self }
    }

    pub fn times_i(self) -> Self {
        Self { re: -self.im, im: self.re }
    }

    pub fn scaled(self, factor: Interval) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    pub(crate) fn square(self) -> Self {
        let Self { re, im } = self;
        Self { re: re.square() - im.square(), im: (re + re) * im }
    }

    pub(crate) fn exp(self) -> Self {
        Self { re: self.im.cos(), im: self.im.sin() }.scaled(self.re.exp())
    }

    /// A logarithm that is continuous on the rectangle, or with any argument if that holds zero.
    pub fn ln(self) -> Self {
        let (Self { re, im }, modulus) = (self, self.modulus());
        // The rounding of the modulus is an absolute error of its logarithm.
        let slack = Interval::around_zero(f64::EPSILON);
        let log_modulus = modulus.image(f64::ln) + slack;
        let argument = match (re.low > 0.0, re.high < 0.0) {
            _ if modulus.low == 0.0 => Interval::ALL,
            (true, _) => self.argument_on_the_right(),
            (_, true) => (-self).argument_on_the_right() + Interval::outwards(PI, PI),
            _ if im.low > 0.0 => {
                (-self.times_i()).argument_on_the_right() + Interval::outwards(PI / 2.0, PI / 2.0)
            }
            _ => self.times_i().argument_on_the_right() - Interval::outwards(PI / 2.0, PI / 2.0),
        };
        Self { re: log_modulus, im: argument }
    }

    /// The sine and the cosine.
    pub(crate) fn sin_cos(self) -> [Self; 2] {
        let (sin, cos) = (self.re.sin(), self.re.cos());
        if self.is_real() {
            return [Self::real(sin), Self::real(cos)];
        }
        let sinh = match self.im {
            Interval { low, high } if low == -high => {
                Interval::around_zero(high.sinh()).image(|end| end)
            }
            im => im.image(f64::sinh),
        };
        let cosh = Interval::outwards(hypot(1.0, sinh.mignitude()), hypot(1.0, sinh.magnitude()));
        [Self { re: sin * cosh, im: cos * sinh }, Self { re: cos * cosh, im: -sin * sinh }]
    }

    fn argument_on_the_right(self) -> Interval {
        let Self { re, im } = self;
        Interval::outwards(
            im.low.atan2(if im.low < 0.0 { re.low } else { re.high }),
            im.high.atan2(if im.high > 0.0 { re.low } else { re.high }),
        )
    }
}

impl Neg for Rectangle {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl Add for Rectangle {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Mul for Rectangle {
    type Output = Self;

    #[inline]
    #[expect(clippy::suspicious_arithmetic_impl, reason = "a complex product is a sum")]
    fn mul(self, other: Self) -> Self {
        match (self.is_real(), other.is_real()) {
            (true, _) => other.scaled(self.re),
            (_, true) => self.scaled(other.re),
            _ => self.scaled(other.re) + self.scaled(other.im).times_i(),
        }
    }
}

/// The library's is slow, and needed only where a square passes the range of `f64`.
#[inline]
fn hypot(a: f64, b: f64) -> f64 {
    let square = a * a + b * b;
    match square {
        _ if b == 0.0 => a,
        1e-290..1e290 => square.sqrt(),
        _ => a.hypot(b),
    }
}
