//! Double-double arithmetic, after Dekker (1971).

use std::f64::consts::{LN_2, PI};

use dashu_ratio::RBig;

use super::scalar::erf_by_series;
use super::{Field, Real, Scalar};

/// The unevaluated sum of two `f64`. The error of a sum is small against its operands, not against
/// the result, which is all that a norm-wise error bound needs.
#[derive(Debug, Clone, Copy)]
pub struct Double {
    high: f64,
    low: f64,
}

impl Double {
    pub const ZERO: Self = Self { high: 0.0, low: 0.0 };
    const ONE: Self = Self { high: 1.0, low: 0.0 };
    const PI: Self = Self { high: PI, low: 1.224_646_799_147_353_2e-16 };
    pub const LN_2: Self = Self { high: LN_2, low: 2.319_046_813_846_299_6e-17 };

    /// Needs |`large`| ≥ |`small`|.
    #[inline(always)]
    fn sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// 1 + x/d(1)·(1 + x/d(2)·(… (1 + x/d(`terms`)))).
    fn nested(x: &Self, terms: usize, divisor: impl Fn(usize) -> usize) -> Self {
        let mut sum = Self::ONE;
        Self::with_simd(
            #[inline(always)]
            || {
                for k in (1..=terms).rev() {
                    sum = Self::ONE.plus_product(&x.divided(divisor(k)), &sum);
                }
            },
        );
        sum
    }
}

impl Field for Double {
    #[inline(always)]
    fn like(&self, value: f64) -> Self {
        Self { high: value, low: 0.0 }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let high = self.high + other.high;
        let taken = high - self.high;
        let lost = (self.high - (high - taken)) + (other.high - taken);
        Self::sum(high, lost + (self.low + other.low))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low })
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let high = self.high * other.high;
        let lost = self.high.mul_add(other.high, -high);
        Self::sum(high, lost + (self.high * other.low + self.low * other.high))
    }

    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        let first = self.high / other.high;
        Self::sum(first, self.minus(&other.scaled(first)).high / other.high)
    }

    #[inline(always)]
    fn divided(&self, count: usize) -> Self {
        self.over(&self.like(count as f64))
    }
}

impl Scalar for Double {
    fn sqrt(&self) -> Self {
        let root = self.like(self.high.sqrt());
        if root.high == 0.0 {
            return root;
        }
        Self::sum(root.high, self.minus(&root.times(&root)).high / (2.0 * root.high))
    }

    fn exp(&self) -> Self {
        if self.high.abs() > 708.0 {
            return self.like(self.high.exp());
        }
        let doublings = (self.high / LN_2).round();
        let rest = self.minus(&Self::LN_2.scaled(doublings));
        Self::nested(&rest, 23, |k| k).shifted(doublings as i64)
    }

    fn ln(&self) -> Self {
        let newton = |y: Self| y.plus(&self.over(&y.exp()).minus(&Self::ONE));
        newton(newton(self.like(self.high.ln())))
    }

    fn sin_cos(&self) -> (Self, Self) {
        let quarters = (self.high / (PI / 2.0)).round();
        let rest = self.minus(&Self::PI.scaled(quarters / 2.0));
        let square = rest.times(&rest).scaled(-1.0);
        let sin = rest.times(&Self::nested(&square, 13, |k| 2 * k * (2 * k + 1)));
        let cos = Self::nested(&square, 14, |k| 2 * k * (2 * k - 1));
        match quarters.rem_euclid(4.0) as u8 {
            0 => (sin, cos),
            1 => (cos, sin.scaled(-1.0)),
            2 => (sin.scaled(-1.0), cos.scaled(-1.0)),
            _ => (cos.scaled(-1.0), sin),
        }
    }

    fn atan(&self) -> Self {
        let y = self.like(self.high.atan());
        let (sin, cos) = y.sin_cos();
        y.plus(&self.times(&cos).minus(&sin).over(&cos.plus_product(self, &sin)))
    }

    fn tanh(&self) -> Self {
        let sign = self.high.signum();
        let decay = self.scaled(-2.0 * sign).exp();
        Self::ONE.minus(&decay).over(&Self::ONE.plus(&decay)).scaled(sign)
    }

    fn erf(&self) -> Self {
        erf_by_series(self)
    }

    fn ratio(&self, ratio: &RBig, high: f64) -> Self {
        let low = RBig::try_from(high).map_or(f64::NAN, |high| (ratio - high).to_f64().value());
        Self { high, low }
    }

    fn pi(&self) -> Self {
        Self::PI
    }

    /// Without it, each exact product is a call to the library.
    #[inline(always)]
    fn with_simd(work: impl FnOnce()) {
        super::with_fma(work);
    }
}

impl Real for Double {
    /// Two fewer than it holds, because its operations are not correctly rounded.
    fn bits(&self) -> usize {
        104
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.high
    }
}
