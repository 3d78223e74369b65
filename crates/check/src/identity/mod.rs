//! Identities that hold for any operators: Magnus and Dyson terms, and the Baker–Campbell–Hausdorff series.
//!
//! Both sides are expanded in the free algebra. Nested integrals are cut into simplices, so that each term
//! is one ordering of the operators on t > t₁ > … > tₙ > 0.

mod comparison;
mod context;
mod conventions;
mod evaluator;
mod words;

pub(crate) use context::Identities;
