//! The `check` job: verdicts on the formulas of a LaTeX file.

use std::path::PathBuf;

pub use epicycle_check::{Discrepancy, Equation, Evidence, Finding, Report, Suspect, Verdict};

use crate::Error;

/// What to check.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// A LaTeX file. Without one, the paper's formulas as they are built in.
    pub file: Option<PathBuf>,
}

/// Reads the file and gives each of its equations a verdict.
pub fn run(options: &Options) -> Result<Report, Error> {
    let Some(path) = &options.file else {
        return Ok(epicycle_check::check(epicycle_derivations::PAPER_FORMULAS)?);
    };
    let text = epicycle_formula::read_text(path, epicycle_check::SIZE_LIMIT)?;
    epicycle_check::check(&text).map_err(|error| Error::new(format!("{}: {error}", path.display())))
}
