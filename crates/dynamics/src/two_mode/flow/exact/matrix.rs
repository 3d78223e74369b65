//! Complex 2×2 matrices at the working precision.

use std::array;

use epicycle_numerics::number::{Cx, Real};
use num_complex::Complex64;

use crate::two_mode::flow::product;

#[derive(Clone)]
pub(super) struct Matrix<R>(pub(super) [[Cx<R>; 2]; 2]);

impl<R: Real> Matrix<R> {
    #[inline(always)]
    pub(super) fn from_fn(mut entry: impl FnMut(usize, usize) -> Cx<R>) -> Self {
        Self([[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]])
    }

    pub(super) fn zero(like: &R) -> Self {
        Self::from_fn(|_, _| Cx::new(Complex64::ZERO, like))
    }

    #[inline(always)]
    pub(super) fn times(&self, other: &Self) -> Self {
        Self(product(&self.0, &other.0))
    }

    #[inline(always)]
    pub(super) fn adjoint(&self) -> Self {
        Self::from_fn(|i, j| self.0[j][i].conj())
    }

    pub(super) fn shifted(&self, exponent: i64) -> Self {
        Self::from_fn(|i, j| self.0[i][j].shifted(exponent))
    }

    pub(super) fn column_norm_sqr(&self, column: usize) -> R {
        self.0[0][column].norm_sqr().plus(&self.0[1][column].norm_sqr())
    }

    /// About log₂ of its norm.
    pub(super) fn log2(&self) -> f64 {
        self.column_norm_sqr(0).plus(&self.column_norm_sqr(1)).log2() / 2.0
    }

    pub(super) fn to_f64(&self) -> [[Complex64; 2]; 2] {
        array::from_fn(|i| array::from_fn(|j| self.0[i][j].to_f64()))
    }
}
