//! Functions of time with exact derivatives at any precision.
//!
//! An [`Expr`] records operations in a [`Graph`], which becomes a [`Tape`]. [`Functions`] checks a
//! tape for singularities and cuts it at its kinks, and an [`Expander`] gives its Taylor
//! coefficients. The variable is always the fraction t/t_f.

pub mod series;

mod expander;
mod expr;
mod functions;
mod graph;
mod scan;
mod translate;

pub use expander::Expander;
pub use expr::Expr;
pub use functions::Functions;
pub use graph::Graph;
pub use translate::translate;

#[cfg(test)]
mod tests;
