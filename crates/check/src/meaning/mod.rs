//! What an expression stands for, in canonical form.

mod definitions;
mod evaluator;
mod formal;
mod names;
mod operations;
mod reference;
mod symbol;

pub(crate) use definitions::{Definitions, Instance, index_value};
pub(crate) use evaluator::{Case, Context, Evaluator, Interpretation};
pub(crate) use reference::{Reference, coefficient_place};
pub(crate) use symbol::{Mode, Orientation, Symbol};
