//! Assembles the closed form, and turns the errors of its parts into those of its entries.

use epicycle_numerics::number::{Cx, Double, Field, Real};
use num_complex::Complex64;

use super::majorant::Majorant;
use crate::two_mode::flow::{Estimate, Scaled, UNDERFLOW, product};

/// U(t)·exp(`exponent`·σz)·U(0)⁻¹ with U = [[1, q], [p, 1]]/√(1 − pq).
pub(super) struct ClosedForm {
    /// p and q at 0.
    pub(super) start: [Complex64; 2],
    /// p and q at t.
    pub(super) end: [Complex64; 2],
    pub(super) exponent: Cx<Double>,
    pub(super) order: usize,
}

/// How far the parts of a closed form may be off.
#[derive(Clone, Copy)]
pub(super) struct Deviation {
    /// In p and q, at 0 and at t.
    pub(super) ends: [f64; 2],
    pub(super) exponent: f64,
    /// In the unit matrix that stands between the exponential and U(0)⁻¹.
    pub(super) majorant: Majorant,
}

impl Deviation {
    pub(super) const NONE: Self = Self { ends: [0.0; 2], exponent: 0.0, majorant: Majorant::NONE };

    /// With the `other`'s errors at the ends and in the exponent added.
    pub(super) fn plus(self, other: &Self) -> Self {
        let ends = [self.ends[0] + other.ends[0], self.ends[1] + other.ends[1]];
        Self { ends, exponent: self.exponent + other.exponent, ..self }
    }
}

impl ClosedForm {
    pub(super) fn estimate(&self, deviation: &Deviation) -> Estimate {
        let ([p0, q0], [p, q], one) = (self.start, self.end, Complex64::ONE);
        let gain = self.exponent.re.to_f64();
        let log_sizes = [gain - gain.abs(), -gain - gain.abs()];
        let sizes = log_sizes.map(exp);
        let turn = turn(&self.exponent.im);
        let norm = inverse_root((one - p * q) * (one - p0 * q0));
        let (up, down) = (turn * norm * sizes[0], turn.conj() * norm * sizes[1]);
        let matrix = product(&[[one, q], [p, one]], &[[up, -up * q0], [-down * p0, down]]);

        let moduli = |[p, q]: [Complex64; 2]| [[1.0, modulus(q)], [modulus(p), 1.0]];
        let across = |size: f64| [[0.0, size], [size, 0.0]];
        let (left, right) = (moduli(self.end), moduli(self.start));
        let middle = [[sizes[0], 0.0], [0.0, sizes[1]]];
        let inner = [0, 1].map(|i| {
            let mut row = deviation.majorant.0[i].map(|log_size| exp(log_size + log_sizes[i]));
            row[i] += sizes[i] * (deviation.exponent + 8.0 * f64::EPSILON);
            row
        });
        let parts = [
            product(&left, &product(&inner, &right)),
            product(&left, &product(&middle, &across(deviation.ends[0]))),
            product(&across(deviation.ends[1]), &product(&middle, &right)),
        ];
        let mut error: f64 = 0.0;
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let absolute = parts.iter().map(|part| part[i][j]).sum::<f64>() * modulus(norm);
            let relative = absolute / modulus(matrix[i][j]).max(UNDERFLOW);
            error = error.max(if relative.is_nan() { f64::INFINITY } else { relative });
        }
        let log_scale =
            if gain < 0.0 { Double::ZERO.minus(&self.exponent.re) } else { self.exponent.re };
        Estimate { order: Some(self.order), ..Estimate::new(Scaled { matrix, log_scale }, error) }
    }
}

/// e^(i·`angle`).
fn turn(angle: &Double) -> Complex64 {
    let rest = angle.minus(&angle.like(angle.to_f64())).to_f64();
    let fine = if rest.abs() < 1e-8 { Complex64::new(1.0, rest) } else { Complex64::cis(rest) };
    Complex64::cis(angle.to_f64()) * fine
}

/// The library's root, exponential and modulus take care over cases that cost a sweep dearly.
fn inverse_root(z: Complex64) -> Complex64 {
    if z.re < 0.5 {
        return z.sqrt().inv();
    }
    let re = ((modulus(z) + z.re) / 2.0).sqrt();
    Complex64::new(re, z.im / (2.0 * re)).inv()
}

fn exp(x: f64) -> f64 {
    if x < -745.0 { 0.0 } else { x.exp() }
}

fn modulus(z: Complex64) -> f64 {
    let square = z.norm_sqr();
    if square.is_normal() { square.sqrt() } else { z.norm() }
}
