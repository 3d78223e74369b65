//! Driven systems, their continued modes and their flows.
//!
//! [`system`] serves any H(t), and the paper's is the fast special case in [`two_mode`]. Programs use
//! what `epicycle-runtime` re-exports from here.

pub mod interaction;
pub mod system;
pub mod two_mode;

mod across;
mod integrator;
mod modes;
mod orientation;
mod solver;
mod waveform;

pub use across::{Refusal, Span};
pub use orientation::Orientation;
pub use solver::{Method, Solver};
pub use waveform::{Waveform, harmonics};
