//! What a method returns: a matrix with its gain as a logarithm, and its error.

use epicycle_numerics::number::{Double, Field, Real};
use num_complex::Complex64;

use super::Matrix;
use crate::solver::HOPELESS;

/// An entry below this share of the largest counts as this large when its error is judged.
pub(super) const UNDERFLOW: f64 = 1e-290;

/// `matrix`·e^`log_scale`. The logarithm has extra digits, or rounding it would spoil the entries.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scaled {
    pub(super) matrix: Matrix,
    pub(super) log_scale: Double,
}

impl Scaled {
    /// `matrix`·2^`exponent`.
    pub(super) fn binary(matrix: Matrix, exponent: i64) -> Self {
        Self { matrix, log_scale: Double::LN_2.scaled(exponent as f64) }
    }
}

/// A flow whose largest entry has modulus 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub(super) matrix: Matrix,
    pub(super) log_scale: f64,
    /// The largest relative error of an entry.
    pub(super) error: f64,
    /// Where a series was cut.
    pub(super) order: Option<usize>,
}

impl Estimate {
    pub(super) const IDENTITY: Self = Self {
        matrix: [[Complex64::ONE, Complex64::ZERO], [Complex64::ZERO, Complex64::ONE]],
        log_scale: 0.0,
        error: 0.0,
        order: None,
    };

    pub(super) fn new(flow: Scaled, mut error: f64) -> Self {
        let entries = flow.matrix.as_flattened().iter();
        let largest = entries.map(Complex64::norm_sqr).fold(0.0, f64::max).sqrt();
        let log_scale = flow.log_scale.to_f64() + largest.ln();
        let rest = flow.log_scale.minus(&Double::ZERO.like(log_scale)).to_f64();
        let mut factor = rest.exp();
        // Beyond 2⁵³ an `f64` holds no logarithm closely enough.
        if !(0.3..3.0).contains(&(factor * largest)) {
            (factor, error) = (1.0 / largest, HOPELESS);
        }
        let matrix = flow.matrix.map(|row| row.map(|entry| entry * factor));
        Self { matrix, log_scale, error: error.min(HOPELESS), order: None }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.log_scale.is_finite() && self.matrix.as_flattened().iter().all(|z| z.is_finite())
    }

    /// The same flow, with its error measured against a better one.
    pub(super) fn judged_by(self, better: &Self) -> Self {
        let factor = (self.log_scale - better.log_scale).exp();
        let pairs = self.matrix.as_flattened().iter().zip(better.matrix.as_flattened());
        let differences =
            pairs.map(|(own, good)| (own * factor - good).norm() / good.norm().max(UNDERFLOW));
        let difference = differences.map(|value| value.min(HOPELESS)).fold(0.0, f64::max);
        Self { error: (difference + better.error).min(HOPELESS), ..self }
    }

    pub(super) fn worst(flows: &[Self]) -> f64 {
        flows.iter().map(|flow| flow.error).fold(0.0, f64::max)
    }
}
