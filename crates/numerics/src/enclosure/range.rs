//! The values of an analytic function on a connected region, enclosed in two ways at once.

use std::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, PI, TAU};

use super::{Interval, Rectangle};

/// Beyond these sizes a rectangle alone would soon overflow or underflow.
const MODERATE: std::ops::Range<f64> = 1e-100..1e100;

/// A rectangle for the values, and perhaps one for a logarithm that is continuous on the region.
///
/// An operation gives `None` if its result may be singular on the region.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Range {
    pub(crate) values: Rectangle,
    logarithm: Option<Rectangle>,
}

impl From<Rectangle> for Range {
    fn from(values: Rectangle) -> Self {
        Self { values, logarithm: None }
    }
}

impl Range {
    fn from_logarithm(logarithm: Rectangle) -> Self {
        Self { values: logarithm.exp(), logarithm: Some(logarithm) }
    }

    pub(crate) fn logarithm(&self) -> Rectangle {
        self.logarithm.unwrap_or_else(|| self.values.ln())
    }

    pub(crate) fn modulus(&self) -> Interval {
        let modulus = self.values.modulus();
        self.logarithm.map_or(modulus, |logarithm| modulus.meet(logarithm.re.exp()))
    }

    pub(crate) fn log_modulus(&self) -> Interval {
        self.logarithm
            .map_or_else(|| self.values.modulus().image(f64::ln), |logarithm| logarithm.re)
    }

    /// A bound on |self|/|other|.
    pub(crate) fn largest_ratio(&self, other: &Self) -> f64 {
        match self.logarithm.or(other.logarithm) {
            None => self.modulus().high / other.modulus().low,
            Some(_) => (self.log_modulus().high - other.log_modulus().low).exp(),
        }
    }

    /// The logarithm, if the function has no zero.
    pub(crate) fn finite_logarithm(&self) -> Option<Rectangle> {
        Some(self.logarithm()).filter(|log| log.re.low.is_finite() && log.im.width().is_finite())
    }

    /// Whether a real function is negative, if it has one sign throughout.
    pub(crate) fn is_negative(&self) -> Option<bool> {
        if self.values.re.mignitude() > 0.0 {
            return Some(self.values.re.high < 0.0);
        }
        let argument = self.logarithm.and(self.finite_logarithm())?.im.cos();
        (argument.mignitude() > 0.0).then_some(argument.high < 0.0)
    }

    /// The same for a function that is known to be real on the region.
    pub(crate) fn on_real_axis(self) -> Self {
        Self { values: Rectangle::real(self.values.re), ..self }
    }

    /// The values times i^`quarters`.
    pub(crate) fn turned(&self, quarters: u8) -> Self {
        let angle = FRAC_PI_2 * f64::from(quarters);
        Self {
            values: (0..quarters).fold(self.values, |values, _| values.times_i()),
            logarithm: (self.logarithm)
                .map(|log| Rectangle { im: log.im + Interval::outwards(angle, angle), ..log }),
        }
    }

    pub(crate) fn conj(&self) -> Self {
        Self { values: self.values.conj(), logarithm: self.logarithm.map(Rectangle::conj) }
    }

    /// (f + f̃)/2 with f̃(t) = conj f(conj t): what continues Re f to a region that is symmetric
    /// about the real axis.
    pub(crate) fn real_part(&self) -> Self {
        let Rectangle { re, im } = self.values;
        let mirrored = self.values.conj().im;
        Rectangle { re, im: (im + mirrored) * Interval::point(0.5) }.into()
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let values = self.values + other.values;
        if self.logarithm.or(other.logarithm).is_none() {
            return values.into();
        }
        let modulus = values.modulus();
        if MODERATE.contains(&modulus.low) && MODERATE.contains(&modulus.high) {
            return values.into();
        }
        let (a, b) = (self.logarithm(), other.logarithm());
        let (large, small) = if a.re.high >= b.re.high { (a, b) } else { (b, a) };
        let ratio = (small.re - large.re).high.exp();
        if ratio < 0.9 {
            // ln(a + b) = ln a + ln(1 + b/a).
            let re = Interval::outwards((-ratio).ln_1p(), ratio.ln_1p());
            let im = Interval::around_zero(ratio.asin()).image(|end| end);
            return Self::both(values, large + Rectangle { re, im });
        }
        if MODERATE.contains(&modulus.high) || !large.re.high.is_finite() {
            return values.into();
        }
        let scale = Rectangle::real(Interval::point(large.re.high));
        Self::both(values, ((a + -scale).exp() + (b + -scale).exp()).ln() + scale)
    }

