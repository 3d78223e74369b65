//! Any system i dΦ/dt = H(t)·Φ.

mod adiabatic;
mod equations;
mod evolution;
mod evolve;
mod exact;
mod family;
mod formulas;
mod interpolated;
mod model;
mod series;
mod snapshot;
mod transfer;

pub use adiabatic::{AdiabaticFrame, Unwound};
pub use evolution::{Evolution, Modes, Snapshot, State};
pub use family::Family;
pub use formulas::FormulaSystem;
pub use interpolated::InterpolatedSystem;
pub use model::{Operator, System};
pub use transfer::{Outcome, Transfer};

pub(crate) use evolve::flows;
pub(crate) use snapshot::largest;
