//! A linear differential equation whose coefficients are bounded functions.

use std::sync::OnceLock;

use dashu_ratio::RBig;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Real};
use num_complex::Complex64;

use super::{Part, StepLimits};

/// How many times are sampled to predict the work.
const SAMPLES: usize = 12;
/// The power of the moduli of G whose root stands for the norm of G after balancing.
const POWER: i32 = 8;

/// dY/d(t/t_f) = `scale`·Σ terms·Y.
#[derive(Debug, Clone)]
pub(crate) struct Equation {
    pub(crate) functions: Functions,
    pub(crate) size: usize,
    /// By rising row. Without `rates` each place has at most one, and each on the diagonal has one.
    pub(crate) terms: Vec<Term>,
    /// The complex outputs whose integrals are the fast phases, E = exp(i·`scale`·∫rate d(t/t_f)).
    pub(crate) rates: Vec<usize>,
    pub(crate) scale: f64,
    /// The [`angles`](Self::angles), once they are known.
    pub(crate) sampled: OnceLock<[f64; 2]>,
}

/// `factor`·f·E^`harmonic` in one entry, where f is a complex output.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) output: usize,
    /// Which of the phases E is.
    pub(crate) phase: usize,
    pub(crate) harmonic: i32,
    /// Its real and imaginary part, unless it is 1.
    pub(crate) factor: Option<[RBig; 2]>,
}

impl Equation {
    /// For each i and j, row by row, whether some chain of terms leads from j to i.
    pub(crate) fn connections(&self) -> Vec<bool> {
        let size = self.size;
        let mut leads: Vec<bool> =
            (0..size * size).map(|place| place / size == place % size).collect();
        self.terms.iter().for_each(|term| leads[term.row * size + term.column] = true);
        // Warshall's algorithm.
        for (via, i) in (0..size).flat_map(|via| (0..size).map(move |i| (via, i))) {
            if leads[i * size + via] {
                (0..size).for_each(|j| leads[i * size + j] |= leads[via * size + j]);
            }
        }
        leads
    }

    /// The matrix whose entries are the terms' `outputs`, for an equation without a rate.
    pub(crate) fn matrix<R: Real>(&self, like: &R, outputs: impl Fn(usize) -> Cx<R>) -> Matrix<R> {
        let mut matrix = Matrix::zeros(self.size, self.size, like);
        self.terms.iter().for_each(|term| matrix[(term.row, term.column)] = outputs(term.output));
        matrix
    }

    /// The real and imaginary parts of the terms, for an equation without a rate. One that is zero stays
    /// only on a diagonal that has a mean to be taken out.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let is_zero = |term: &Term, part: usize| self.functions.is_zero(term.output + part);
        let has_mean = [0, 1].map(|part| {
            self.terms.iter().any(|term| term.row == term.column && !is_zero(term, part))
        });
        let mut parts = Vec::with_capacity(2 * self.terms.len());
        for (term @ &Term { row, column, output, .. }, part) in
            self.terms.iter().flat_map(|term| [(term, 0), (term, 1)])
        {
            if !is_zero(term, part) || row == column && has_mean[part] {
                parts.push(Part {
                    row,
                    column,
                    is_imaginary: part == 1,
                    output: output + part,
                    sign: 1.0,
                    offset: 0.0,
                });
            }
        }
        parts
    }

    /// With t → t_f − t.
    pub(crate) fn reversed(&self) -> Self {
        Self { functions: self.functions.clone().reversed(), ..self.clone() }
    }

    pub(crate) fn highest_harmonic(&self) -> f64 {
        self.terms.iter().map(|term| f64::from(term.harmonic).abs()).fold(0.0, f64::max)
    }

    /// About ∫‖G‖ and ∫|rate| over the whole duration, from samples. They only predict the work.
    pub(crate) fn angles(&self) -> [f64; 2] {
        *self.sampled.get_or_init(|| self.sampled_angles())
    }

    fn sampled_angles(&self) -> [f64; 2] {
        let (mut expander, mut angles) = (self.functions.expander(1, &0.0), [0.0; 2]);
        for time in (0..SAMPLES).map(|sample| (sample as f64 + 0.37) / SAMPLES as f64) {
            expander.expand(&time, &0.0, 1, self.functions.piece_at(time));
            let value = |output: usize| {
                Complex64::new(expander.output(output)[0], expander.output(output + 1)[0])
            };
            let is_shifted = |term: &&Term| term.row == term.column && self.rates.is_empty();
            let trace: Complex64 =
                self.terms.iter().filter(is_shifted).map(|term| value(term.output)).sum();
            let modulus = |term: &Term| {
                (value(term.output) - trace * f64::from(is_shifted(&term)) / self.size as f64)
                    .l1_norm()
            };
            let moduli: Vec<f64> = self.terms.iter().map(modulus).collect();
            let (mut vector, mut norm) = (vec![1.0; self.size], 1.0);
            for _ in 0..POWER {
                let mut image = vec![f64::MIN_POSITIVE; self.size];
                self.terms
                    .iter()
                    .zip(&moduli)
                    .for_each(|(term, modulus)| image[term.row] += modulus * vector[term.column]);
                let largest = image.iter().copied().fold(0.0, f64::max);
                vector = image.iter().map(|entry| entry / largest).collect();
                norm *= largest.powf(1.0 / f64::from(POWER));
            }
            let rate = self.rates.iter().map(|&rate| value(rate).l1_norm()).fold(0.0, f64::max);
            angles = [angles[0] + norm, angles[1] + rate];
        }
        angles.map(|angle| angle * self.scale / SAMPLES as f64)
    }

    /// The Taylor coefficients of each function. A phase needs more, to let a step span a few radians.
    pub(crate) fn coefficients(&self, bits: usize) -> usize {
        StepLimits::new(bits).terms * if self.rates.is_empty() { 2 } else { 3 } / 2
    }

    /// The largest change of the highest harmonic's phase in a step: (angle·e/n)ⁿ is round-off.
    pub(crate) fn phase_per_step(&self, bits: usize) -> f64 {
        let terms = self.coefficients(bits) as f64;
        0.8 * terms / std::f64::consts::E * (-(bits as f64 + 4.0) / terms).exp2()
    }

    /// About how many steps it takes up to `end`, given its [`angles`](Self::angles).
    pub(crate) fn steps(&self, bits: usize, [norm, rate]: [f64; 2], end: f64) -> f64 {
        let by_phase = rate * self.highest_harmonic() / self.phase_per_step(bits);
        let pieces = self.functions.edges().len() as f64;
        end * by_phase.max(1.2 * norm / StepLimits::new(bits).max_angle)
            + pieces
            + 3.0 * pieces.min(1e4)
    }

    /// About how many coefficients all terms have together.
    pub(crate) fn length(&self, bits: usize) -> f64 {
        let length = |term: &Term| match term.harmonic {
            0 => self
                .functions
                .terms(term.output)
                .max(self.functions.terms(term.output + 1))
                .min(self.coefficients(bits)),
            _ => self.coefficients(bits),
        };
        self.terms.iter().map(length).sum::<usize>() as f64
    }
}
