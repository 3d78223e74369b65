//! What an expression stands for, in canonical form.

mod definitions;
mod evaluator;
mod formal;
mod names;
mod operations;
mod symbol;
mod truth;

pub(crate) use definitions::{Definitions, Instance, index_value};
pub(crate) use evaluator::{Case, Evaluator, Setting, World};
pub(crate) use symbol::{Mode, Orientation, Symbol};
pub(crate) use truth::{Truth, coefficient_place};
