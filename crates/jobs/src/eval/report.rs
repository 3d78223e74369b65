//! What `eval` reports.

use std::collections::BTreeMap;

use num_complex::Complex64;
use serde::Serialize;

use crate::Rows;
use crate::derive::Form;

/// What was evaluated.
#[derive(Debug, Clone, Serialize)]
pub struct Heading {
    /// Which series.
    pub form: Form,
    /// K, unless the form is effective.
    pub magnus: Option<usize>,
    /// N.
    pub order: usize,
    /// Γt_f, or a file's t_f.
    pub duration: f64,
    /// `compiled` or `tape`.
    pub kernel: &'static str,
}

/// The series at one time.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// What was evaluated.
    #[serde(flatten)]
    pub heading: Heading,
    /// t/t_f.
    pub at: f64,
    /// Ω₁…Ω_K.
    pub omega: Vec<Rows>,
    /// The error of each against its nested integrals, relative to its largest entry, if known.
    pub errors: Vec<Option<f64>>,
    /// A_eff, in the effective form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effective: Option<Rows>,
    /// K, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kick: Option<Rows>,
    /// For the paper's problem, the f's by their labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub f: Option<BTreeMap<String, Complex64>>,
    /// For a file with `[values]`, or in the effective form, the flow that the series give. For a system it
    /// is between the modes, on the scale of the lab flow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Rows>,
    /// `magnus` if the flow is exp ΣΩ_k, `dyson` if it is the Dyson form, or `effective`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_form: Option<&'static str>,
    /// For a system, its lab frame.
    #[serde(flatten)]
    pub lab: Option<Lab>,
    /// With a flow: its error against the exact one, relative to its largest entry, if known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_estimate: Option<Option<f64>>,
    /// Reasons to doubt the series here.
    pub warnings: Vec<String>,
}

/// What the series give for a system, beyond its adiabatic frame.
#[derive(Debug, Clone, Serialize)]
pub struct Lab {
    /// Each ∫λ dt.
    pub phases: Vec<Complex64>,
    /// The continued λ.
    pub eigenvalues: Vec<Complex64>,
    /// Φ·e^(−`log_scale`).
    pub lab_flow: Rows,
    /// The logarithm of the largest modulus in Φ.
    pub log_scale: f64,
}

/// The series at many times. The outputs are left out of its serial form, to travel as arrays.
#[derive(Debug, Clone, Serialize)]
pub struct Trace {
    /// What was evaluated.
    #[serde(flatten)]
    pub heading: Heading,
    /// The number of rows of each Ω_k.
    pub dimension: usize,
    /// Where the outputs stand in the Ω_k: k, row, column, output and factor.
    pub entries: Vec<(usize, usize, usize, usize, f64)>,
    /// For the paper's problem, the f that each output is.
    pub labels: Option<Vec<String>>,
    /// Each output of the kernel over the times.
    #[serde(skip)]
    pub outputs: Vec<Vec<Complex64>>,
    /// Reasons to doubt the series.
    pub warnings: Vec<String>,
}
