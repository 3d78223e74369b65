//! The options of `design`.

use std::path::PathBuf;

use epicycle_formula::Interpolation;
use epicycle_runtime::control::{self, Rows};
use serde::Serialize;

use crate::loops::LoopOptions;
use crate::{Error, Source, plot};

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

/// What to design.
#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    /// A system file or a loop file, in place of the circle.
    pub file: Option<Source>,
    /// Names with formulas that replace their values.
    pub set: Vec<(String, String)>,
    /// The share by which the control on a value may be off. An empty name stands for all.
    pub calibration: Vec<(String, String)>,
    /// By how much each of some values may be off.
    pub spread: Vec<(String, String)>,
    /// The strength of white noise on each of some values.
    pub noise: Vec<(String, String)>,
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
    /// The file to write, with the waveforms beside it, or a folder for both.
    pub out: Option<PathBuf>,
    /// Replace a file that `out` does not name, even if epicycle did not write it.
    pub force: bool,
    /// The rows of the waveform file: by default, enough to keep the design.
    pub samples: Option<usize>,
    /// How the instrument joins them.
    pub interpolation: Interpolation,
    /// An SVG file to draw the waveforms and the paths in.
    pub plot: Option<PathBuf>,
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
            force: false,
            samples: None,
            interpolation: Interpolation::Cubic,
            plot: None,
            file: None,
            set: Vec::new(),
            calibration: Vec::new(),
            spread: Vec::new(),
            noise: Vec::new(),
        }
    }
}

impl Options {
    /// Refuses what can be refused before any work.
    pub(super) fn check(&self) -> Result<(), Error> {
        plot::require_svg(self.plot.as_deref())?;
        if self.file.is_some() && self.path.file.is_some() {
            return Err(Error::new("choose one of FILE and --loop"));
        }
        self.path.orientation()?;
        if let Some(bound) = self.max_amplitude.filter(|bound| !(bound.is_normal() && *bound > 0.0))
        {
            let cause =
                format!("the bound --max-amplitude must be a positive number, not {bound:?}");
            return Err(Error::new(cause));
        }
        match self.samples {
            Some(count) if !(2..=SAMPLE_LIMIT).contains(&count) => {
                Err(Error::new(format!("--samples must be from 2 to {SAMPLE_LIMIT}, not {count}")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn basis(&self) -> Result<control::Basis, Error> {
        Ok(match self.basis {
            Basis::Full => control::Basis::full(self.harmonics)?,
            Basis::Paper => control::Basis::paper(self.harmonics)?,
        })
    }
}
