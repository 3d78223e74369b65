//! The propagators of the steps in one block of lanes.

use std::cell::Cell;

use epicycle_numerics::functions::{Expander, Memory};
use epicycle_numerics::number::{Cx, Field, LANES, Lanes, Scalar};

use super::majorant::Majorant;
use super::plan::{ANGLES, Steps, TERMS};
use super::recurrence::{Entry, Generator, Terms};
use super::{Abreast, Part};
use crate::integrator::Balance;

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
    /// The parts of G, row by row and the imaginary ones first.
    parts: Vec<Part>,
    /// Where each kind starts in each row, and where the last ends.
    edges: Vec<usize>,
    /// One for each part.
    entries: Vec<Entry>,
    /// Their coefficients, times the widths. Equal parts share them.
    coefficients: Vec<Lanes>,
    /// For each part, the first that is equal.
    twins: Vec<usize>,
    terms: Terms,
}

thread_local! {
    /// The memory of the last flow. Clearing it anew would cost a short one as much as its arithmetic.
    static KEPT: Cell<Option<(Memory<Lanes>, Terms)>> = const { Cell::new(None) };
}

impl<'a> Blocks<'a> {
    pub(super) fn new(equation: &'a Abreast<'a>) -> Self {
        let (memory, terms) = KEPT.take().unzip();
        let expander = equation.functions.expander_in(memory, TERMS, &Lanes::ZERO);
        let mut parts: Vec<Part> = Vec::with_capacity(equation.parts.len());
        for row in equation.parts.chunk_by(|a, b| a.row == b.row) {
            for is_imaginary in [true, false] {
                parts.extend(row.iter().filter(|part| part.is_imaginary == is_imaginary));
            }
        }
        let edge = |index: usize| {
            parts.partition_point(|part| 2 * part.row + usize::from(!part.is_imaginary) < index)
        };
        let mut known = Vec::new();
        let twin = |(index, part): (usize, &Part)| {
            // A mean is taken out of the diagonal.
            let diagonal = (part.row == part.column).then_some(part.is_imaginary);
            let key =
                (equation.functions.formula_of(part.output), part.sign, part.offset, diagonal);
            known.iter().find(|(other, _)| *other == key).map(|(_, first)| *first).unwrap_or_else(
                || {
                    known.push((key, index));
                    index
                },
            )
        };
        let twins = Vec::from_iter(parts.iter().enumerate().map(twin));
        Self {
            equation,
            expander,
            entries: parts
                .iter()
                .map(|part| Entry { column: part.column, lowest: 0, length: 0 })
                .collect(),
            coefficients: Vec::with_capacity(known.len() * (TERMS + 1)),
            edges: (0..=2 * equation.size).map(edge).collect(),
            parts,
            twins,
            terms: terms.unwrap_or_default(),
        }
    }

    /// Leaves its memory to the next flow of this thread.
    pub(super) fn release(self) {
        KEPT.set(Some((self.expander.into_memory(), self.terms)));
    }

    /// About the norm of G at the start, unless a change of the levels' units would make it far smaller.
    pub(super) fn speed(&mut self, end: f64) -> Option<f64> {
        let Abreast { functions, size, .. } = *self.equation;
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
        let modulus = |(part, entry): (&Part, &Entry)| {
            (part.row, part.column, self.coefficients[entry.lowest].largest(), 0)
        };
        let moduli = Vec::from_iter(self.parts.iter().zip(&self.entries).map(modulus));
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
        let crowd = parts.chunk_by(|a, b| a.row == b.row).map(<[_]>::len).max().unwrap_or(1) as f64;
        let of_generator = steps.rounding * steps.widths.largest() * scale * crowd.sqrt();
        let Some(majorant) = Majorant::new(&norms[..steps.terms], of_generator + size as f64)
        else {
            return (2.0 * ANGLES[1] / steps.widths.largest(), None);
        };
        let generator = Generator {
            edges: &self.edges,
            entries: &self.entries,
            coefficients: &self.coefficients,
        };
        let propagators = generator.propagators(&majorant, &mut self.terms);
        let mut largest = 1f64;
        Lanes::with_simd(
            #[inline(always)]
            || {
                for entry in &propagators {
                    largest = largest.max(entry.sizes().largest());
                }
            },
        );
        let error = majorant.error + largest * (of_generator + (size + majorant.count / 2) as f64);
        (speed, Some(Block { propagators, shifts, error }))
    }

    /// Finds the coefficients. Gives the shifts, the largest norm of each coefficient, and the sum of the norms in each lane.
    fn expand(&mut self, steps: &Steps) -> (Cx<Lanes>, [f64; TERMS], Lanes) {
        let Self { equation, expander, parts, edges, entries, coefficients, twins, .. } = self;
        let Abreast { functions, size, scale, .. } = **equation;
        expander.expand(&steps.starts, &steps.widths, steps.terms, steps.piece);
        let (mut shifts, mut norms, mut angles) = (Cx::<Lanes>::ZERO, [0.0; TERMS], Lanes::ZERO);
        coefficients.clear();
        Lanes::with_simd(
            #[inline(always)]
            || {
                let value = |part: &Part| {
                    let value = expander.output(part.output)[0];
                    value
                        .plus(&value.like(part.offset))
                        .times(&steps.widths.scaled(scale).scaled(part.sign))
                };
                for (is_imaginary, shift) in [(false, &mut shifts.re), (true, &mut shifts.im)] {
                    let is_diagonal =
                        |part: &&Part| part.row == part.column && part.is_imaginary == is_imaginary;
                    if parts.iter().filter(is_diagonal).count() == size {
                        for part in parts.iter().filter(is_diagonal) {
                            *shift = shift.plus(&value(part).divided(size));
                        }
                    }
                }
                for (index, (part, &twin)) in parts.iter().zip(&*twins).enumerate() {
                    if twin < index {
                        entries[index] = Entry { column: part.column, ..entries[twin] };

                        continue;
                    }
                    let (count, factor) = (
                        steps.terms.min(functions.terms(part.output)),
                        steps.widths.scaled(scale * part.sign),
                    );
                    coefficients.push(Lanes::ZERO);
                    for term in expander.output(part.output)[1..count].iter().rev() {
                        coefficients.push(term.times(&factor));
                    }
                    let shift = if part.is_imaginary { &shifts.im } else { &shifts.re };
                    coefficients
                        .push(value(part).minus(&shift.scaled(f64::from(part.row == part.column))));
                    entries[index] = Entry {
                        column: part.column,
                        lowest: coefficients.len() - 1,
                        length: count,
                    };
                }
                for (j, norm) in norms[..steps.terms].iter_mut().enumerate() {
                    let mut largest = Lanes::ZERO;
                    for row in edges.windows(3).step_by(2) {
                        let mut sum = Lanes::ZERO;
                        for entry in entries[row[0]..row[2]].iter().filter(|entry| j < entry.length)
                        {
                            sum = sum
                                .zip(&coefficients[entry.lowest - j], |sum, term| sum + term.abs());
                        }
                        // The bits of a NaN are larger than those of any number.
                        largest =
                            largest.zip(&sum, |a, b| f64::from_bits(a.to_bits().max(b.to_bits())));
                    }
                    (*norm, angles) = (largest.largest(), angles.plus(&largest));
                }
            },
        );
        (shifts, norms, angles)
    }
}
