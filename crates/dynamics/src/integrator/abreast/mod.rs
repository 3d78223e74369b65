//! A first try at a flow in `f64`, with one step in each SIMD lane.
//!
//! The equation is linear, so the propagator of a step needs nothing from the steps before. Only their
//! product is taken in order. A pass backwards then gives what later steps make of the error of each,
//! which bounds the error of every entry to first order. Where that bound is not good enough, the
//! careful integrator takes over.

mod block;
mod centred;
mod chain;
mod generator;
mod majorant;
mod plan;
mod recurrence;

use epicycle_numerics::functions::Functions;
use epicycle_numerics::number::{Cx, LANES};
use num_complex::Complex64;

use super::sum::Sum;
use block::Blocks;
use chain::Chain;
use plan::Plan;

/// The most entries of propagators that are kept for the pass backwards.
const ENTRY_LIMIT: usize = 1 << 23;

/// dY/d(t/t_f) = G·Y, where G is a sum of parts.
#[derive(Clone, Copy)]
pub(crate) struct Abreast<'a> {
    pub(crate) functions: &'a Functions,
    pub(crate) size: usize,
    /// By rising row.
    pub(crate) parts: &'a [Part],
    /// What multiplies all of them.
    pub(crate) scale: f64,
}

/// `sign`·(output + `offset`), or i times that, in one entry.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) is_imaginary: bool,
    pub(crate) output: usize,
    pub(crate) sign: f64,
    pub(crate) offset: f64,
}

/// A matrix at one end of the run.
pub(crate) struct End<'a> {
    /// Row by row.
    pub(crate) entries: &'a [Cx<f64>],
    /// The relative error that it gives a column, in units of round-off.
    pub(crate) error: f64,
}

/// `left`·Φ·`right` = `values`·2^`exponent`·e^`logarithm`, row by row.
pub(crate) struct Product {
    pub(crate) values: Vec<Complex64>,
    /// On the scale of the values, in units of round-off.
    pub(crate) errors: Vec<f64>,
    pub(crate) exponent: i64,
    pub(crate) logarithm: Cx<f64>,
    /// The error of that, in units of round-off.
    pub(crate) drift: f64,
}

impl Abreast<'_> {
    /// Up to the time `end`, which is after 0. `left` is square, or `None` for the identity.
    ///
    /// It gives up on kinks and samples, on levels in very different units, and past `most_steps`.
    pub(crate) fn product(
        &self,
        end: f64,
        (left, right): (Option<End>, End),
        most_steps: usize,
        progress: &dyn Fn(f64),
    ) -> Option<Product> {
        if !self.functions.is_analytic() || self.parts.is_empty() {
            return None;
        }
        let most_steps = most_steps.min(ENTRY_LIMIT / (self.size * self.size));
        let mut blocks = Blocks::new(self);
        let mut plan = Plan::new(self, end, blocks.speed(end)?);
        let (mut chain, mut logarithm) = (Chain::new(self.size, &right), Sum::zero(&0.0));
        while let Some(steps) = plan.next() {
            if chain.steps() as f64 + plan.steps_left() > most_steps as f64 {
                return None;
            }
            let (speed, block) = blocks.solve(&steps);
            if let Some(block) = block {
                (0..LANES).for_each(|lane| logarithm.add(&Cx::new(block.shifts.at(lane), &0.0)));
                chain.extend(&block.propagators, block.error);
                if chain.steps().is_multiple_of(1024) {
                    progress(steps.end / end);
                }
                plan.accept(&steps);
            }
            plan.adapt(Some(speed).filter(|speed| speed.is_finite())?);
        }
        blocks.release();
        let (values, errors, exponent) = chain.finish(left.as_ref());
        Some(Product {
            values,
            errors,
            exponent,
            logarithm: logarithm.total,
            drift: 3.0 * logarithm.size,
        })
    }
}
