//! The number types on which Taylor arithmetic runs.

mod big;
mod complex;
mod double;
mod lanes;
mod machine;
mod trigonometry;

use dashu_ratio::RBig;

pub(crate) use big::Big;
pub(crate) use complex::Cx;
pub(crate) use double::Double;
pub(crate) use lanes::{LANES, Lanes};

/// Arithmetic and the elementary functions. An undefined result is a NaN, never a panic.
///
/// Operands are borrowed because a [`Big`] owns memory, and new values are made [`like`](Self::like)
/// old ones because it also carries its precision.
pub(crate) trait Scalar: Clone {
    fn like(&self, value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn sqrt(&self) -> Self;
    fn exp(&self) -> Self;
    fn ln(&self) -> Self;
    fn sin_cos(&self) -> (Self, Self);
    fn atan(&self) -> Self;
    fn tanh(&self) -> Self;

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
pub(crate) trait Real: Scalar + Send + Sync {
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
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn double_doubles_agree_with_big_numbers() {
        fn results<R: Real>(zero: &R, x: f64) -> [R; 9] {
            let x = zero.like(x).divided(3);
            let positive = x.times(&x);
            let (sin, cos) = x.sin_cos();
            let quotient = zero.pi().over(&x);
            let third = zero.ratio(&RBig::from_parts(1.into(), 3u8.into()));
            [sin, cos, x.exp(), positive.ln(), positive.sqrt(), x.atan(), x.tanh(), quotient, third]
        }
        let mut random = fastrand::Rng::with_seed(1);
        let big = Big::zero(200);
        for _ in 0..100 {
            let x = 40.0 * (random.f64() - 0.5);
            for (ours, theirs) in results(&Double::ZERO, x).iter().zip(results(&big, x)) {
                let high = ours.to_f64();
                let low = ours.minus(&ours.like(high)).to_f64();
                let error = theirs.minus(&big.like(high)).minus(&big.like(low)).to_f64();
                assert!(error.abs() < 4e-31 * high.abs().max(1.0), "{x}: {high} off by {error}");
            }
        }
    }

    #[test]
    fn undefined_big_numbers_are_nan() {
        let zero = Big::zero(100);
        let one = zero.like(1.0);
        for value in [one.over(&zero), zero.ln(), zero.minus(&one).sqrt(), one.scaled(1e300).exp()]
        {
            assert!(value.plus(&one).to_f64().is_nan());
        }
    }
}
