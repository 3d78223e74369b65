//! The Taylor series of the solution of P′ = G·P for 0 ≤ s ≤ 1, from the identity.

use epicycle_numerics::number::with_simd;
use std::ops::Range;

use epicycle_numerics::number::{Cx, Double, Field, Real};

use super::{Convergence, TERMS_PER_BIT};

/// The columns that are solved together, in one SIMD register or two.
const WIDTH: usize = 4;

/// The series of a sparse matrix G. It has at least one coefficient.
pub(crate) struct Generator<R> {
    pub(crate) size: usize,
    /// By rising row. Those in one place add up.
    pub(crate) entries: Vec<Entry>,
    pub(crate) coefficients: Vec<Cx<R>>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) column: usize,
    /// Its part of [`Generator::coefficients`].
    pub(crate) coefficients: Range<usize>,
}

/// A number type in which the integrator can work.
pub(crate) trait Working: Real {
    /// Replaces `series` by the coefficients of P, each as its rows one after the other.
    fn solve(generator: &Generator<Self>, progress: &mut Convergence, series: &mut Vec<Cx<Self>>);
}

impl<R: Real> Generator<R> {
    /// Every row, with its entries.
    #[inline(always)]
    pub(crate) fn rows(&self) -> impl Iterator<Item = (usize, &[Entry])> {
        let mut rest = &self.entries[..];
        (0..self.size).map(move |row| {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|entry| entry.row == row).count());
            (row, own)
        })
    }

    /// Puts some `columns` of the first `terms` coefficients into a series.
    pub(super) fn store(
        &self,
        series: &mut Vec<Cx<R>>,
        columns: Range<usize>,
        terms: usize,
        entry: impl Fn(usize, usize, usize) -> Cx<R>,
    ) {
        let size = self.size;
        series.resize(series.len().max(terms * size * size), self.coefficients[0].like(0.0));
        for (index, row) in series.chunks_mut(size).take(terms * size).enumerate() {
            for (lane, value) in row[columns.clone()].iter_mut().enumerate() {
                *value = entry(index / size, index % size, lane);
            }
        }
    }
}

impl Working for f64 {
    fn solve(generator: &Generator<Self>, progress: &mut Convergence, series: &mut Vec<Cx<Self>>) {
        solve(generator, progress, series);
    }
}

impl Working for Double {
    fn solve(generator: &Generator<Self>, progress: &mut Convergence, series: &mut Vec<Cx<Self>>) {
        solve(generator, progress, series);
    }
}

/// A row of one coefficient, in [`WIDTH`] columns: the real parts, then the imaginary parts.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes<R>([R; 2 * WIDTH]);

fn solve<R: Real + Copy>(
    generator: &Generator<R>,
    progress: &mut Convergence,
    series: &mut Vec<Cx<R>>,
) {
    let (size, zero) = (generator.size, generator.coefficients[0].re.like(0.0));
    let mut terms = Vec::with_capacity(size * zero.bits());
    series.clear();
    for first in (0..size).step_by(WIDTH) {
        let unit = |row: usize| {
            std::array::from_fn(|lane| zero.like(f64::from(lane < WIDTH && first + lane == row)))
        };
        terms.clear();
        terms.extend((0..size).map(|row| Lanes(unit(row))));
        with_simd(
            #[inline(always)]
            || extend(generator, progress, &mut terms),
        );
        progress.rewind();
        generator.store(
            series,
            first..size.min(first + WIDTH),
            terms.len() / size,
            |k, row, lane| {
                let Lanes(parts) = &terms[k * size + row];
                Cx { re: parts[lane], im: parts[WIDTH + lane] }
            },
        );
    }
}

/// Appends coefficients, row by row, until the series has converged.
#[inline(always)]
fn extend<R: Real + Copy>(
    generator: &Generator<R>,
    progress: &mut Convergence,
    terms: &mut Vec<Lanes<R>>,
) {
    let (size, zero) = (generator.size, generator.coefficients[0].re.like(0.0));
    for k in 1..TERMS_PER_BIT * zero.bits() {
        let mut bits = 0;
        for (_, entries) in generator.rows() {
            let (mut by_real, mut by_imaginary) =
                (Lanes([zero; 2 * WIDTH]), Lanes([zero; 2 * WIDTH]));
            for entry in entries {
                let factors = &generator.coefficients[entry.coefficients.clone()];
                for (j, factor) in factors.iter().enumerate().take(k) {
                    let Lanes(term) = &terms[(k - 1 - j) * size + entry.column];
                    for (lane, part) in term.iter().enumerate() {
                        by_real.0[lane] = by_real.0[lane].fused(&factor.re, part);
                        by_imaginary.0[lane] = by_imaginary.0[lane].fused(&factor.im, part);
                    }
                }
            }
            // Without this the compiler moves the shuffles below into the loop above.
            let (mut next, by_imaginary) = std::hint::black_box((by_real, by_imaginary));
            for (lane, part) in next.0.iter_mut().enumerate() {
                let sign = zero.like(if lane < WIDTH { -1.0 } else { 1.0 });
                *part = part.fused(&by_imaginary.0[lane ^ WIDTH], &sign).divided(k);
            }
            for part in &next.0 {
                bits = bits.max(part.to_f64().abs().to_bits());
            }
            terms.push(next);
        }
        if progress.ends_with(f64::from_bits(bits).exponent()) {
            break;
        }
    }
}
