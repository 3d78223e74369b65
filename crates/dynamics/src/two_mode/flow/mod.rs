//! The flow Φ(t) along a path, by several methods, each with an estimate of its error.

mod dyson;
mod estimate;
mod exact;
mod exchange;
mod infidelity;
mod matrix;
mod method;
mod result;
mod series;
mod simulation;
mod solver;

pub use exchange::{Exchange, MeanError};
pub use infidelity::dyson_infidelity;
pub use method::Method;
pub use result::Flow;
pub use simulation::Simulation;
pub use solver::Solver;

use estimate::{Estimate, Scaled, UNDERFLOW};
use matrix::{Matrix, product};
use method::{Progress, Settings};

#[cfg(test)]
mod tests;
