//! The lane that fills a SIMD register.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::lane::Lane;

/// In bytes.
pub(crate) const CACHE_LINE: usize = 64;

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

    /// Asks for the values that follow these. A long kernel reads more columns at once than the
    /// processor can foresee by itself.
    #[inline(always)]
    fn prefetch_after(self, values: &[Complex64]) {
        const POINTS_AHEAD: usize = 32;
        for point in (0..Self::POINTS).step_by(CACHE_LINE / size_of::<Complex64>()) {
            prefetch(self.re.token(), values.as_ptr().wrapping_add(POINTS_AHEAD + point));
        }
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

// No product below has a negated factor: the compiler would share the negation between products,
// and spend a register on it.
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
        self.prefetch_after(values);
        let (low, high) = cast_slice(values).split_at(Self::POINTS);
        let simd = self.re.token();
        let (re, im) =
            transpose::<S>(S::f64s::from_slice(simd, low), S::f64s::from_slice(simd, high));
        Self { re, im }
    }

    #[inline(always)]
    fn store(self, values: &mut [Complex64]) {
        self.prefetch_after(values);
        let (low, high) = cast_slice_mut(values).split_at_mut(Self::POINTS);
        let pairs = transpose::<S>(self.re, self.im);
        pairs.0.store_slice(low);
        pairs.1.store_slice(high);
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
            Self { re: self.re * b.re - self.im * b.im, im: self.re.mul_add(b.im, self.im * b.re) }
        )
    }

    #[inline]
    fn add_product(self, a: Self, b: Self) -> Self {
        operation!(
            self,
            Self {
                re: a.re.mul_sub(b.re, a.im.mul_sub(b.im, self.re)),
                im: a.im.mul_add(b.re, a.re.mul_add(b.im, self.im)),
            }
        )
    }

    #[inline]
    fn sub_product(self, a: Self, b: Self) -> Self {
        operation!(
            self,
            Self {
                re: a.im.mul_sub(b.im, a.re.mul_sub(b.re, self.re)),
                im: self.im - a.im.mul_add(b.re, a.re * b.im),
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

/// Transposes each 2×2 block of two registers, which parts real from imaginary or joins them again.
///
/// That leaves the points in another order, the same for all values, and is cheaper than sorting them.
#[inline(always)]
fn transpose<S: Simd>(a: S::f64s, b: S::f64s) -> (S::f64s, S::f64s) {
    let even = S::mask64s::from_bitmask(a.token(), 0x55);
    (even.select(a, b.slide_within_blocks::<1>(b)), even.select(a.slide_within_blocks::<1>(a), b))
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch(simd: impl Simd, address: *const Complex64) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn hint(_token: Sse2, address: *const Complex64) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }
    );
    if let Some(token) = simd.level().as_sse2() {
        hint(token, address);
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_: impl Simd, _: *const Complex64) {}
