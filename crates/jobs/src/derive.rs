//! The `derive` job: an expansion, printed.

use epicycle_symbolic::paper::Component;
use epicycle_symbolic::{
    Effective, Expansion, Matrix, Omission, Orders, Polynomial, Printout, Problem,
};

pub use epicycle_symbolic::{Format, Variables};

use crate::{Error, Progress, Source};

/// Which series is wanted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    /// Ω₁…Ω_K.
    #[default]
    Magnus,
    /// A_eff and K.
    Effective,
}

/// What to derive.
#[derive(Debug, Clone)]
pub struct Options {
    /// A derivation file or a system file, in place of the paper's problem.
    pub file: Option<Source>,
    /// Which series.
    pub form: Form,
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
        Self {
            file: None,
            form: Form::Magnus,
            magnus: orders.magnus(),
            order: orders.order(),
            dyson: false,
        }
    }
}

/// A finished derivation, which can be printed in any format.
#[derive(Debug)]
pub struct Derivation {
    problem: Problem,
    series: Series,
    /// What a reader must be told beside the result.
    pub warnings: Vec<String>,
}

#[derive(Debug)]
enum Series {
    Magnus { magnus: Expansion, dyson: Option<Expansion>, omission: Option<Omission> },
    Effective(Box<Effective>),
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
    /// An entry of A_eff.
    Effective((usize, usize)),
    /// An entry of K.
    Kick((usize, usize)),
}

/// Derives the expansion.
pub fn run(options: &Options, progress: Progress) -> Result<Derivation, Error> {
    let orders = Orders::new(options.magnus, options.order)?;
    let problem = problem(options.file.as_ref())?;
    if options.form == Form::Effective {
        if options.dyson {
            return Err(Error::new("--dyson belongs to the Magnus form"));
        }
        progress("deriving the effective form");
        let series = Series::Effective(problem.effective(orders.order())?.into());
        return Ok(Derivation { problem: problem.in_time(), series, warnings: Vec::new() });
    }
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
    Ok(Derivation { problem, series: Series::Magnus { magnus, dyson, omission }, warnings })
}

/// The problem in `file`, or else the paper's.
pub(crate) fn problem(file: Option<&Source>) -> Result<Problem, Error> {
    match file {
        None => Ok(Problem::paper()),
        Some(Source::File(path)) => Ok(Problem::read(path)?),
        Some(Source::Text { name, text }) => {
            Problem::parse(text).map_err(|cause| Error::new(format!("{name}: {cause}")))
        }
    }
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
        match (&self.series, part) {
            (Series::Magnus { magnus, .. }, Part::Component(label)) => {
                let mut components = Component::all(magnus.terms().len()).into_iter();
                Some(
                    components
                        .find(|f| self.problem.is_paper() && f.label() == *label)?
                        .series(magnus),
                )
            }
            (Series::Magnus { magnus, .. }, Part::Magnus(index, place)) => {
                entry(magnus.terms().get(*index)?, *place)
            }
            (Series::Magnus { dyson: Some(dyson), .. }, Part::Dyson(place)) => {
                let identity = Matrix::identity(self.problem.generator().dimension());
                dyson.terms().iter().chain([&identity]).map(|term| entry(term, *place)).sum()
            }
            (Series::Effective(form), Part::Effective(place)) => entry(form.generator(), *place),
            (Series::Effective(form), Part::Kick(place)) => entry(form.kick(), *place),
            _ => None,
        }
    }

    /// The printed form, after the rule steps if `explain` is set.
    pub fn render(
        &self,
        format: Format,
        variables: Variables,
        explain: bool,
    ) -> Result<String, Error> {
        let mut printout = match &self.series {
            Series::Effective(form) => Printout::effective(form),
            Series::Magnus { magnus, dyson, omission } => {
                let printout =
                    dyson.iter().fold(Printout::new(&self.problem, magnus), Printout::with_dyson);
                omission.iter().copied().fold(printout, Printout::with_omission)
            }
        };
        if explain {
            printout = printout.with_explanation()?;
        }
        Ok(printout.render(format, variables)?)
    }
}
