//! Functions of time with exact derivatives at any precision.
//!
//! An [`Expr`] records operations in a [`Graph`], which becomes a [`Tape`]. [`Functions`] checks a
//! tape for singularities and cuts it at its kinks, and an [`Expander`] gives its Taylor
//! coefficients. The variable is always the fraction t/t_f.

mod expander;
mod expr;
mod functions;
mod graph;
mod phase;
mod scan;
mod translate;

pub(crate) use expander::Expander;
pub use expr::Expr;
pub(crate) use functions::Functions;
pub(crate) use graph::Graph;
pub(crate) use phase::append_phase_derivatives;
pub(crate) use translate::translate;

#[cfg(test)]
mod tests;
