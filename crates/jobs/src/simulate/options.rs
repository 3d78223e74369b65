//! The options of `simulate`.

use std::path::PathBuf;

use epicycle_runtime::{Method, Solver};

use super::sweep::{ROW_LIMIT, Sweep};
use crate::loops::{LoopOptions, require_within};
use crate::{Error, Source, plot};

/// What to simulate.
#[derive(Debug, Clone)]
pub struct Options {
    /// A system file, a derivation file or a loop file, in place of the circle.
    pub file: Option<Source>,
    /// Names with formulas that replace their values.
    pub set: Vec<(String, String)>,
    /// The loop.
    pub path: LoopOptions,
    /// t/t_f, or where a trace ends.
    pub at: f64,
    /// How to compute the flow.
    pub method: Method,
    /// The n of Φ⁽ⁿ⁾ and δΦ_I⁽ⁿ⁾, 4 by default.
    pub magnus: Option<usize>,
    /// The order in 1/T: by default the best one for `series`, and 4 for `dyson`.
    pub order: Option<usize>,
    /// The relative error allowed.
    pub tolerance: f64,
    /// Whether to compute δΦ_I⁽ⁿ⁾, whose cost grows with T.
    pub infidelity: bool,
    /// Whether to follow the modes of a system.
    pub has_modes: bool,
    /// How many evenly spaced times to report, from 0 to `at`.
    pub trace: Option<usize>,
    /// The times of a trace, in any order, in place of `at` and `trace`.
    pub times: Option<Vec<f64>>,
    /// Values of one constant to report, or of two as a map.
    pub sweeps: Vec<Sweep>,
    /// An SVG file to draw a trace or a sweep in.
    pub plot: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            path: LoopOptions::default(),
            at: 1.0,
            method: Method::default(),
            magnus: None,
            order: None,
            tolerance: Solver::DEFAULT_TOLERANCE,
            infidelity: false,
            has_modes: true,
            trace: None,
            times: None,
            sweeps: Vec::new(),
            file: None,
            set: Vec::new(),
            plot: None,
        }
    }
}

impl Options {
    pub(super) fn check(&self) -> Result<(), Error> {
        let count = self.times.as_ref().map(Vec::len).or(self.trace).unwrap_or(1);
        let fewest = if self.trace.is_some() { 2 } else { 1 };
        let times = self.times.iter().flatten().chain([&self.at]);
        plot::require_svg(self.plot.as_deref())?;
        require_within(times)?;
        let refusal = if !(fewest..=ROW_LIMIT).contains(&count) {
            format!("a trace has {fewest} to {ROW_LIMIT} times, not {count}")
        } else if self.trace.is_some() && self.times.is_some() {
            "choose one of --trace and a list of times".to_owned()
        } else if self.is_trace() && !self.sweeps.is_empty() {
            "choose one of a trace and a sweep".to_owned()
        } else if self.sweeps.len() > 2 {
            format!("one --sweep gives a curve and two a map, but there are {}", self.sweeps.len())
        } else if self.sweeps.iter().map(|sweep| sweep.values.len()).product::<usize>() > ROW_LIMIT
        {
            format!("the map passes the limit of {ROW_LIMIT} points")
        } else if let Some(name) = self.repeated_name() {
            format!("`{}` is given twice, by --set and by another flag", name.escape_debug())
        } else if self.file.is_some() && self.path.file.is_some() {
            "choose one of FILE and --loop".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(refusal))
    }

    fn repeated_name(&self) -> Option<&str> {
        let names = || self.set.iter().map(|(name, _)| name.as_str());
        let others = self
            .sweeps
            .iter()
            .map(|sweep| sweep.name.as_str())
            .chain(self.path.duration.map(|_| "duration"));
        names().find(|name| names().chain(others.clone()).filter(|other| other == name).count() > 1)
    }

    pub(super) fn is_trace(&self) -> bool {
        self.trace.is_some() || self.times.is_some()
    }

    pub(super) fn rising_times(&self) -> Vec<f64> {
        match (&self.times, self.trace) {
            (Some(times), _) => {
                let mut times = times.clone();
                times.sort_by(f64::total_cmp);
                times
            }
            (None, Some(count)) => {
                (0..count).map(|step| step as f64 / (count - 1) as f64 * self.at).collect()
            }
            (None, None) => vec![self.at],
        }
    }
}
