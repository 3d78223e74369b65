//! From columns at the working precision to what a user reads.

use std::ops::Range;

use epicycle_numerics::number::{Cx, Double, Field, Real, power_of_two};
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::integrator::Reading;

/// Beyond this an `f64` holds no logarithm closely enough.
pub(super) const LARGEST_LOGARITHM: f64 = 1e15;

/// Some columns of a reading, divided by e^`log_scale`.
pub(super) struct Block {
    pub(super) matrix: DMatrix<Complex64>,
    pub(super) log_scale: f64,
}

impl Block {
    /// On the scale that makes the `size` of the columns 1. That gets them with their largest entry near 1.
    pub(super) fn normalised<R: Real>(
        reading: &Reading<R>,
        columns: Range<usize>,
        size: impl Fn(&[Complex64]) -> f64,
    ) -> Self {
        let (matrix, logarithm) = rounded(reading, columns);
        let log_scale = logarithm.to_f64() + size(matrix.as_slice()).ln();
        Self::rescaled(matrix, logarithm, log_scale)
    }

    pub(super) fn on_scale<R: Real>(
        reading: &Reading<R>,
        columns: Range<usize>,
        log_scale: f64,
    ) -> Self {
        let (matrix, logarithm) = rounded(reading, columns);
        Self::rescaled(matrix, logarithm, log_scale)
    }

    /// The logarithm has extra digits, or rounding `log_scale` would spoil the entries.
    fn rescaled(matrix: DMatrix<Complex64>, logarithm: Double, log_scale: f64) -> Self {
        let [high, low] = logarithm.minus(&logarithm.like(log_scale)).to_parts();
        let factor = high.exp() * (1.0 + low);
        Self { matrix: matrix * Complex64::from(factor), log_scale }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.log_scale.abs() < LARGEST_LOGARITHM
            && self.matrix.iter().all(|entry| entry.is_finite())
    }
}

/// The largest modulus.
pub(crate) fn largest(values: &[Complex64]) -> f64 {
    match values.iter().map(Complex64::norm_sqr).fold(0.0, f64::max) {
        square @ 1e-290..1e290 => square.sqrt(),
        _ => values.iter().map(|value| value.norm()).fold(0.0, f64::max),
    }
}

/// The share of each entry in its column, however small the column is.
pub(super) fn shares<R: Real>(reading: &Reading<R>, columns: Range<usize>) -> DMatrix<f64> {
    let values = reading.values();
    let mut shares = DMatrix::from_fn(values.rows(), columns.len(), |i, j| {
        values[(i, columns.start + j)].to_f64().norm_sqr()
    });
    shares.column_iter_mut().for_each(|mut column| column /= column.sum());
    shares
}

/// The columns on one scale, and the logarithm of that.
fn rounded<R: Real>(reading: &Reading<R>, columns: Range<usize>) -> (DMatrix<Complex64>, Double) {
    let (values, exponent) = (
        reading.values(),
        columns.clone().map(|column| reading.exponent(column)).max().unwrap_or(0),
    );
    let (im, re) = reading.logarithm.im.sin_cos();
    let turn = Cx { re, im };
    let matrix = DMatrix::from_fn(values.rows(), columns.len(), |i, j| {
        let shift = reading.exponent(columns.start + j) - exponent;
        values[(i, columns.start + j)].times(&turn).to_f64()
            * if shift < -1022 { 0.0 } else { power_of_two(shift) }
    });
    let gain = Double::ZERO.with_parts(reading.logarithm.re.to_parts());
    (matrix, gain.plus(&Double::LN_2.scaled(exponent as f64)))
}
