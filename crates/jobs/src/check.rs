//! The `check` job: verdicts on the formulas of a LaTeX file.

pub use epicycle_check::{Discrepancy, Equation, Evidence, Finding, Report, Suspect, Verdict};

use epicycle_check::Checker;

use crate::input::Input;
use crate::{Error, Source};

/// What to check.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// A LaTeX file. Without one, the paper's formulas as they are built in.
    pub file: Option<Source>,
    /// A derivation file or a system file, in place of the paper's problem.
    pub problem: Option<Source>,
}

/// Reads the file and gives each of its equations a verdict.
pub fn run(options: &Options) -> Result<Report, Error> {
    let mut checker = Checker::default();
    if let Some(input) = options.problem.as_ref().map(Input::read).transpose()? {
        checker = checker.with_problem(&input.text).map_err(|cause| input.blame(cause))?;
    }
    let Some(source) = &options.file else {
        return match options.problem {
            Some(_) => Err(Error::new("--problem needs a LaTeX file to check")),
            None => Ok(checker.check(epicycle_derivations::PAPER_FORMULAS)?),
        };
    };
    let (path, text) = (source.path(), source.read(epicycle_check::SIZE_LIMIT)?);
    let report = checker.in_folder(path.parent().unwrap_or(path)).check(&text);
    report.map_err(|error| Error::new(format!("{}: {error}", path.display())))
}
