//! One flow with its observables.

use epicycle_runtime::{Method, Mode};
use num_complex::Complex64;
use serde::Serialize;

use crate::simulate::Row;
use crate::simulate::sweep::Point;

/// The result for one loop at one time. Matrices have the rows and columns +, −.
#[derive(Debug, Clone, Serialize)]
pub struct LoopRow {
    /// Γt_f.
    pub duration: f64,
    /// t_f in the units of the loop, which is what a loop file calls `duration`.
    pub tf: f64,
    /// Γ in those units.
    pub gamma: f64,
    /// The radius, if the loop is the circle.
    pub radius: Option<f64>,
    /// Its starting angle.
    pub alpha: Option<f64>,
    /// 1 or −1.
    pub orientation: i32,
    /// t/t_f.
    pub at: f64,
    /// The method that was used.
    pub method: Method,
    /// The order in 1/T at which a series was cut.
    pub order: Option<usize>,
    /// The bits of the working precision.
    pub bits: usize,
    /// Φ·e^(−`log_scale`) in the adiabatic frame.
    pub flow: [[Complex64; 2]; 2],
    /// The same in the lab frame.
    pub lab_flow: [[Complex64; 2]; 2],
    /// The logarithm of the largest modulus in Φ.
    pub log_scale: f64,
    /// The largest relative error of an entry of `flow`.
    pub error_estimate: f64,
    /// Whether the true error is within ten times the estimate.
    pub reliable: bool,
    /// P_ij, the share of the energy in mode i after a start in mode j.
    pub probabilities: [[f64; 2]; 2],
    /// η = |Φ_LG/Φ_GG|².
    pub eta: f64,
    /// ε̄, which is always taken at t_f. `None` if that is out of reach.
    pub mean_error: Option<f64>,
    /// Whether the flows behind `mean_error` are reliable.
    pub mean_error_reliable: bool,
    /// Their largest error estimate.
    #[serde(skip)]
    pub mean_flow_error: f64,
    /// δΦ_I⁽ⁿ⁾ up to this time, if it was asked for and round-off has not spoilt it.
    pub infidelity: Option<f64>,
    /// The windings about the exceptional points at g = +Γ/2 and −Γ/2, unless the path is open.
    pub windings: Option<[i32; 2]>,
    /// The mode that gains on the loop without its control, unless Im Λ(t_f) = 0.
    pub gain_mode: Option<Mode>,
    /// Λ(t_f).
    pub total_phase: Complex64,
    /// t/t_f of the first kink.
    pub first_kink: Option<f64>,
    /// On a closed path, the mode of t = 0 into which each has turned at t_f: 0 is +, and 1 is −.
    pub permutation: Option<[usize; 2]>,
    /// The swept constants.
    #[serde(skip_serializing_if = "Point::is_empty")]
    pub values: Point,
}

impl Row for LoopRow {
    fn at(&self) -> f64 {
        self.at
    }

    fn values(&self) -> &Point {
        &self.values
    }

    fn is_reliable(&self) -> bool {
        self.reliable
    }
}
