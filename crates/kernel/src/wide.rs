//! The lane that fills a SIMD register.

use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::lane::Lane;

/// Real parts in one register and imaginary parts in another, so that no product needs a shuffle.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd> {
    re: S::f64s,
    im: S::f64s,
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self { re: S::f64s::splat(simd, 0.0), im: S::f64s::splat(simd, 0.0) }
    }

    #[inline(always)]
    fn real(self, value: f64) -> S::f64s {
        S::f64s::splat(self.re.token(), value)
    }
}

/// Makes one operation a function with the lane's instructions enabled.
///
/// An optimised build inlines it. Forcing that in an unoptimised build would give every temporary
/// of a long kernel its own place on the stack, and overflow it.
macro_rules! operation {
    ($lane:expr, $result:expr) => {
        $lane.enter(
            #[inline(always)]
            move || $result,
        )
    };
}

impl<S: Simd> Lane for Wide<S> {
    const POINTS: usize = S::f64s::LEN;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.re.token().vectorize(work)
    }

    #[inline(always)]
    fn splat(self, value: Complex64) -> Self {
        Self { re: self.real(value.re), im: self.real(value.im) }
    }

    #[inline(always)]
    fn load(self, values: &[Complex64]) -> Self {
        let (low, high) = values[..Self::POINTS].split_at(Self::POINTS / 2);
        let (re, im) = read_pairs(self.re, low).deinterleave(read_pairs(self.re, high));
        Self { re, im }
    }

    #[inline(always)]
    fn store(self, values: &mut [Complex64]) {
        let (low, high) = values[..Self::POINTS].split_at_mut(Self::POINTS / 2);
        let pairs = self.re.interleave(self.im);
        write_pairs(pairs.0, low);
        write_pairs(pairs.1, high);
    }

    #[inline]
    fn add(self, b: Self) -> Self {
        operation!(self, Self { re: self.re + b.re, im: self.im + b.im })
    }

    #[inline]
    fn sub(self, b: Self) -> Self {
        operation!(self, Self { re: self.re - b.re, im: self.im - b.im })
    }

    #[inline]
    fn mul(self, b: Self) -> Self {
        operation!(
            self,
            Self {
                re: self.re.mul_sub(b.re, self.im * b.im),
                im: self.re.mul_add(b.im, self.im * b.re),
            }
        )
    }

    #[inline]
    fn add_product(self, a: Self, b: Self) -> Self {
        operation!(
            self,
            Self {
                re: (-a.im).mul_add(b.im, a.re.mul_add(b.re, self.re)),
                im: a.im.mul_add(b.re, a.re.mul_add(b.im, self.im)),
            }
        )
    }

    #[inline]
    fn sub_product(self, a: Self, b: Self) -> Self {
        operation!(
            self,
            Self {
                re: a.im.mul_add(b.im, (-a.re).mul_add(b.re, self.re)),
                im: (-a.im).mul_add(b.re, (-a.re).mul_add(b.im, self.im)),
            }
        )
    }

    #[inline]
    fn scale(self, factor: f64) -> Self {
        operation!(self, Self { re: self.re * self.real(factor), im: self.im * self.real(factor) })
    }

    #[inline]
    fn add_scaled(self, factor: f64, b: Self) -> Self {
        operation!(
            self,
            Self {
                re: b.re.mul_add(self.real(factor), self.re),
                im: b.im.mul_add(self.real(factor), self.im),
            }
        )
    }

    #[inline]
    fn times_i(self) -> Self {
        operation!(self, Self { re: -self.im, im: self.re })
    }
}

#[inline(always)]
fn read_pairs<S: Simd, V: SimdBase<S, Element = f64>>(mut register: V, values: &[Complex64]) -> V {
    for (pair, value) in register.as_mut_slice().as_chunks_mut().0.iter_mut().zip(values) {
        *pair = [value.re, value.im];
    }
    register
}

#[inline(always)]
fn write_pairs<S: Simd, V: SimdBase<S, Element = f64>>(register: V, values: &mut [Complex64]) {
    for (&[re, im], value) in register.as_slice().as_chunks().0.iter().zip(values) {
        *value = Complex64::new(re, im);
    }
}
