//! Any system i dΦ/dt = H(t)·Φ.

mod adiabatic;
mod closed_form;
mod equations;
mod evolution;
mod evolve;
mod exact;
mod file;
mod model;
mod series;
mod snapshot;

pub use adiabatic::{AdiabaticFrame, Unwound};
pub use evolution::{Evolution, Modes, Snapshot, State};
pub use file::FormulaSystem;
pub use model::{Operator, System};

pub(crate) use evolve::flows;
