//! Exact Magnus and Dyson expansions in powers of the slowness.

mod coefficient;
mod error;
mod matrix;
mod monomial;
mod orders;
mod polynomial;
mod variable;

pub use coefficient::Coefficient;
pub use error::Error;
pub use matrix::Matrix;
pub use monomial::Monomial;
pub use orders::Orders;
pub use polynomial::{Polynomial, Term};
pub use variable::{Integral, Variable};
