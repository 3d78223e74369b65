//! The propagators of the steps in one block of lanes, by the recurrence k·P_k = Σ G_j·P_(k−1−j).

use std::cell::Cell;

use epicycle_numerics::functions::{Expander, Memory};
use epicycle_numerics::number::{Cx, Field, LANES, Lanes, Scalar};

use super::plan::{ANGLES, Steps, TERMS};
use super::{Abreast, Part};
use crate::integrator::Balance;

/// No step needs more terms of its propagator.
const MOST_TERMS: usize = 96;
/// The natural logarithm of what a series may leave out.
const NEGLIGIBLE: f64 = -37.0;

pub(super) struct Block {
    /// Row by row, each without e to its shift.
    pub(super) propagators: Vec<Cx<Lanes>>,
    /// The mean of the diagonal, which would only shorten the steps.
    pub(super) shifts: Cx<Lanes>,
    /// The norm of the error of a propagator, in units of round-off.
    pub(super) error: f64,
}

/// The memory for solving one block after the other.
pub(super) struct Blocks<'a> {
    equation: &'a Abreast<'a>,
    expander: Expander<'a, Lanes>,
    /// The coefficients of all parts of G, times the widths.
    coefficients: Vec<Lanes>,
    /// Where those of each part start, and how many of them matter.
    ranges: Vec<(usize, usize)>,
    terms: Terms,
}

/// Two columns of the solution, by row and term.
type Terms = Vec<[Cx<Lanes>; 2]>;

thread_local! {
    /// The memory of the last flow. Clearing it anew would cost a short one as much as its arithmetic.
    static KEPT: Cell<Option<(Memory<Lanes>, Terms)>> = const { Cell::new(None) };
}

impl<'a> Blocks<'a> {
    pub(super) fn new(equation: &'a Abreast<'a>) -> Self {
        let (memory, terms) = KEPT.take().unzip();
        let expander = equation.functions.expander_in(memory, TERMS, &Lanes::ZERO);
        let coefficients = Vec::with_capacity(equation.parts.len() * TERMS);
        Self {
            equation,
            expander,
            coefficients,
            ranges: Vec::with_capacity(equation.parts.len()),
            terms: terms.unwrap_or_default(),
        }
    }

    /// Leaves its memory to the next flow of this thread.
    pub(super) fn release(self) {
        KEPT.set(Some((self.expander.into_memory(), self.terms)));
    }

    /// About the norm of G at the start, unless a change of the levels' units would make it far smaller.
    pub(super) fn speed(&mut self, end: f64) -> Option<f64> {
        let Abreast { functions, size, parts, .. } = *self.equation;
        let width = functions.edges()[1].min(end) / LANES as f64;
        let starts = Lanes::from_fn(|lane| width * (lane as f64 + 0.5));
        self.expand(&Steps {
            starts,
            widths: starts.like(1.0),
            end,
            piece: 0,
            terms: 1,
            rounding: 0.0,
        });
        let modulus = |(part, (first, _)): (&Part, &(usize, usize))| {
            (part.row, part.column, self.coefficients[*first].largest(), 0)
        };
        let moduli = Vec::from_iter(parts.iter().zip(&self.ranges).map(modulus));
        let rows =
            moduli.chunk_by(|a, b| a.0 == b.0).map(|row| row.iter().map(|entry| entry.2).sum());
        let norm = rows.fold(0.0, f64::max);
        let is_balanced =
            norm < 4.0 * LANES as f64 || norm < 3.0 * Balance::none(size).adapt(&moduli, 1.0);
        is_balanced.then_some(norm)
    }

    /// The largest norm of G, and the block unless a step is too long for that.
    pub(super) fn solve(&mut self, steps: &Steps) -> (f64, Option<Block>) {
        let Abreast { size, parts, scale, .. } = *self.equation;
        let (shifts, norms, angles) = self.expand(steps);
        let (speed, angle) = (
            angles
                .zip(&steps.widths, |angle, width| angle / width.max(f64::MIN_POSITIVE))
                .largest(),
            angles.largest(),
        );
        if angle.is_nan() || angle > ANGLES[0] {
            return (speed, None);
        }
        // The norms give a majorant exp ∫g of the solution, and Cauchy's estimate bounds its terms.
        let integral = |radius: f64| {
            norms[..steps.terms]
                .iter()
                .enumerate()
                .rfold(0.0, |sum, (j, norm)| (sum + norm / (j + 1) as f64) * radius)
        };
        let counts = [
            (3.0, 3f64.ln()),
            (6.0, 6f64.ln()),
            (12.0, 12f64.ln()),
            (32.0, 32f64.ln()),
            (256.0, 256f64.ln()),
        ];
        let count = counts.iter().fold(f64::INFINITY, |least, (radius, ln)| {
            least.min((integral(*radius) - NEGLIGIBLE) / ln)
        });
        if count > MOST_TERMS as f64 {
            return (2.0 * ANGLES[1] / steps.widths.largest(), None);
        }
        let count = count.ceil() as usize;
        self.terms.resize(self.terms.len().max(size * count), [Cx::ZERO; 2]);
        let mut propagators = vec![Cx::ZERO; size * size];
        Lanes::with_simd(
            #[inline(always)]
            || {
                for first in (0..size - 1).step_by(2) {
                    self.columns::<2>(first, count, &mut propagators);
                }
                if size % 2 == 1 {
                    self.columns::<1>(size - 1, count, &mut propagators);
                }
            },
        );
        let crowd = parts.chunk_by(|a, b| a.row == b.row).map(<[_]>::len).max().unwrap_or(1) as f64;
        let of_generator = steps.rounding * steps.widths.largest() * scale * crowd.sqrt();
        let largest = propagators.iter().map(|entry| entry.sizes().largest()).fold(1.0, f64::max);
        let error = integral(1.0).exp() + largest * (of_generator + size as f64);
        (speed, Some(Block { propagators, shifts, error }))
    }

