//! What a number type must offer.

use dashu_ratio::RBig;

/// Arithmetic. An undefined result is a NaN, never a panic.
///
/// Operands are borrowed because a `Big` owns memory, and new values are made [`like`](Self::like)
/// old ones because it also carries its precision.
pub trait Field: Clone {
    fn like(&self, value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;

    #[inline(always)]
    fn scaled(&self, factor: f64) -> Self {
        self.times(&self.like(factor))
    }

    /// The quotient by a small whole number. Types with more digits than `f64` must replace this.
    #[inline(always)]
    fn divided(&self, count: usize) -> Self {
        self.scaled(1.0 / count as f64)
    }

    /// `self + a·b`.
    #[inline(always)]
    fn plus_product(&self, a: &Self, b: &Self) -> Self {
        self.plus(&a.times(b))
    }

    /// The same with one rounding where that is possible. Only code under SIMD dispatch should
    /// call it, since elsewhere a fused multiply-add is a slow library call.
    #[inline(always)]
    fn fused(&self, a: &Self, b: &Self) -> Self {
        self.plus_product(a, b)
    }
}

/// A field with the elementary functions.
pub trait Scalar: Field {
    fn sqrt(&self) -> Self;
    fn exp(&self) -> Self;
    fn ln(&self) -> Self;
    fn sin_cos(&self) -> (Self, Self);
    fn atan(&self) -> Self;
    fn tanh(&self) -> Self;
    fn erf(&self) -> Self;

    /// A fraction, given the `nearest` `f64`.
    fn ratio(&self, _ratio: &RBig, nearest: f64) -> Self {
        self.like(nearest)
    }

    fn pi(&self) -> Self {
        self.like(std::f64::consts::PI)
    }

    /// Runs `work` with the instructions that this type gains from.
    #[inline(always)]
    fn with_simd(work: impl FnOnce()) {
        work();
    }
}

/// A single real number.
pub trait Real: Scalar + Send + Sync {
    /// The bits of the significand.
    fn bits(&self) -> usize;
    fn to_f64(&self) -> f64;

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.to_f64() == 0.0
    }

    /// About log₂|self|, also beyond the range of `f64`. It is −∞ for zero.
    fn log2(&self) -> f64 {
        self.to_f64().abs().log2()
    }

    /// ⌊log₂|self|⌋, and very negative for zero.
    #[inline(always)]
    fn exponent(&self) -> i64 {
        (self.to_f64().abs().to_bits() >> 52) as i64 - 1023
    }

    /// `self`·2^`exponent`.
    #[inline(always)]
    fn shifted(&self, exponent: i64) -> Self {
        self.scaled(power_of_two(exponent))
    }

    /// The two parts of the nearest double-double.
    fn to_parts(&self) -> [f64; 2] {
        [self.to_f64(), self.minus(&self.like(self.to_f64())).to_f64()]
    }

    /// The sum of two parts, with the precision of `self`.
    fn with_parts(&self, [high, low]: [f64; 2]) -> Self {
        self.like(high).plus(&self.like(low))
    }
}

/// One real number or several, which can be read and set as double-doubles.
pub trait Lanewise: Scalar {
    const LANES: usize;

    /// Whether it has the range of `f64`. Longer numbers never overflow.
    fn fits_machine(&self) -> bool;
    fn lane(&self, lane: usize) -> [f64; 2];
    fn set_lane(&mut self, lane: usize, parts: [f64; 2]);
}

impl<R: Real> Lanewise for R {
    const LANES: usize = 1;

    #[inline(always)]
    fn fits_machine(&self) -> bool {
        self.bits() <= 2 * f64::MANTISSA_DIGITS as usize - 2
    }

    fn lane(&self, _: usize) -> [f64; 2] {
        self.to_parts()
    }

    fn set_lane(&mut self, _: usize, parts: [f64; 2]) {
        *self = self.with_parts(parts);
    }
}

/// erf x = 2e^(−x²)/√π · Σ 2ⁿx²ⁿ⁺¹/(2n + 1)!!, whose terms do not cancel (DLMF 7.6.2).
pub(super) fn erf_by_series<R: Real>(x: &R) -> R {
    let (square, rough) = (x.times(x), x.to_f64());
    if rough.is_nan() || rough * rough > std::f64::consts::LN_2 * (x.bits() + 2) as f64 {
        return x.like(rough.signum());
    }
    let (mut term, mut sum, mut odd) = (x.clone(), x.clone(), 1);
    while term.log2() > sum.log2() - x.bits() as f64 - 4.0 {
        odd += 2;
        term = term.times(&square).scaled(2.0).divided(odd);
        sum = sum.plus(&term);
    }
    sum.scaled(2.0).over(&square.exp().times(&x.pi().sqrt()))
}

/// 2^`exponent`, held within the normal range of `f64`.
#[inline(always)]
pub fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}
