//! Numbers of any precision, Taylor arithmetic and quadrature, for functions of one variable.
//!
//! It knows no physics. It is plumbing: programs use what `epicycle-runtime` re-exports.

#![allow(missing_docs, reason = "plumbing, whose names speak for themselves")]

pub mod number;
pub mod quadrature;
pub mod search;
pub mod taylor;

mod error;

pub use error::{Error, require_positive, require_within};
pub use taylor::Expr;
