//! The `derive` job: an expansion, printed.

use std::path::{Path, PathBuf};

use epicycle_symbolic::{Expansion, Omission, Orders, Printout, Problem};
pub use epicycle_symbolic::{Format, Variables};

use crate::{Error, Progress};

/// What to derive.
#[derive(Debug, Clone)]
pub struct Options {
    /// A derivation file, in place of the paper's problem.
    pub file: Option<PathBuf>,
    /// K.
    pub magnus: usize,
    /// N.
    pub order: usize,
    /// Whether to derive the entries of Φ⁽ᴷ⁾ as series too.
    pub dyson: bool,
}

impl Default for Options {
    fn default() -> Self {
        let orders = Orders::default();
        Self { file: None, magnus: orders.magnus(), order: orders.order(), dyson: false }
    }
}

/// A finished derivation, which can be printed in any format.
#[derive(Debug)]
pub struct Derivation {
    problem: Problem,
    magnus: Expansion,
    dyson: Option<Expansion>,
    omission: Option<Omission>,
    /// What a reader must be told beside the result.
    pub warnings: Vec<String>,
}

/// Derives the expansion.
pub fn run(options: &Options, progress: Progress) -> Result<Derivation, Error> {
    let orders = Orders::new(options.magnus, options.order)?;
    let problem = problem(options.file.as_deref())?;
    let magnus = magnus(&problem, orders, progress)?;
    let dyson = options.dyson.then(|| problem.dyson(orders)).transpose()?;
    progress("looking for terms that are left out");
    let (omission, warnings) = match problem.omission(orders) {
        Ok(omission) => (omission, Vec::new()),
        Err(_) => {
            let warning = "later Magnus terms are too large to examine, and may reach this order";
            (None, vec![warning.to_owned()])
        }
    };
    Ok(Derivation { problem, magnus, dyson, omission, warnings })
}

/// The problem in `file`, or else the paper's.
pub(crate) fn problem(file: Option<&Path>) -> Result<Problem, Error> {
    Ok(file.map_or_else(|| Ok(Problem::paper()), Problem::read)?)
}

/// The Magnus expansion, with progress after each term.
pub(crate) fn magnus(
    problem: &Problem,
    orders: Orders,
    progress: Progress,
) -> Result<Expansion, Error> {
    let report = |k| progress(&format!("derived {k} of {} Magnus terms", orders.magnus()));
    Ok(problem.magnus_with_progress(orders, &report)?)
}

impl Derivation {
    /// The printed form, after the rule steps if `explain` is set.
    pub fn render(
        &self,
        format: Format,
        variables: Variables,
        explain: bool,
    ) -> Result<String, Error> {
        let mut printout = Printout::new(&self.problem, &self.magnus);
        if let Some(dyson) = &self.dyson {
            printout = printout.with_dyson(dyson);
        }
        if let Some(omission) = self.omission {
            printout = printout.with_omission(omission);
        }
        if explain {
            printout = printout.with_explanation()?;
        }
        Ok(printout.render(format, variables)?)
    }
}
