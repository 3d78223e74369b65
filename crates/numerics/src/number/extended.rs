//! Double-doubles with an exponent of their own, for values that pass the range of `f64`.

use dashu_ratio::RBig;

use super::{Double, Field, Real, Scalar};

/// Exponentials of arguments beyond this are zero or undefined.
const LARGEST_ARGUMENT: f64 = 1e15;
const ZERO_EXPONENT: i64 = i64::MIN / 4;

/// `mantissa`·2^`exponent`, where the mantissa is zero, NaN, or from 1 to 2 in size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extended {
    mantissa: Double,
    exponent: i64,
}

impl Extended {
    pub(crate) const ZERO: Self = Self { mantissa: Double::ZERO, exponent: ZERO_EXPONENT };

    fn new(mantissa: Double, exponent: i64) -> Self {
        let high = mantissa.to_f64();
        if high == 0.0 || exponent < ZERO_EXPONENT {
            return Self::ZERO;
        }
        if !high.is_finite() || exponent > -ZERO_EXPONENT {
            return Self { mantissa: mantissa.like(f64::NAN), exponent: 0 };
        }
        let shift = mantissa.exponent();
        Self { mantissa: mantissa.shifted(-shift), exponent: exponent + shift }
    }

    fn to_double(self) -> Double {
        match self.exponent {
            ..-1022 => self.mantissa.scaled(0.0),
            1024.. => self.mantissa.like(self.mantissa.to_f64() * f64::INFINITY),
            exponent => self.mantissa.shifted(exponent),
        }
    }

    /// The mantissa for a larger `exponent`.
    fn aligned(&self, exponent: i64) -> Double {
        let shift = self.exponent - exponent;
        if shift < -200 { self.mantissa.scaled(0.0) } else { self.mantissa.shifted(shift) }
    }

    /// An odd function with this slope at 0 that levels off far away.
    fn saturating(&self, slope: Double, function: impl Fn(&Double) -> Double) -> Self {
        match self.exponent {
            ..-200 => Self::new(self.mantissa.times(&slope), self.exponent),
            exponent => Self::new(function(&self.mantissa.shifted(exponent.min(200))), 0),
        }
    }
}

impl Field for Extended {
    fn like(&self, value: f64) -> Self {
        Self::new(Double::ZERO.like(value), 0)
    }

    fn plus(&self, other: &Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.aligned(exponent).plus(&other.aligned(exponent)), exponent)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { mantissa: other.mantissa.scaled(-1.0), ..*other })
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.mantissa.times(&other.mantissa), self.exponent + other.exponent)
    }

    fn over(&self, other: &Self) -> Self {
        Self::new(self.mantissa.over(&other.mantissa), self.exponent - other.exponent)
    }

    fn divided(&self, count: usize) -> Self {
        Self::new(self.mantissa.divided(count), self.exponent)
    }
}

impl Scalar for Extended {
    fn sqrt(&self) -> Self {
        Self::new(self.mantissa.shifted(self.exponent & 1).sqrt(), self.exponent >> 1)
    }

    fn exp(&self) -> Self {
        if self.exponent > LARGEST_ARGUMENT.log2() as i64 {
            return self.like(if self.mantissa.to_f64() < 0.0 { 0.0 } else { f64::NAN });
        }
        let argument = self.to_double();
        let doublings = (argument.to_f64() / std::f64::consts::LN_2).round();
        Self::new(argument.minus(&Double::LN_2.scaled(doublings)).exp(), doublings as i64)
    }

    fn ln(&self) -> Self {
        Self::new(self.mantissa.ln().plus(&Double::LN_2.scaled(self.exponent as f64)), 0)
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.to_double().sin_cos();
        (if self.exponent < -200 { *self } else { Self::new(sin, 0) }, Self::new(cos, 0))
    }

    fn atan(&self) -> Self {
        self.saturating(Double::ZERO.like(1.0), Double::atan)
    }

    fn tanh(&self) -> Self {
        self.saturating(Double::ZERO.like(1.0), Double::tanh)
    }

    fn erf(&self) -> Self {
        self.saturating(Double::ZERO.like(2.0).over(&Double::ZERO.pi().sqrt()), Double::erf)
    }

    fn ratio(&self, ratio: &RBig, nearest: f64) -> Self {
        Self::new(Double::ZERO.ratio(ratio, nearest), 0)
    }

    fn pi(&self) -> Self {
        Self::new(Double::ZERO.pi(), 0)
    }
}

impl Real for Extended {
    fn bits(&self) -> usize {
        self.mantissa.bits()
    }

    fn to_f64(&self) -> f64 {
        self.to_double().to_f64()
    }

    fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    fn log2(&self) -> f64 {
        self.mantissa.log2() + self.exponent as f64
    }

    fn exponent(&self) -> i64 {
        self.exponent
    }

    fn shifted(&self, exponent: i64) -> Self {
        Self::new(self.mantissa, self.exponent.saturating_add(exponent))
    }

    fn to_parts(&self) -> [f64; 2] {
        self.to_double().to_parts()
    }
}
