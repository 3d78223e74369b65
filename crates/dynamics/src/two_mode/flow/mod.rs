//! The flow Φ(t) along a path, by several methods, each with an estimate of its error.

mod dyson;
mod estimate;
mod exact;
mod exchange;
mod infidelity;
mod interpolated;
mod matrix;
mod result;
mod series;
mod simulation;
mod solver;

pub use exchange::{Exchange, MeanError};
pub use infidelity::dyson_infidelity;
pub use interpolated::{InterpolatedLoop, Passage};
pub use result::Flow;
pub use simulation::Simulation;

use crate::solver::{Progress, RELIABLE, Settings};
use crate::{Method, Solver};
use estimate::{Estimate, Scaled, UNDERFLOW};
use matrix::{Matrix, product};

#[cfg(test)]
mod tests;
