//! Formulas for a problem of the author's own.
//!
//! Series with several phases have no canonical form, so both sides are evaluated exactly on random
//! functions: power series in the slow time, with coefficients modulo a prime of 61 bits.

mod comparison;
mod evaluator;
mod field;
mod notation;
mod value;

pub(crate) use comparison::Own;
pub(crate) use notation::Notation;
