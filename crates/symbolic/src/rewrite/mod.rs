//! Runs the [rules](crate::rules) in egg.
//!
//! The e-graph holds the calculus. Sums and products of series are canonical already, so the
//! analysis folds them: saturating with distributivity would not finish Ω₂.
//!
//! A class's value is computed once. Debug builds compute it by every route and compare, which
//! catches an unsound rule beside a sound one. A wrong rule that is the only route is left to the
//! tests that put the result into its differential equation.

mod clock;
mod condition;
mod fold;
mod language;
mod saturate;
mod value;

pub(crate) use clock::{Clock, Series};
pub(crate) use condition::{known, nonzero, zero};
pub(crate) use fold::{Fold, Graph, Rule, bernoulli_over_factorial};
pub(crate) use language::Node;
pub(crate) use saturate::{Limits, Saturated, saturate};
pub(crate) use value::Value;
