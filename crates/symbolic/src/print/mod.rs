//! Prints expansions for people and for other programs.
//!
//! Derivations work with vₙ and x, in which coefficients are simplest. For a rate cλ, printed
//! formulas use Λ = ∫λ dt and uₙ = dⁿ(s/λ)/dΛⁿ = (ic)ⁿ⁺¹vₙ, which readers know better.

mod document;
mod explanation;
mod in_time;
mod json;
mod latex;
mod mathematica;
mod names;
mod options;
mod printout;
mod rows;
mod script;
mod signed;
mod sympy;
mod text;
mod time;
mod typeset;

pub use options::{Format, Variables};
pub use printout::Printout;
