//! The report of `design`.

use std::collections::BTreeMap;

use epicycle_runtime::Control;
use epicycle_runtime::control::{Controls, Drift, Experiment, Waveform};
use serde::Serialize;

use super::options::{Method, Options};
use super::waveforms::{replayed, table};
use crate::plot::Chart;
use crate::{Error, Progress, Table};

/// A design.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// How it was found.
    pub method: Method,
    /// t_f of a system, or Γt_f of a loop.
    pub duration: f64,
    /// ε̄ without any control.
    pub error_before: f64,
    /// ε̄ with these controls.
    pub error_after: f64,
    /// The largest ε̄ of any scenario, the nominal one included, without any control.
    pub error_worst_before: f64,
    /// The same with these controls.
    pub error_worst: f64,
    /// Whether they lower that, and keep the windings of a loop.
    pub helps: bool,
    /// Each with one thing off.
    pub scenarios: Vec<Scenario>,
    /// ε̄ under the jumps and the noise without any control, if there are any.
    pub error_noisy_before: Option<f64>,
    /// The same with these controls.
    pub error_noisy: Option<f64>,
    /// ε̄ if the waveforms are played as samples.
    pub error_replayed: f64,
    /// The number of those.
    pub samples: usize,
    /// How they are joined.
    pub interpolation: String,
    /// The energy at t_f over that at the start, averaged over the starting modes and both orientations,
    /// without any control. It is `None` past the range of `f64`.
    pub energy_before: Option<f64>,
    /// The same with these controls.
    pub energy_after: Option<f64>,
    /// The logarithm of that ratio for each orientation and starting mode, without any control.
    pub log_energies_before: [Vec<Option<f64>>; 2],
    /// The same with these controls.
    pub log_energies: [Vec<Option<f64>>; 2],
    /// The mode of t = 0 with the largest ∫Im λ dt.
    pub target_mode: usize,
    /// The mode into which each has turned at t_f, without any control.
    pub permutation: Vec<usize>,
    /// What is added to each value.
    pub controls: Controls,
    /// The largest modulus of each of those.
    pub peaks: BTreeMap<String, f64>,
    /// What only the paper's loops have.
    #[serde(flatten)]
    pub of_loop: Option<OfLoop>,
    /// Those that were written.
    pub files: Vec<String>,
    /// What may make the design unfit for use.
    pub warnings: Vec<String>,
    /// What else a user should know.
    pub notes: Vec<String>,
    /// The corrected system or loop, as a file.
    #[serde(skip)]
    pub toml: String,
    /// The samples.
    #[serde(skip)]
    pub waveforms: Table,
    /// The waveforms and the paths.
    #[serde(skip)]
    pub charts: Vec<Chart>,
}

/// One thing that is off.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Scenario {
    /// In words.
    pub label: String,
    /// `calibration` if the control on the value is scaled by 1 + `change`, or `spread` if the value is shifted.
    pub kind: &'static str,
    /// The value.
    pub name: String,
    /// Of either sign.
    pub change: f64,
    /// ε̄ without any control.
    pub error_before: f64,
    /// ε̄ with the controls.
    pub error: f64,
}

/// All but the coefficients is in units where Γ = 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct OfLoop {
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
    pub equations: Option<Equations>,
    /// The control, in the units of the loop.
    pub coefficients: Control,
}

/// The equations Mx = y of the paper's method.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Equations {
    /// The number of steps, which is less than was asked for if the next one diverged.
    pub order: usize,
    /// The number of real equations in each.
    pub equations: usize,
    /// The rank of M.
    pub rank: usize,
    /// The largest relative residual of a step.
    pub residual: f64,
}

impl Report {
    /// With every figure that does not depend on the kind of file.
    pub(super) fn new(
        options: &Options,
        experiment: &Experiment,
        controls: &Controls,
        duration: f64,
        progress: Progress,
    ) -> Result<Self, Error> {
        progress("integrating the corrected path");
        let (before, after) =
            (experiment.performance(&Controls::new())?, experiment.performance(controls)?);
        let scenario = |(drift, (&error_before, &error)): (Drift, _)| Scenario {
            label: drift.to_string(),
            kind: if drift.is_calibration { "calibration" } else { "spread" },
            name: drift.name,
            change: drift.change,
            error_before,
            error,
        };
        let errors = before.errors_adrift.iter().zip(&after.errors_adrift);
        let (waveforms, error_replayed) =
            replayed(options, experiment, controls, after.error, progress)?;
        let peak = |(name, control): (&String, &Waveform)| {
            (name.clone(), Waveform::peak(std::slice::from_ref(control)))
        };
        Ok(Self {
            method: options.method,
            duration,
            error_before: before.error,
            error_after: after.error,
            error_worst_before: before.worst(),
            error_worst: after.worst(),
            helps: after.worst() < before.worst(),
            scenarios: experiment.drifts().into_iter().zip(errors).map(scenario).collect(),
            error_noisy_before: experiment.noisy_error(&Controls::new())?,
            error_noisy: experiment.noisy_error(controls)?,
            error_replayed,
            samples: waveforms.times.len(),
            interpolation: options.interpolation.to_string(),
            energy_before: mean_energy(&before.log_energies),
            energy_after: mean_energy(&after.log_energies),
            log_energies_before: before.log_energies,
            log_energies: after.log_energies,
            target_mode: experiment.transfer().target,
            permutation: experiment.transfer().permutation.clone(),
            controls: controls.clone(),
            peaks: controls.iter().map(peak).collect(),
            of_loop: None,
            files: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            toml: String::new(),
            waveforms: table(experiment.knobs(), &waveforms),
            charts: Vec::new(),
        })
    }
}

fn mean_energy(logarithms: &[Vec<Option<f64>>; 2]) -> Option<f64> {
    let sum: f64 = logarithms.iter().flatten().flatten().map(|logarithm| logarithm.exp()).sum();
    Some(sum / (2 * logarithms[0].len()) as f64).filter(|mean| mean.is_normal())
}
