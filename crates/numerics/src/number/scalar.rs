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

    fn ratio(&self, ratio: &RBig) -> Self {
        self.like(ratio.to_f64().value())
    }

    fn pi(&self) -> Self {
        self.like(std::f64::consts::PI)
    }

    fn imaginary_unit(&self) -> Self {
        self.like(f64::NAN)
    }
}

/// A single real number.
pub trait Real: Scalar + Send + Sync {
    /// The bits of the significand.
    fn bits(&self) -> usize;
    fn to_f64(&self) -> f64;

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
}

/// 2^`exponent`, held within the normal range of `f64`.
#[inline(always)]
pub fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}
