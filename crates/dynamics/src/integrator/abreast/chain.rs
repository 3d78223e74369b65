//! The product of the steps, and the bound on its error.
//!
//! An error δ in a step changes entry i, j by at most δ times the length of column j before the step, times
//! the length of row i of all that comes after it.

use epicycle_numerics::number::{Cx, Field, LANES, Lanes, Real, Scalar, keep_lanes, power_of_two};
use num_complex::Complex64;

use super::End;

/// The columns that share a register.
const WIDTH: usize = 8;
/// A squared length may have underflowed by this much.
const UNDERFLOW: f64 = 1e-300;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Chunk {
    re: [f64; WIDTH],
    im: [f64; WIDTH],
}

/// A matrix, as strips of [`WIDTH`] columns. Each strip lists its rows.
struct Strips {
    rows: usize,
    chunks: Vec<Chunk>,
    spare: Vec<Chunk>,
    /// The power of two that has been taken out.
    exponent: i64,
}

/// What the pass backwards needs of a block of steps.
struct Link {
    /// One after the other, so that each stays in the cache.
    propagators: Vec<Complex64>,
    error: f64,
    /// The lengths of the columns before each step, by strip and lane, and their power of two.
    lengths: Vec<[f64; WIDTH]>,
    exponent: i64,
}

pub(super) struct Chain {
    state: Strips,
    columns: usize,
    first_error: f64,
    links: Vec<Link>,
}

impl Chain {
    pub(super) fn new(size: usize, right: &End) -> Self {
        let columns = right.entries.len() / size;
        let state = Strips::new(size, columns, |i, j| right.entries[i * columns + j].to_f64());
        Self { state, columns, first_error: right.error, links: Vec::new() }
    }

    pub(super) fn steps(&self) -> usize {
        self.links.len() * LANES
    }

    pub(super) fn extend(&mut self, in_lanes: &[Cx<Lanes>], error: f64) {
        let (exponent, mut propagators) =
            (self.state.exponent, Vec::with_capacity(LANES * in_lanes.len()));
        for lane in 0..LANES {
            propagators.extend(in_lanes.iter().map(|entry| entry.at(lane)));
        }
        let lengths = self.state.pass(&propagators, false);
        self.links.push(Link { propagators, error, lengths, exponent });
    }

    /// The values, their errors, and their power of two.
    pub(super) fn finish(self, left: Option<&End>) -> (Vec<Complex64>, Vec<f64>, i64) {
        let Self { state, columns, first_error, links } = self;
        let size = state.rows;
        let entry = |i: usize, k: usize| {
            left.map_or(f64::from(i == k).into(), |left| left.entries[i * size + k].to_f64())
        };
        let (mut rest, mut errors) =
            (Strips::new(size, size, |k, i| entry(i, k)), vec![0.0; size * columns]);
        let mut add = |factor: f64, row: &dyn Fn(usize) -> f64, column: &dyn Fn(usize) -> f64| {
            for (i, errors) in errors.chunks_mut(columns).enumerate() {
                let factor = factor * row(i);
                errors.iter_mut().enumerate().for_each(|(j, error)| *error += factor * column(j));
            }
        };
        if let Some(left) = left {
            add(left.error, &|i| rest.length(i), &|j| state.length(j));
        }
        let mut sums = vec![[0.0; WIDTH]; size * columns.div_ceil(WIDTH)];
        for link in links.iter().rev() {
            let factor = link.error * scale(link.exponent + rest.exponent - state.exponent);
            let rows = rest.pass(&link.propagators, true);
            for (strip, sums) in link.lengths.chunks(LANES).zip(sums.chunks_mut(size)) {
                for (i, sums) in sums.iter_mut().enumerate() {
                    for (row, columns) in rows[i / WIDTH * LANES..].iter().zip(strip) {
                        sums.iter_mut()
                            .zip(columns)
                            .for_each(|(sum, column)| *sum += factor * row[i % WIDTH] * column);
                    }
                }
            }
        }
        let first = |j: usize| links[0].lengths[j / WIDTH * LANES][j % WIDTH];
        add(first_error * scale(rest.exponent - state.exponent), &|i| rest.length(i), &first);
        let places = (0..size).flat_map(|i| (0..columns).map(move |j| (i, j)));
        errors
            .iter_mut()
            .zip(places.clone())
            .for_each(|(error, (i, j))| *error += sums[j / WIDTH * size + i][j % WIDTH]);
        let value = |(i, j)| match left {
            Some(_) => (0..size).map(|k| entry(i, k) * state.at(k, j)).sum(),
            None => state.at(i, j),
        };
        (places.map(value).collect(), errors, state.exponent)
    }
}

