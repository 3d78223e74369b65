//! Exact Magnus and Dyson expansions of linear systems with fast phases, as series in 1/t_f, and their
//! effective generators.
//!
//! A [`Problem`] states dΦ/dt = generator·Φ. Rewrite rules, run by egg, carry out the Magnus
//! recursion and integrate by parts; the source file `rules.rs` holds all of them. Results are
//! canonical [`Polynomial`]s with rational coefficients of any size.
//!
//! ```
//! use epicycle_symbolic::{Orders, Problem};
//!
//! let expansion = Problem::paper().magnus(Orders::new(2, 2)?)?;
//! let omega_2 = &expansion.terms()[1];
//! assert_eq!(omega_2[(0, 0)].to_string(), "1*int(1*v0^2) + 1/2*E^-1*w0*v0 + -1/2*E*w0*v0");
//! # Ok::<(), epicycle_symbolic::Error>(())
//! ```

pub mod paper;
#[doc(hidden)]
pub mod shared;

mod budget;
mod calculus;
mod clock;
mod closed_form;
mod coefficient;
mod effective;
mod entry;
mod error;
mod expansion;
mod failure;
mod matrix;
mod orders;
mod packed;
mod polynomial;
mod print;
mod problem;
mod recursion;
mod rewrite;
mod rules;
mod sorting;

pub use closed_form::ClosedForm;
pub use coefficient::Coefficient;
pub use effective::Effective;
pub use error::Error;
pub use expansion::{Expansion, Omission};
pub use matrix::Matrix;
pub use orders::{Orders, TERM_BUDGET};
pub use polynomial::{Integral, Monomial, Polynomial, Term, Variable};
pub use print::{Format, Printout, Variables};
pub use problem::Problem;
