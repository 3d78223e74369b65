//! Driven systems, their continued modes and their flows.
//!
//! The paper's system is the special case in [`two_mode`]. Programs use what `epicycle-runtime`
//! re-exports from here.

pub mod two_mode;

mod integrator;
