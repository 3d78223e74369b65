//! Complex arithmetic on one point or on several at once.

use num_complex::Complex64;

/// One complex number for each of [`POINTS`](Lane::POINTS) points.
///
/// A value also proves that the processor has the instructions for its type. That is why new
/// values are made from an old one.
pub trait Lane: Copy {
    /// The number of points.
    const POINTS: usize;

    /// Runs `work` with this type's instructions enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    /// `value` at every point.
    fn splat(self, value: Complex64) -> Self;
    /// Reads exactly [`POINTS`](Lane::POINTS) values.
    fn load(self, values: &[Complex64]) -> Self;
    /// Writes exactly [`POINTS`](Lane::POINTS) values.
    fn store(self, values: &mut [Complex64]);

    /// `self + b`.
    fn add(self, b: Self) -> Self;
    /// `self − b`.
    fn sub(self, b: Self) -> Self;
    /// `self·b`.
    fn mul(self, b: Self) -> Self;
    /// `self + a·b`.
    fn add_product(self, a: Self, b: Self) -> Self;
    /// `self − a·b`.
    fn sub_product(self, a: Self, b: Self) -> Self;
    /// `factor·self`.
    fn scale(self, factor: f64) -> Self;
    /// `self + factor·b`.
    fn add_scaled(self, factor: f64, b: Self) -> Self;
    /// `i·self`.
    fn times_i(self) -> Self;
}

impl Lane for Complex64 {
    const POINTS: usize = 1;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn splat(self, value: Complex64) -> Self {
        value
    }

    #[inline]
    fn load(self, values: &[Complex64]) -> Self {
        values[0]
    }

    #[inline]
    fn store(self, values: &mut [Complex64]) {
        values[0] = self;
    }

    #[inline]
    fn add(self, b: Self) -> Self {
        self + b
    }

    #[inline]
    fn sub(self, b: Self) -> Self {
        self - b
    }

    #[inline]
    fn mul(self, b: Self) -> Self {
        self * b
    }

    #[inline]
    fn add_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    #[inline]
    fn sub_product(self, a: Self, b: Self) -> Self {
        self - a * b
    }

    #[inline]
    fn scale(self, factor: f64) -> Self {
        self * factor
    }

    #[inline]
    fn add_scaled(self, factor: f64, b: Self) -> Self {
        self + b * factor
    }

    #[inline]
    fn times_i(self) -> Self {
        Self::new(-self.im, self.re)
    }
}
