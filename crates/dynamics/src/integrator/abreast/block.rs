//! The propagators of the steps in one block of lanes.

use std::cell::Cell;

use epicycle_numerics::functions::{Expander, Memory};
use epicycle_numerics::number::{Cx, Field, LANES, Lanes};

use super::Abreast;
use super::centred::{largest, quotient};
use super::generator::Generator;
use super::majorant::Majorant;
use super::plan::{ANGLES, Steps, TERMS};
use super::recurrence::Terms;
use crate::integrator::Balance;

/// In a smaller system an inverse costs as much as it saves.
const LEAST_CENTRED: usize = 5;

pub(super) struct Block {
    /// Column by column, each without e to its shift.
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
    generator: Generator<'a>,
    terms: Terms,
    /// Whether to expand about the middle of each step. That stops once it has failed.
    is_centred: bool,
}

thread_local! {
    /// The memory of the last flow. Clearing it anew would cost a short one as much as its arithmetic.
    static KEPT: Cell<Option<(Memory<Lanes>, Terms)>> = const { Cell::new(None) };
}

impl<'a> Blocks<'a> {
    pub(super) fn new(equation: &'a Abreast<'a>) -> Self {
        let (memory, terms) = KEPT.take().unzip();
        let expander = equation.functions.expander_in(memory, TERMS, &Lanes::ZERO);
        Self {
            equation,
            expander,
            generator: Generator::new(equation),
            terms: terms.unwrap_or_default(),
            is_centred: equation.size >= LEAST_CENTRED,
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
        let steps =
            Steps { starts, widths: starts.like(1.0), end, piece: 0, terms: 1, rounding: 0.0 };
        self.generator.expand(&mut self.expander, &steps);
        let moduli = self.generator.moduli();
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
        let halves = self.is_centred.then(|| steps.second_halves());
        let per_step = if self.is_centred { 2.0 } else { 1.0 };
        let shifts = self.generator.expand(&mut self.expander, halves.as_ref().unwrap_or(steps));
        let (norms, angles) = self.generator.norms(steps.terms);
        let speeds = angles.zip(&steps.widths, |angle, width| angle / width.max(f64::MIN_POSITIVE));
        let (speed, angle) = (per_step * speeds.largest(), per_step * angles.largest());
        if angle.is_nan() || angle > ANGLES[0] {
            return (speed, None);
        }
        let crowd = parts.chunk_by(|a, b| a.row == b.row).map(<[_]>::len).max().unwrap_or(1) as f64;
        let rounding = steps.rounding * steps.widths.largest() * scale * crowd.sqrt() + size as f64;
        let Some(majorant) = Majorant::new(&norms[..steps.terms], rounding) else {
            return (2.0 * ANGLES[1] / steps.widths.largest(), None);
        };
        let [after, before] =
            self.generator.propagators(&majorant, self.is_centred, &mut self.terms);
        let error =
            majorant.error + largest(&after).max(largest(&before)) * (majorant.count / 2) as f64;
        let whole = if self.is_centred {
            quotient([after, before], size, error)
        } else {
            Some((after, error))
        };
        let Some((propagators, error)) = whole else {
            self.is_centred = false;
            return self.solve(steps);
        };
        let error = error + largest(&propagators) * rounding;
        (speed, Some(Block { propagators, shifts: shifts.scaled(per_step), error }))
    }
}
