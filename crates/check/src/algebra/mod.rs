//! The canonical form in which printed and derived formulas meet.
//!
//! With d/dt = λ d/dΛ, every derivative of θ and λ is a power of λ times a polynomial in
//! uₙ = dⁿ(θ̇/λ)/dΛⁿ and ℓₙ = dⁿ(λ̇/λ²)/dΛⁿ. In a right formula the λ's and ℓ's cancel. Unlike a
//! derived series, a printed one may hold several times at once, quotients, matrices and errors,
//! so it has its own type, and visits the symbolic crate only to be integrated.

mod basis;
mod calculus;
mod functions;
mod latex;
mod monomial;
mod printer;
mod series;
mod value;

pub(crate) use basis::Basis;
pub(crate) use latex::{latex_rows, latex_terms};
pub(crate) use monomial::{Atom, Monomial, Quantity, Time};
pub(crate) use printer::Style;
pub(crate) use value::Value;

/// The result of an operation, or why it cannot be done.
pub(crate) type Outcome<T = Value> = Result<T, String>;
