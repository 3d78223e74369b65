//! Any system i dΦ/dt = H(t)·Φ.

mod equations;
mod evolution;
mod evolve;
mod file;
mod model;
mod snapshot;

pub use evolution::{Evolution, Modes, Snapshot, State};
pub use file::FormulaSystem;
pub use model::{Operator, System};

pub(crate) use evolve::flows;
