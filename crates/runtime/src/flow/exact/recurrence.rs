//! The Taylor series of one step's propagator.
//!
//! Its rows obey a′ = αb and b′ = βa for 0 ≤ s ≤ 1, from the identity.

use std::array;

use super::matrix::Matrix;
use crate::number::{Cx, Double, Real};

/// One coefficient of the propagator: the real parts row by row, then the imaginary parts.
pub(super) type Term<R> = [R; 8];

/// No step needs nearly this many terms for each bit. It ends a series of NaNs.
pub(super) const TERMS_PER_BIT: usize = 8;

/// A number type in which the integrator can work.
pub(super) trait Working: Real {
    /// Replaces `terms` by the series for the coefficients [α, β] in `generator`.
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>);
}

/// Decides when a series may end, from the binary exponents of its terms.
#[derive(Default)]
pub(super) struct Convergence {
    /// For each j, the largest exponent of the generator's coefficients from j on.
    envelope: Vec<i64>,
    exponents: Vec<i64>,
    negligible: i64,
}

impl Convergence {
    pub(super) fn restart(&mut self, generator_exponents: &[i64], bits: usize) {
        self.envelope.clear();
        self.envelope.extend_from_slice(generator_exponents);
        for j in (1..self.envelope.len()).rev() {
            self.envelope[j - 1] = self.envelope[j - 1].max(self.envelope[j]);
        }
        self.exponents.clear();
        self.exponents.push(0);
        self.negligible = -(bits as i64) - 2;
    }

    /// Notes the next term. One small term proves nothing, since the series may have gaps, so this
    /// asks whether any product of a term so far with a coefficient of the generator still matters.
    #[inline(always)]
    pub(super) fn ends_with(&mut self, exponent: i64) -> bool {
        self.exponents.push(exponent);
        let allowed = self.negligible + i64::from(self.exponents.len().ilog2());
        let mut pairs = self.exponents.iter().rev().zip(&self.envelope);
        pairs.all(|(term, coefficient)| term + coefficient < allowed)
    }

    /// The exponent of the largest term, which sets the round-off.
    pub(super) fn largest(&self) -> i64 {
        self.exponents.iter().copied().max().unwrap_or(0)
    }
}

impl Working for f64 {
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>) {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => solve(generator, progress, terms));
    }
}

impl Working for Double {
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>) {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => solve(generator, progress, terms));
    }
}

#[inline(always)]
fn solve<R: Real + Copy>(
    generator: &[[Cx<R>; 2]],
    progress: &mut Convergence,
    terms: &mut Vec<Term<R>>,
) {
    let zero = generator[0][0].re.like(0.0);
    // Each coefficient is spread to the lanes of the entries that it multiplies.
    let spread: Vec<[Term<R>; 2]> = (generator.iter())
        .map(|[a, b]| {
            [
                [b.re, b.re, a.re, a.re, b.re, b.re, a.re, a.re],
                [b.im, b.im, a.im, a.im, b.im, b.im, a.im, a.im],
            ]
        })
        .collect();
    terms.clear();
    terms.push([1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0].map(|value| zero.like(value)));
    for k in 1..TERMS_PER_BIT * zero.bits() {
        let (mut by_real, mut by_imaginary) = ([zero; 8], [zero; 8]);
        // The newest term comes last, so that the sum need not wait for it.
        for ([re, im], term) in spread.iter().zip(terms.iter().rev()).rev() {
            for lane in 0..8 {
                by_real[lane] = by_real[lane].fused(&re[lane], &term[lane]);
            }
            for lane in 0..8 {
                by_imaginary[lane] = by_imaginary[lane].fused(&im[lane], &term[lane]);
            }
        }
        // Without this the compiler moves the shuffles below into the loop above.
        let (by_real, by_imaginary) = std::hint::black_box((by_real, by_imaginary));
        let (mut next, mut bits) = ([zero; 8], 0);
        for (lane, next) in next.iter_mut().enumerate() {
            let (other_row, other_part) = (lane ^ 2, lane ^ 6);
            let sign = if lane < 4 { -1.0 } else { 1.0 };
            *next = by_real[other_row].plus(&by_imaginary[other_part].scaled(sign)).divided(k);
        }
        for value in &next {
            bits = bits.max(value.to_f64().abs().to_bits());
        }
        terms.push(next);
        if progress.ends_with((bits >> 52) as i64 - 1023) {
            break;
        }
    }
}

/// The propagator at `fraction` of the step, or at its end.
pub(super) fn propagator<R: Real>(terms: &[Term<R>], fraction: Option<&R>) -> Matrix<R> {
    let (last, rest) = terms.split_last().expect("a series starts with the identity");
    let sum = rest.iter().rfold(last.clone(), |sum, term| match fraction {
        Some(fraction) => array::from_fn(|lane| term[lane].plus_product(&sum[lane], fraction)),
        None => array::from_fn(|lane| term[lane].plus(&sum[lane])),
    });
    Matrix::from_fn(|i, j| Cx { re: sum[2 * i + j].clone(), im: sum[4 + 2 * i + j].clone() })
}
