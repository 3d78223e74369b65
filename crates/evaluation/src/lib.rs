//! Feeds the kernel of a derived expansion with slow functions, phases and secular integrals.
//!
//! A [`Source`] supplies the functions of a series by its one phase, and a [`Drive`] those of a series
//! in time. A [`Feeder`] evaluates an expansion on either.
//!
//! This crate is plumbing: programs use what `epicycle-runtime` re-exports.

mod drive;
mod effective;
mod feeder;
mod formulas;
mod in_time;
mod interpolant;
mod one_phase;
mod phase;
mod secular;
mod series;
mod slow_functions;
mod source;
mod stretch;
mod supply;
mod trace;
mod validity;

pub use drive::{Drive, Recorded};
pub use feeder::Feeder;
pub use formulas::{Formulas, Template};
pub use in_time::is_in_time;
pub use phase::append_phase_derivatives;
pub use slow_functions::SlowFunctions;
pub use source::{Derivatives, Source};
pub use validity::Validity;
