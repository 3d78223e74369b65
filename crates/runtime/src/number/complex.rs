//! Complex numbers over any scalar.

use num_complex::Complex64;

use super::{Real, Scalar};

/// Unlike `num_complex::Complex`, this borrows its operands and is always inlined, which run-time
/// SIMD dispatch relies on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cx<S> {
    pub(crate) re: S,
    pub(crate) im: S,
}

impl<S: Scalar> Cx<S> {
    #[inline(always)]
    pub(crate) fn new(value: Complex64, like: &S) -> Self {
        Self { re: like.like(value.re), im: like.like(value.im) }
    }

    #[inline(always)]
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    #[inline(always)]
    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self { re: self.re.minus(&other.re), im: self.im.minus(&other.im) }
    }

    #[inline(always)]
    pub(crate) fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.times(&other.re).minus(&self.im.times(&other.im)),
            im: self.re.times(&other.im).plus(&self.im.times(&other.re)),
        }
    }

    #[inline(always)]
    pub(crate) fn times_real(&self, factor: &S) -> Self {
        Self { re: self.re.times(factor), im: self.im.times(factor) }
    }

    #[inline(always)]
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        Self { re: self.re.scaled(factor), im: self.im.scaled(factor) }
    }

    #[inline(always)]
    pub(crate) fn times_i(&self) -> Self {
        Self { re: self.im.scaled(-1.0), im: self.re.clone() }
    }

    #[inline(always)]
    pub(crate) fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.scaled(-1.0) }
    }

    #[inline(always)]
    pub(crate) fn norm_sqr(&self) -> S {
        self.re.times(&self.re).plus_product(&self.im, &self.im)
    }

    #[inline(always)]
    pub(crate) fn reciprocal(&self) -> Self {
        self.conj().times_real(&self.re.like(1.0).over(&self.norm_sqr()))
    }
}

impl<R: Real> Cx<R> {
    #[inline(always)]
    pub(crate) fn to_f64(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    #[inline(always)]
    pub(crate) fn shifted(&self, exponent: i64) -> Self {
        Self { re: self.re.shifted(exponent), im: self.im.shifted(exponent) }
    }
}
