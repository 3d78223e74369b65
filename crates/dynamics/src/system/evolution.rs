//! What is known about a system once it has been integrated.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::Method;

/// A system at some times, from [`Solver::evolve`](crate::Solver::evolve). Modes count from 0.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evolution {
    /// One for each time.
    pub snapshots: Vec<Snapshot>,
    /// The first t/t_f at which two modes meet, or come too close to follow. No mode is given from there on.
    pub meeting: Option<f64>,
    /// On a closed path, entry j is the mode of t = 0 into which mode j has turned at t_f.
    pub permutation: Option<Vec<usize>>,
    /// The mode with the largest ∫Im λ dt, unless that ties.
    pub target: Option<usize>,
    /// ε̄: the share of the energy that does not end in the target, averaged over the starting modes
    /// and both orientations. It needs a closed path with a target, an H that varies, and flows that meet the tolerance.
    pub mean_error: Option<f64>,
}

/// A system at one time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// t/t_f.
    pub time: f64,
    /// Φ·e^(−`log_scale`), whose largest entry has modulus 1. An open system has none.
    pub lab_flow: Option<DMatrix<Complex64>>,
    /// For an open system, ρ·e^(−`log_scale`), whose trace is 1.
    pub density: Option<DMatrix<Complex64>>,
    /// The logarithm of the factor that was taken out of the flow or the density.
    pub log_scale: f64,
    /// The modes, unless the system is open, two of them have met, or the flow between them is far
    /// harder to resolve than all else.
    pub modes: Option<Modes>,
    /// Φ times the initial state, unless the system is open or has none.
    pub state: Option<State>,
    /// The largest error in a column of either flow, in the state or in the density, relative to the
    /// largest entry of that. At a tolerance below 1e-15, it is the error before each number is
    /// rounded to an `f64`.
    pub error_estimate: f64,
    /// Whether the true error is within ten times the estimate. This does not say that the tolerance
    /// was met.
    pub reliable: bool,
    /// The method that was used.
    pub method: Method,
    /// The order at which a series was cut.
    pub order: Option<usize>,
    /// The bits of the working precision.
    pub bits: usize,
}

/// The eigenmodes of H(t), numbered at t = 0 by falling Re λ and then Im λ, and continued from there.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Modes {
    /// The λ.
    pub eigenvalues: Vec<Complex64>,
    /// The columns of R(t). Each has unit length, and its phase by parallel transport.
    pub eigenvectors: DMatrix<Complex64>,
    /// R(t)⁻¹·Φ·R(0), on the scale of the lab flow.
    pub flow: DMatrix<Complex64>,
    /// The share of the energy in each mode (rows) after a start in each mode (columns).
    pub probabilities: DMatrix<f64>,
    /// An estimate of the error of the phase of each eigenvector, in radians. It turns the entries of
    /// `flow` and changes no modulus. [`Snapshot::error_estimate`] leaves it out.
    pub phase_error: f64,
}

/// ψ = `amplitudes`·e^`log_scale`, in the basis of H.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// The largest has modulus 1.
    pub amplitudes: DVector<Complex64>,
    /// The logarithm of the largest modulus in ψ.
    pub log_scale: f64,
}

impl Evolution {
    /// Without anything that needs the modes.
    pub(super) fn of(snapshots: Vec<Snapshot>) -> Self {
        Self { snapshots, meeting: None, permutation: None, target: None, mean_error: None }
    }
}

impl Snapshot {
    /// |ψ_j|², or ρ_jj, not normalised. It is `None` without an initial state, or past the range of `f64`.
    pub fn populations(&self) -> Option<Vec<f64>> {
        let scaled = |share: f64, log_scale: f64| (share.max(0.0).ln() + log_scale).exp();
        let populations: Vec<f64> = match (&self.state, &self.density) {
            (Some(state), _) => state
                .amplitudes
                .iter()
                .map(|amplitude| scaled(amplitude.norm(), state.log_scale).powi(2))
                .collect(),
            (_, density) => density
                .as_ref()?
                .diagonal()
                .iter()
                .map(|share| scaled(share.re, self.log_scale))
                .collect(),
        };
        populations.iter().sum::<f64>().is_normal().then_some(populations)
    }
}
