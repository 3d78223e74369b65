//! A system at one time, as the command reports it.

use epicycle_runtime::{Evolution, Method, Orientation, Snapshot};
use num_complex::Complex64;
use serde::Serialize;

use crate::simulate::Row;
use crate::simulate::sweep::Point;
use crate::table::{Rows, rows};

/// What was solved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Equation {
    /// i dΦ/dt = H·Φ.
    Schroedinger,
    /// That of the mean density matrix under jumps or noise.
    Master,
    /// dΦ/dt = generator·Φ, from a derivation file.
    Generator,
}

/// The result for one system at one time. Modes count from 0. What has no meaning is left out.
#[derive(Debug, Clone, Serialize)]
pub struct SystemRow {
    /// What was solved.
    pub equation: Equation,
    /// t_f.
    pub duration: f64,
    /// 1 or −1.
    pub orientation: i32,
    /// t/t_f.
    pub at: f64,
    /// The swept constants.
    #[serde(skip_serializing_if = "Point::is_empty")]
    pub values: Point,
    /// The method that was used.
    pub method: Method,
    /// The order at which a series was cut.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    /// The bits of the working precision.
    pub bits: usize,
    /// The largest error in a column, relative to its largest entry.
    pub error_estimate: f64,
    /// Whether the true error is within ten times the estimate.
    pub reliable: bool,
    /// The logarithm of the factor that was taken out of the flows or the density.
    pub log_scale: f64,
    /// Φ·e^(−`log_scale`).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lab_flow: Option<Rows>,
    /// ρ·e^(−`log_scale`).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<Rows>,
    /// ψ·e^(−`state_log_scale`).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<Vec<Complex64>>,
    /// The logarithm of the largest modulus in ψ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state_log_scale: Option<f64>,
    /// With an initial state: |ψ_j|² or ρ_jj, unless those pass the range of `f64`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub populations: Option<Option<Vec<f64>>>,
    /// The continued λ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eigenvalues: Option<Vec<Complex64>>,
    /// The modes as columns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eigenvectors: Option<Rows>,
    /// Φ between the modes, on the scale of `lab_flow`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Rows>,
    /// The error of the phase of an eigenvector, which turns the entries of `flow`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase_error: Option<f64>,
    /// The share of the energy in each mode (rows) after a start in each mode (columns).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probabilities: Option<Rows<f64>>,
    /// On a closed path, the mode of t = 0 into which each has turned at t_f.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permutation: Option<Vec<usize>>,
    /// On a closed path, the one mode with the largest ∫Im λ dt.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_mode: Option<usize>,
    /// On a closed path: ε̄ at t_f, if there is a target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_error: Option<Option<f64>>,
    /// t/t_f at which two modes first meet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modes_meet_at: Option<f64>,
}

impl SystemRow {
    pub(super) fn all(
        evolution: Evolution,
        equation: Equation,
        duration: f64,
        orientation: Orientation,
        point: &Point,
    ) -> Vec<Self> {
        let Evolution { snapshots, meeting, permutation, target, mean_error, .. } = evolution;
        let row = |snapshot: Snapshot| {
            let (modes, state) = (snapshot.modes.as_ref(), snapshot.state.as_ref());
            Self {
                equation,
                duration,
                orientation: if orientation == Orientation::Forward { 1 } else { -1 },
                at: snapshot.time,
                values: point.clone(),
                method: snapshot.method,
                order: snapshot.order,
                bits: snapshot.bits,
                error_estimate: snapshot.error_estimate,
                reliable: snapshot.reliable,
                log_scale: snapshot.log_scale,
                lab_flow: snapshot.lab_flow.as_ref().map(rows),
                density: snapshot.density.as_ref().map(rows),
                state: state.map(|state| state.amplitudes.as_slice().to_vec()),
                state_log_scale: state.map(|state| state.log_scale),
                populations: (state.is_some() || snapshot.density.is_some())
                    .then(|| snapshot.populations()),
                eigenvalues: modes.map(|modes| modes.eigenvalues.clone()),
                eigenvectors: modes.map(|modes| rows(&modes.eigenvectors)),
                flow: modes.map(|modes| rows(&modes.flow)),
                phase_error: modes.map(|modes| modes.phase_error),
                probabilities: modes.map(|modes| rows(&modes.probabilities)),
                permutation: permutation.clone(),
                target_mode: permutation.as_ref().and(target),
                mean_error: permutation.as_ref().map(|_| mean_error),
                modes_meet_at: meeting,
            }
        };
        snapshots.into_iter().map(row).collect()
    }

    /// The number of levels.
    pub fn levels(&self) -> usize {
        self.lab_flow.as_ref().or(self.density.as_ref()).map_or(0, Vec::len)
    }

    /// Whether a column of a flow is too small for the scale of the rest.
    pub(super) fn has_lost_column(&self) -> bool {
        let is_lost =
            |flow: &Rows, column: usize| flow.iter().all(|row| row[column].l1_norm() < 1e-290);
        self.lab_flow
            .iter()
            .chain(&self.flow)
            .any(|flow| (0..flow.len()).any(|column| is_lost(flow, column)))
    }

    /// Whether no mode gains or loses at this time.
    pub(super) fn has_real_spectrum(&self) -> bool {
        let values = || self.eigenvalues.iter().flatten();
        let size = values().map(|value| value.norm()).fold(0.0, f64::max);
        values().all(|value| value.im.abs() <= 1e-9 * size)
    }

    /// The share of each basis state in the state or the density, or else in the first column of Φ.
    pub fn shares(&self) -> Vec<f64> {
        let weights: Vec<f64> = match (&self.state, &self.density) {
            (Some(state), _) => state.iter().map(Complex64::norm_sqr).collect(),
            (_, Some(density)) => {
                density.iter().enumerate().map(|(level, row)| row[level].re.max(0.0)).collect()
            }
            _ => self.lab_flow.iter().flatten().map(|row| row[0].norm_sqr()).collect(),
        };
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        weights.iter().map(|weight| weight / total).collect()
    }
}

impl Row for SystemRow {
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
