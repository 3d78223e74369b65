//! The `design` job: a control for a loop, and what it achieves.

mod output;
mod remarks;

use std::path::PathBuf;

use epicycle_runtime::control::{self, Designer};
use epicycle_runtime::{Control, Loop};
use serde::Serialize;

use crate::loops::LoopOptions;
use crate::{Error, Progress};

/// The order of the paper's correction.
pub const DEFAULT_ORDER: usize = 2;
/// The bound on the peak field, in units of Γ.
pub const DEFAULT_MAX_AMPLITUDE: f64 = 0.3;
const SAMPLE_LIMIT: usize = 1_000_001;

/// How the control is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// By optimising on the exact flow.
    #[default]
    Refine,
    /// As in the paper.
    Magnus,
}

/// Which Fourier families the control has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Basis {
    /// Sines and 1 − cos in both fields.
    #[default]
    Full,
    /// Sines in Δ_c, and 1 − cos in g_c.
    Paper,
}

pub use control::Rows;

/// What to design.
#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    /// The loop.
    pub path: LoopOptions,
    /// The method.
    pub method: Method,
    /// The Magnus order, [`DEFAULT_ORDER`] if not given. For [`Method::Magnus`].
    pub order: Option<usize>,
    /// The equations to solve, the bad ones if not given. For [`Method::Magnus`].
    pub rows: Option<Rows>,
    /// The Fourier families.
    pub basis: Basis,
    /// The highest harmonic.
    pub harmonics: usize,
    /// The bound on the peak field, [`DEFAULT_MAX_AMPLITUDE`] if not given. [`Method::Magnus`] only
    /// warns if it passes a bound that was given.
    pub max_amplitude: Option<f64>,
    /// The loop file to write, with the waveforms beside it, or a folder for both.
    pub out: Option<PathBuf>,
    /// The rows of the waveform file.
    pub samples: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            path: LoopOptions::default(),
            method: Method::default(),
            order: None,
            rows: None,
            basis: Basis::default(),
            harmonics: 6,
            max_amplitude: None,
            out: None,
            samples: 1001,
        }
    }
}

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

/// Designs a control, and writes it if [`Options::out`] is given.
pub fn run(options: &Options, progress: Progress) -> Result<Report, Error> {
    let basis = options.checked_basis()?;
    let source = options.path.read()?;
    let designer = Designer::with_progress(&source, progress)?;
    let bound = options.max_amplitude.unwrap_or(DEFAULT_MAX_AMPLITUDE);
    let (coefficients, system) = match options.method {
        Method::Refine => (designer.refine(&basis, bound)?, None),
        Method::Magnus => {
            let order = options.order.unwrap_or(DEFAULT_ORDER);
            let control::MagnusDesign { control, order, equations, rank, residual, .. } =
                designer.magnus(&basis, order, options.rows.unwrap_or_default())?;
            (control, Some(System { order, equations, rank, residual }))
        }
    };
    progress("integrating the corrected loop");
    let assessment = designer.assess(&coefficients)?;
    let mut report = Report {
        method: options.method,
        duration: source.gamma() * source.duration(),
        error_before: designer.error_before(),
        error_after: assessment.error,
        helps: assessment.error < designer.error_before() && assessment.keeps_windings,
        error_miscalibrated: assessment.error_miscalibrated,
        peak: assessment.peak,
        max_amplitude: system.is_none().then_some(bound),
        nearest_approach: assessment.nearest_approach,
        keeps_windings: assessment.keeps_windings,
        equivalent_duration: assessment.equivalent_duration,
        system,
        coefficients,
        files: Vec::new(),
        warnings: Vec::new(),
        notes: Vec::new(),
    };
    report.warnings = remarks::warnings(options, &report);
    report.notes = remarks::notes(options, &report);
    report
        .notes
        .extend(source.control().map(|old| remarks::replaced(designer.error_with(old).ok())));
    if let Some(out) = &options.out {
        let corrected = source.with_control(Some(report.coefficients.clone()));
        report.files = output::write(out, &corrected, options.samples)?;
    }
    Ok(report)
}

impl Options {
    /// Refuses what can be refused before any work.
    fn checked_basis(&self) -> Result<control::Basis, Error> {
        self.path.orientation()?;
        if let Some(bound) = self.max_amplitude.filter(|bound| !(bound.is_normal() && *bound > 0.0))
        {
            let cause =
                format!("the bound --max-amplitude must be a positive number, not {bound:?}");
            return Err(Error::new(cause));
        }
        if !(2..=SAMPLE_LIMIT).contains(&self.samples) {
            let cause = format!("--samples must be from 2 to {SAMPLE_LIMIT}, not {}", self.samples);
            return Err(Error::new(cause));
        }
        Ok(match self.basis {
            Basis::Full => control::Basis::full(self.harmonics)?,
            Basis::Paper => control::Basis::paper(self.harmonics)?,
        })
    }
}
