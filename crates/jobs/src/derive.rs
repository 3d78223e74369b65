//! The `derive` job: an expansion, printed.

use std::path::{Path, PathBuf};

use epicycle_symbolic::paper::Component;
use epicycle_symbolic::{Expansion, Matrix, Omission, Orders, Polynomial, Printout, Problem};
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

/// One series of a derivation. Rows and columns count from 0.
#[derive(Debug, Clone)]
pub enum Part {
    /// One of the paper's f's, by its label.
    Component(String),
    /// An entry of the Magnus term at this index.
    Magnus(usize, (usize, usize)),
    /// An entry of Φ⁽ᴷ⁾.
    Dyson((usize, usize)),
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
    /// One series as a line of text, and as rows of LaTeX.
    pub fn typeset(
        &self,
        part: &Part,
        variables: Variables,
    ) -> Result<(String, Vec<String>), Error> {
        let series =
            self.series(part).ok_or_else(|| Error::new("the derivation has no such part"))?;
        Ok((self.problem.text_of(&series, variables), self.problem.latex_of(&series, variables)))
    }

    fn series(&self, part: &Part) -> Option<Polynomial> {
        let entry = |matrix: &Matrix, (row, column): (usize, usize)| {
            (row.max(column) < matrix.dimension()).then(|| matrix[(row, column)].clone())
        };
        match part {
            Part::Component(label) => {
                let mut components = Component::all(self.magnus.terms().len()).into_iter();
                let component =
                    components.find(|f| self.problem.is_paper() && f.label() == *label)?;
                Some(component.series(&self.magnus))
            }
            Part::Magnus(index, place) => entry(self.magnus.terms().get(*index)?, *place),
            Part::Dyson(place) => {
                let identity = Matrix::identity(self.problem.generator().dimension());
                self.dyson
                    .as_ref()?
                    .terms()
                    .iter()
                    .chain([&identity])
                    .map(|term| entry(term, *place))
                    .sum()
            }
        }
    }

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
