//! Real and complex functions of time, recorded as lists of operations.
//!
//! An [`Expr`] records its operations in a [`Graph`], directly or from a user's formula through a
//! [`Scope`]. The finished list is a tape. It may hold *choices*: which side an `abs`, `min`, `max` or
//! `sign` takes, and on which sheet a root or logarithm lies. With all of them made, it is analytic.
//! The variable is always the fraction t/t_f.

mod constants;
mod derivative;
mod expr;
mod factor;
mod graph;
mod pointwise;
mod scope;
mod specialise;
mod tape;
mod translate;

pub use derivative::Derivatives;
pub use expr::Expr;
pub use graph::Graph;
pub use pointwise::{Pointwise, Samples};
pub use scope::{Definitions, Scope};
pub(crate) use tape::{Choice, Kind, Labels, Node, Operation, Tape};
