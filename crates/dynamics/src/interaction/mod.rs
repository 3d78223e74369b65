//! The equation of a derivation file, dΦ/dt = Σ c·s(t)·E^m·Φ with E = exp(i∫rate dt), as numbers.
//!
//! Its flow and its nested integrals are the truth by which a derived series is judged. This module
//! is plumbing for the commands.

mod generator;
mod nested;

pub use generator::{Interaction, Summand};
pub use nested::MagnusTerm;

pub(crate) use nested::logarithm;
