//! Complex numbers over any scalar.

use num_complex::Complex64;

use super::{Field, Real, Scalar};

/// Unlike `num_complex::Complex`, this borrows its operands and is always inlined, which run-time
/// SIMD dispatch relies on.
#[derive(Debug, Clone, Copy)]
pub struct Cx<S> {
    pub re: S,
    pub im: S,
}

impl<S: Field> Cx<S> {
    #[inline(always)]
    pub fn new(value: Complex64, like: &S) -> Self {
        Self { re: like.like(value.re), im: like.like(value.im) }
    }

    #[inline(always)]
    pub fn times_real(&self, factor: &S) -> Self {
        Self { re: self.re.times(factor), im: self.im.times(factor) }
    }

    /// `self + other·factor`.
    #[inline(always)]
    pub fn plus_multiple(&self, other: &Self, factor: &S) -> Self {
        Self {
            re: self.re.plus_product(&other.re, factor),
            im: self.im.plus_product(&other.im, factor),
        }
    }

    #[inline(always)]
    pub fn times_i(&self) -> Self {
        Self { re: self.im.scaled(-1.0), im: self.re.clone() }
    }

    #[inline(always)]
    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.scaled(-1.0) }
    }

    #[inline(always)]
    pub fn norm_sqr(&self) -> S {
        self.re.times(&self.re).plus_product(&self.im, &self.im)
    }

    #[inline(always)]
    pub fn reciprocal(&self) -> Self {
        self.conj().times_real(&self.re.like(1.0).over(&self.norm_sqr()))
    }
}

impl<S: Field> Field for Cx<S> {
    #[inline(always)]
    fn like(&self, value: f64) -> Self {
        Self::new(value.into(), &self.re)
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self { re: self.re.minus(&other.re), im: self.im.minus(&other.im) }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.times(&other.re).minus(&self.im.times(&other.im)),
            im: self.re.times(&other.im).plus(&self.im.times(&other.re)),
        }
    }

    #[inline(always)]
    fn scaled(&self, factor: f64) -> Self {
        Self { re: self.re.scaled(factor), im: self.im.scaled(factor) }
    }

    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        self.times(&other.reciprocal())
    }

    #[inline(always)]
    fn divided(&self, count: usize) -> Self {
        Self { re: self.re.divided(count), im: self.im.divided(count) }
    }

    #[inline(always)]
    fn plus_product(&self, a: &Self, b: &Self) -> Self {
        Self {
            re: self.re.plus_product(&a.re, &b.re).plus_product(&a.im.scaled(-1.0), &b.im),
            im: self.im.plus_product(&a.re, &b.im).plus_product(&a.im, &b.re),
        }
    }
}

impl<S: Scalar> Cx<S> {
    #[inline(always)]
    pub fn exp(&self) -> Self {
        let (im, re) = self.im.sin_cos();
        Self { re, im }.times_real(&self.re.exp())
    }

    /// The principal root of a number with a positive real part.
    pub fn sqrt_on_the_right(&self) -> Self {
        let re = self.norm_sqr().sqrt().plus(&self.re).scaled(0.5).sqrt();
        Self { im: self.im.over(&re).scaled(0.5), re }
    }

    /// The principal logarithm of such a number.
    pub fn ln_on_the_right(&self) -> Self {
        Self { re: self.norm_sqr().ln().scaled(0.5), im: self.im.over(&self.re).atan() }
    }
}

impl<R: Real> Cx<R> {
    #[inline(always)]
    pub fn to_f64(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    /// That of the larger part.
    #[inline(always)]
    pub fn exponent(&self) -> i64 {
        self.re.exponent().max(self.im.exponent())
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// |re| + |im|, which is within √2 of the modulus.
    #[inline(always)]
    pub fn size(&self) -> f64 {
        self.to_f64().l1_norm()
    }

    /// Quick, and within a third where the square passes the range of `f64`.
    #[inline]
    pub fn modulus(&self) -> f64 {
        let z = self.to_f64();
        z.norm_sqr().sqrt().min(z.l1_norm()).max(0.7 * z.l1_norm())
    }

    /// The reciprocal, also where the squared modulus would pass the range.
    pub fn wide_reciprocal(&self) -> Self {
        let shift = -self.exponent().max(-(1 << 40));
        self.shifted(shift).reciprocal().shifted(shift)
    }

    #[inline(always)]
    pub fn shifted(&self, exponent: i64) -> Self {
        Self { re: self.re.shifted(exponent), im: self.im.shifted(exponent) }
    }
}
