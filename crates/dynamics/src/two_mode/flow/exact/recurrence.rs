//! The Taylor series of one step's propagator.
//!
//! Its rows obey a′ = αb and b′ = βa for 0 ≤ s ≤ 1, from the identity.

use epicycle_numerics::number::with_simd;
use std::array;

use epicycle_numerics::number::{Big, Cx, Double, Real};

use super::matrix::Matrix;
use crate::integrator::{self, Convergence, Entry, Generator, StepLimits, TERMS_PER_BIT};

/// One coefficient of the propagator: the real parts row by row, then the imaginary parts.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Term<R>(pub(super) [R; 8]);

/// The most coefficients of the loop that a step in double-double takes.
const MOST_COEFFICIENTS: usize = StepLimits::new(104).terms;

/// A number type in which the integrator can work.
pub(super) trait Working: Real {
    /// Replaces `terms` by the series for the coefficients [α, β] in `generator`.
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>);
}

impl Working for f64 {
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>) {
        with_simd(
            #[inline(always)]
            || solve(generator, progress, terms),
        );
    }
}

impl Working for Double {
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>) {
        with_simd(
            #[inline(always)]
            || solve(generator, progress, terms),
        );
    }
}

/// Beyond double-double, the general recurrence is as fast as any.
impl Working for Big {
    fn solve(generator: &[[Cx<Self>; 2]], progress: &mut Convergence, terms: &mut Vec<Term<Self>>) {
        let count = generator.len();
        let entries = [0, 1].map(|row| Entry {
            row,
            column: 1 - row,
            coefficients: row * count..(row + 1) * count,
        });
        let coefficients =
            (0..2).flat_map(|row| generator.iter().map(move |pair| pair[row].clone())).collect();
        let mut series = Vec::new();
        integrator::Working::solve(
            &Generator { size: 2, entries: entries.into(), coefficients },
            progress,
            &mut series,
        );
        let part = |term: &[Cx<Big>], lane: usize| {
            if lane < 4 { term[lane].re.clone() } else { term[lane - 4].im.clone() }
        };
        *terms =
            series.chunks(4).map(|term| Term(array::from_fn(|lane| part(term, lane)))).collect();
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
    let spread = |a: R, b: R| Term([b, b, a, a, b, b, a, a]);
    let mut factors = [[spread(zero, zero); 2]; MOST_COEFFICIENTS];
    for (factor, [a, b]) in factors.iter_mut().zip(generator) {
        *factor = [spread(a.re, b.re), spread(a.im, b.im)];
    }
    terms.clear();
    terms.reserve(zero.bits());
    terms.push(Term([1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0].map(|value| zero.like(value))));
    for k in 1..TERMS_PER_BIT * zero.bits() {
        let (mut by_real, mut by_imaginary) = (Term([zero; 8]), Term([zero; 8]));
        // The newest term comes last, so that the sum need not wait for it.
        let count = k.min(generator.len());
        for ([re, im], term) in factors[..count].iter().rev().zip(&terms[k - count..]) {
            by_real.add_product(re, term);
            by_imaginary.add_product(im, term);
        }
        // Without this the compiler moves the shuffles below into the loop above.
        let (by_real, by_imaginary) = std::hint::black_box((by_real, by_imaginary));
        let (mut next, mut bits) = ([zero; 8], 0);
        for (lane, next) in next.iter_mut().enumerate() {
            let (other_row, other_part) = (lane ^ 2, lane ^ 6);
            let sign = zero.like(if lane < 4 { -1.0 } else { 1.0 });
            *next = by_real.0[other_row].fused(&by_imaginary.0[other_part], &sign).divided(k);
        }
        for value in &next {
            bits = bits.max(value.to_f64().abs().to_bits());
        }
        terms.push(Term(next));
        if progress.ends_with(f64::from_bits(bits).exponent()) {
            break;
        }
    }
}

impl<R: Real> Term<R> {
    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        for lane in 0..8 {
            self.0[lane] = self.0[lane].fused(&a.0[lane], &b.0[lane]);
        }
    }
}

/// The propagator at `fraction` of the step, or at its end.
pub(super) fn propagator<R: Real>(terms: &[Term<R>], fraction: Option<&R>) -> Matrix<R> {
    let (last, rest) = terms.split_last().expect("a series starts with the identity");
    let sum = rest.iter().rfold(last.0.clone(), |sum, Term(term)| match fraction {
        Some(fraction) => array::from_fn(|lane| term[lane].plus_product(&sum[lane], fraction)),
        None => array::from_fn(|lane| term[lane].plus(&sum[lane])),
    });
    Matrix::from_fn(|i, j| Cx { re: sum[2 * i + j].clone(), im: sum[4 + 2 * i + j].clone() })
}