    #[inline]
    pub(crate) fn times(&self, other: &Self) -> Self {
        let values = self.values * other.values;
        let size = values.re.magnitude() + values.im.magnitude();
        if self.logarithm.or(other.logarithm).is_none() && MODERATE.contains(&size) {
            return values.into();
        }
        Self::both(values, self.logarithm() + other.logarithm())
    }

    /// Keeps the logarithm, since a square may be the start of a high power.
    pub(crate) fn square(&self) -> Self {
        let logarithm = self.logarithm();
        Self::both(self.values.square(), logarithm + logarithm)
    }

    pub(crate) fn reciprocal(&self) -> Option<Self> {
        let Rectangle { re, .. } = self.values;
        if self.values.is_real()
            && [re.mignitude(), re.magnitude()].iter().all(|end| MODERATE.contains(end))
        {
            return Some(Rectangle::real(Interval::outwards(1.0 / re.high, 1.0 / re.low)).into());
        }
        Some(Self::from_logarithm(-self.finite_logarithm()?))
    }

    pub(crate) fn exp(&self) -> Self {
        Self::from_logarithm(self.values)
    }

    /// The logarithm whose imaginary part is within ±π/2 on the real axis of time. For a function
    /// that `is_real` there, symmetry tells that branch however far the argument turns.
    pub(crate) fn ln(&self, is_real: bool) -> Option<Self> {
        let Rectangle { re, im } = self.finite_logarithm()?;
        let offset = TAU * (im.middle() / TAU).round();
        let im = im - Interval::outwards(offset, offset);
        (is_real || im.width() < PI).then(|| Rectangle { re, im }.into())
    }

    pub(crate) fn sqrt(&self, is_real: bool) -> Option<Self> {
        Some(Self::from_logarithm(self.ln(is_real)?.values.scaled(Interval::point(0.5))))
    }

    /// The arc tangent, and a bound on its derivative 1/((z − i)(z + i)).
    pub(crate) fn atan(&self) -> Option<(Self, f64)> {
        let distance = |pole: f64| {
            (self.values + Rectangle { re: Interval::ZERO, im: Interval::point(pole) })
                .modulus()
                .low
        };
        let slope = 1.0 / (distance(1.0) * distance(-1.0));
        let least = self.modulus().low;
        let bounded = self
            .by_mean_value(f64::atan, slope)
            .filter(|(range, _)| range.values.radius() < 10.0 || least <= 2.0);
        // Far out, atan z = ±π/2 − atan(1/z) even where the rectangle of z holds a pole.
        bounded.or_else(|| {
            let argument = self.finite_logarithm().filter(|_| least > 2.0)?.im;
            let limit = FRAC_PI_2.copysign(argument.middle().cos());
            let rest = Rectangle::around_zero(1.1 / least + f64::EPSILON);
            Some(((Rectangle::real(Interval::point(limit)) + rest).into(), 1.4 / (least * least)))
        })
    }

    /// The hyperbolic tangent, and a bound on its derivative: |cosh(x + iy)|² = sinh²x + cos²y.
    pub(crate) fn tanh(&self) -> Option<(Self, f64)> {
        let Rectangle { re, im } = self.values;
        let cos = Interval::around_zero(im.magnitude()).cos().mignitude();
        self.by_mean_value(f64::tanh, 1.0 / (re.mignitude().sinh().powi(2) + cos * cos))
    }

    /// The error function, and a bound on its derivative 2e^(−z²)/√π.
    pub(crate) fn erf(&self) -> Option<(Self, f64)> {
        let Rectangle { re, im } = self.values;
        let exponent = (im.magnitude() - re.mignitude()) * (im.magnitude() + re.mignitude());
        self.by_mean_value(libm::erf, FRAC_2_SQRT_PI * exponent.exp())
    }

    /// A function that rises along the real axis, and whose derivative is at most `slope` between
    /// there and the values.
    fn by_mean_value(&self, function: fn(f64) -> f64, slope: f64) -> Option<(Self, f64)> {
        let Rectangle { re, im } = self.values;
        let radius = im.magnitude() * slope * (1.0 + 1e-9);
        let values = || Rectangle::real(re.image(function)) + Rectangle::around_zero(radius);
        radius.is_finite().then(|| (values().into(), slope))
    }

    /// Sharpens each of two enclosures by the other.
    fn both(values: Rectangle, mut logarithm: Rectangle) -> Self {
        let modulus = values.modulus();
        if MODERATE.contains(&modulus.low) && !logarithm.im.width().is_finite() {
            logarithm = Rectangle { re: logarithm.re.meet(values.ln().re), ..values.ln() };
        }
        Self { values: values.meet(logarithm.exp()), logarithm: Some(logarithm) }
    }
}
