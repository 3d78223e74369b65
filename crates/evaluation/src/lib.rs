//! Feeds the kernel of a derived expansion with slow functions, phases and secular integrals.
//!
//! A [`Source`] supplies the functions, and a [`Feeder`] evaluates an expansion on one. This crate is
//! plumbing: programs use what `epicycle-runtime` re-exports.

mod feeder;
mod phase;
mod secular;
mod slow_functions;
mod source;
mod validity;

pub use feeder::Feeder;
pub use phase::append_phase_derivatives;
pub use slow_functions::{SlowFunctions, Template};
pub use source::{Derivatives, Source};
pub use validity::Validity;
