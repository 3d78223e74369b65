//! Numbers of any precision, Taylor arithmetic, enclosures and quadrature.
//!
//! It knows no physics. It is plumbing: programs use what `epicycle-runtime` re-exports.

#![allow(missing_docs, reason = "plumbing, whose names speak for themselves")]

pub mod expression;
pub mod functions;
pub mod interpolation;
pub mod matrix;
pub mod number;
pub mod quadrature;
pub mod search;
pub mod taylor;

mod enclosure;
mod error;
mod spline;
mod values;

pub use enclosure::{Interval, Rectangle};
pub use error::{Error, require_positive, require_within};
pub use expression::Expr;
pub use values::Values;
