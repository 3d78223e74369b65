//! The report of `design`.

use epicycle_runtime::Control;
use serde::Serialize;

use super::options::Method;

/// A design. All but the coefficients is in units where Γ = 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Report {
    /// How it was found.
    pub method: Method,
    /// Γt_f.
    pub duration: f64,
    /// ε̄ without any control.
    pub error_before: f64,
    /// ε̄ with this one.
    pub error_after: f64,
    /// Whether it lowers ε̄ and keeps the windings.
    pub helps: bool,
    /// ε̄ with the fields 1% too weak and 1% too strong.
    pub error_miscalibrated: [f64; 2],
    /// The largest value of √(Δ_c² + g_c²).
    pub peak: f64,
    /// The bound on the peak, if the method has one.
    pub max_amplitude: Option<f64>,
    /// The smallest distance from an exceptional point, in either orientation.
    pub nearest_approach: f64,
    /// Whether the corrected path winds as the bare one does, in both orientations.
    pub keeps_windings: bool,
    /// The Γt_f at which the bare loop does as well, if one was found.
    pub equivalent_duration: Option<f64>,
    /// The linear system of [`Method::Magnus`].
    #[serde(flatten)]
    pub system: Option<System>,
    /// The control, in the units of the loop.
    pub coefficients: Control,
    /// The loop file and the waveform file, if they were written.
    pub files: Vec<String>,
    /// What may make the design unfit for use.
    pub warnings: Vec<String>,
    /// What else a user should know.
    pub notes: Vec<String>,
}

/// The equations Mx = y of the paper's method.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct System {
    /// The number of steps, which is less than was asked for if the next one diverged.
    pub order: usize,
    /// The number of real equations in each.
    pub equations: usize,
    /// The rank of M.
    pub rank: usize,
    /// The largest relative residual of a step.
    pub residual: f64,
}
