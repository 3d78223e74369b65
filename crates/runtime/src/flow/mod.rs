//! The flow Φ(t) along a path, by several methods, each with an estimate of its error.

mod dyson;
mod estimate;
mod exact;
mod exchange;
mod infidelity;
mod result;
mod series;
mod simulation;
mod solver;

pub use exchange::{Exchange, MeanError};
pub use infidelity::dyson_infidelity;
pub use result::Flow;
pub use simulation::Simulation;
pub use solver::{Method, Solver};

use estimate::{Estimate, Scaled, UNDERFLOW};

/// The rows of a complex 2×2 matrix.
type Matrix = [[num_complex::Complex64; 2]; 2];

/// Receives a line on the state of long work.
type Progress<'a> = &'a (dyn Fn(&str) + Sync);

fn product<T>(a: [[T; 2]; 2], b: [[T; 2]; 2]) -> [[T; 2]; 2]
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
{
    let entry = |i: usize, j: usize| a[i][0] * b[0][j] + a[i][1] * b[1][j];
    [[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]]
}

#[cfg(test)]
mod tests;