fn scale(exponent: i64) -> f64 {
    if exponent > 1000 { f64::INFINITY } else { power_of_two(exponent) }
}

impl Strips {
    fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Complex64) -> Self {
        let mut chunks = vec![Chunk::default(); rows * columns.div_ceil(WIDTH)];
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            let chunk = &mut chunks[j / WIDTH * rows + i];
            Complex64 { re: chunk.re[j % WIDTH], im: chunk.im[j % WIDTH] } = entry(i, j);
        }
        Self { rows, spare: chunks.clone(), chunks, exponent: 0 }
    }

    fn at(&self, row: usize, column: usize) -> Complex64 {
        let chunk = &self.chunks[column / WIDTH * self.rows + row];
        Complex64::new(chunk.re[column % WIDTH], chunk.im[column % WIDTH])
    }

    fn length(&self, column: usize) -> f64 {
        (0..self.rows).fold(UNDERFLOW, |sum, row| sum + self.at(row, column).norm_sqr()).sqrt()
    }

    /// Applies the steps of a block, or backwards their transposes. Gives the lengths of the columns before each.
    fn pass(&mut self, propagators: &[Complex64], is_backwards: bool) -> Vec<[f64; WIDTH]> {
        let size = self.rows;
        let mut lengths = vec![[0.0; WIDTH]; self.chunks.len() / size * LANES];
        let strides = if is_backwards { [size, 1] } else { [1, size] };
        Lanes::with_simd(
            #[inline(always)]
            || {
                let strips = self.chunks.chunks_mut(size).zip(self.spare.chunks_mut(size));
                for ((mut from, mut to), lengths) in strips.zip(lengths.chunks_mut(LANES)) {
                    // The number of lanes is even, so the result ends where it began.
                    for step in 0..LANES {
                        let lane = if is_backwards { LANES - 1 - step } else { step };
                        let (propagator, mut squares) =
                            (&propagators[lane * size * size..][..size * size], [UNDERFLOW; WIDTH]);
                        // Two rows at once keep enough sums in flight. An odd one is done twice.
                        for upper in (0..size).step_by(2) {
                            let rows = [upper, (upper + 1).min(size - 1)];
                            let mut sums = [[Chunk::default(); 2]; 2];
                            for (k, row) in from.iter().enumerate() {
                                for (i, [by_re, by_im]) in rows.into_iter().zip(&mut sums) {
                                    let factor = propagator[i * strides[0] + k * strides[1]];
                                    by_re.add_multiple(factor.re, row);
                                    by_im.add_multiple(factor.im, row);
                                }
                            }
                            for (i, [by_re, by_im]) in rows.into_iter().zip(&sums) {
                                let next = &mut to[i];
                                for j in 0..WIDTH {
                                    (next.re[j], next.im[j]) =
                                        (by_re.re[j] - by_im.im[j], by_re.im[j] + by_im.re[j]);
                                }
                            }
                        }
                        for own in &*from {
                            for (j, square) in squares.iter_mut().enumerate() {
                                *square = square
                                    .fused(&own.re[j], &own.re[j])
                                    .fused(&own.im[j], &own.im[j]);
                            }
                            keep_lanes(own);
                        }
                        for j in 0..WIDTH {
                            lengths[lane][j] = squares[j].sqrt();
                        }
                        std::mem::swap(&mut from, &mut to);
                    }
                }
            },
        );
        let parts = self.chunks.iter().flat_map(|chunk| chunk.re.iter().chain(&chunk.im));
        let shift = parts.fold(0f64, |largest, part| largest.max(part.abs())).exponent();
        if shift.abs() > 32 {
            let parts =
                self.chunks.iter_mut().flat_map(|chunk| chunk.re.iter_mut().chain(&mut chunk.im));
            parts.for_each(|part| *part *= power_of_two(-shift));
            self.exponent += shift;
        }
        lengths
    }
}

impl Chunk {
    #[inline(always)]
    fn add_multiple(&mut self, factor: f64, other: &Self) {
        for j in 0..WIDTH {
            self.re[j] = self.re[j].fused(&factor, &other.re[j]);
        }
        for j in 0..WIDTH {
            self.im[j] = self.im[j].fused(&factor, &other.im[j]);
        }
    }
}