    /// Finds the coefficients. Gives the shifts, the largest norm of each coefficient, and the sum of the norms in each lane.
    fn expand(&mut self, steps: &Steps) -> (Cx<Lanes>, [f64; TERMS], Lanes) {
        let Abreast { functions, size, parts, scale } = *self.equation;
        self.expander.expand(&steps.starts, &steps.widths, steps.terms, steps.piece);
        let (mut shifts, mut norms, mut angles) = (Cx::<Lanes>::ZERO, [0.0; TERMS], Lanes::ZERO);
        self.coefficients.clear();
        self.ranges.clear();
        Lanes::with_simd(
            #[inline(always)]
            || {
                let widths = steps.widths.scaled(scale);
                for part in parts {
                    let (first, length) =
                        (self.coefficients.len(), steps.terms.min(functions.terms(part.output)));
                    let (series, factor) =
                        (self.expander.output(part.output), widths.scaled(part.sign));
                    self.coefficients
                        .push(series[0].plus(&factor.like(part.offset)).times(&factor));
                    for term in &series[1..length] {
                        self.coefficients.push(term.times(&factor));
                    }
                    self.ranges.push((first, length));
                }
                for (is_imaginary, shift) in [(false, &mut shifts.re), (true, &mut shifts.im)] {
                    let diagonal = parts.iter().zip(&self.ranges).filter(|(part, _)| {
                        part.row == part.column && part.is_imaginary == is_imaginary
                    });
                    if diagonal.clone().count() == size {
                        for (_, &(first, _)) in diagonal.clone() {
                            *shift = shift.plus(&self.coefficients[first].divided(size));
                        }
                        for (_, &(first, _)) in diagonal {
                            self.coefficients[first] = self.coefficients[first].minus(shift);
                        }
                    }
                }
                let mut ranges = self.ranges.iter_mut();
                for row in parts.chunk_by(|a, b| a.row == b.row) {
                    let (mut sums, mut total) = ([0.0; TERMS], Lanes::ZERO);
                    for (first, length) in ranges.by_ref().take(row.len()) {
                        let mut needed = 0;
                        for (j, term) in self.coefficients[*first..][..*length].iter().enumerate() {
                            let largest = term.largest();
                            (sums[j], total) = (sums[j] + largest, total.plus(&term.map(f64::abs)));
                            needed =
                                if largest < 1e-17 / row.len() as f64 { needed } else { j + 1 };
                        }
                        *length = needed;
                    }
                    norms.iter_mut().zip(sums).for_each(|(norm, sum)| *norm = sum.max(*norm));
                    angles = angles.zip(&total, |a, b| if a > b { a } else { b });
                }
            },
        );
        (shifts, norms, angles)
    }

    /// Sums `count` terms for one or two columns from the `first`.
    #[inline(always)]
    fn columns<const COLUMNS: usize>(
        &mut self,
        first: usize,
        count: usize,
        propagators: &mut [Cx<Lanes>],
    ) {
        let (Abreast { size, parts, .. }, zero) = (*self.equation, Cx::<Lanes>::ZERO);
        for row in 0..size {
            self.terms[row * count] =
                [zero.like(f64::from(row == first)), zero.like(f64::from(row == first + 1))];
        }
        for k in 1..count {
            let (mut index, inverse) = (0, Lanes::ZERO.like(1.0 / k as f64));
            for row in 0..size {
                let [mut a, mut b] = [zero; 2];
                while let Some(part) = parts.get(index).filter(|part| part.row == row) {
                    let (start, length) = (self.ranges[index].0, self.ranges[index].1.min(k));
                    let terms = &self.terms[part.column * count + k - length..][..length];
                    let pairs = self.coefficients[start..][..length].iter().rev().zip(terms);
                    if part.is_imaginary {
                        for (factor, [x, y]) in pairs {
                            a = plus_turned(&a, x, factor);
                            if COLUMNS == 2 {
                                b = plus_turned(&b, y, factor);
                            }
                        }
                    } else {
                        for (factor, [x, y]) in pairs {
                            a = a.plus_multiple(x, factor);
                            if COLUMNS == 2 {
                                b = b.plus_multiple(y, factor);
                            }
                        }
                    }
                    index += 1;
                }
                self.terms[row * count + k][0] = a.times_real(&inverse);
                if COLUMNS == 2 {
                    self.terms[row * count + k][1] = b.times_real(&inverse);
                }
            }
        }
        for row in 0..size {
            let [mut a, mut b] = [zero; 2];
            for [x, y] in self.terms[row * count..][..count].iter().rev() {
                a = a.plus(x);
                if COLUMNS == 2 {
                    b = b.plus(y);
                }
            }
            propagators[row * size + first] = a;
            if COLUMNS == 2 {
                propagators[row * size + first + 1] = b;
            }
        }
    }
}

/// `sum` + i·`value`·`factor`.
#[inline(always)]
fn plus_turned(sum: &Cx<Lanes>, value: &Cx<Lanes>, factor: &Lanes) -> Cx<Lanes> {
    Cx {
        re: sum.re.plus_product(&value.im, &factor.map(|factor| -factor)),
        im: sum.im.plus_product(&value.re, factor),
    }
}
