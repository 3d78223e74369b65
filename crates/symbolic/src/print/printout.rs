//! What to print, and in which form.

use super::document::{Contents, Document};
use super::in_time::{self, Sheet};
use super::options::{Format, Variables};
use super::typeset::{Style, Typesetter};
use super::{explanation, json, latex, mathematica, sympy, text};
use crate::{Effective, Error, Expansion, Omission, Polynomial, Problem};

/// A Magnus expansion or an effective form, with whatever is to be printed beside it.
///
/// ```
/// use epicycle_symbolic::{Format, Orders, Printout, Problem, Variables};
///
/// let problem = Problem::paper();
/// let magnus = problem.magnus(Orders::new(1, 1)?)?;
/// let text = Printout::new(&problem, &magnus).render(Format::Text, Variables::Paper)?;
/// assert!(text.contains("f±^(1) = ∓ i/2 (θ̇/λ) e^(±2iΛ) ± i/2 (θ̇(0)/λ(0))"));
/// # Ok::<(), epicycle_symbolic::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Printout<'a>(Subject<'a>);

#[derive(Debug, Clone)]
enum Subject<'a> {
    Magnus(Contents<'a>),
    /// With its explanation.
    Effective(&'a Effective, Option<String>),
}

impl<'a> Printout<'a> {
    /// The printout of `magnus`, which must be a Magnus expansion of `problem`.
    pub fn new(problem: &'a Problem, magnus: &'a Expansion) -> Self {
        Self(Subject::Magnus(Contents {
            problem,
            magnus,
            dyson: None,
            omission: None,
            explanation: None,
        }))
    }

    /// The printout of A_eff, H_eff = i·A_eff and K. It takes no Dyson expansion and no omission.
    pub fn effective(form: &'a Effective) -> Self {
        Self(Subject::Effective(form, None))
    }

    fn with(self, change: impl FnOnce(Contents<'a>) -> Contents<'a>) -> Self {
        match self.0 {
            Subject::Magnus(contents) => Self(Subject::Magnus(change(contents))),
            other => Self(other),
        }
    }

    /// Adds the entries of Φ⁽ᴷ⁾ as series, from the Dyson expansion of the same problem.
    pub fn with_dyson(self, dyson: &'a Expansion) -> Self {
        self.with(|contents| Contents { dyson: Some(dyson), ..contents })
    }

    /// Adds a note on what the last Magnus term leaves out.
    pub fn with_omission(self, omission: Omission) -> Self {
        self.with(|contents| Contents { omission: Some(omission), ..contents })
    }

    /// Adds the steps that derive the expansion. K and N must be at most 10.
    pub fn with_explanation(self) -> Result<Self, Error> {
        Ok(Self(match self.0 {
            Subject::Magnus(contents) => {
                let steps = explanation::magnus(contents.problem, contents.magnus.orders())?;
                Subject::Magnus(Contents { explanation: Some(steps), ..contents })
            }
            Subject::Effective(form, _) => {
                Subject::Effective(form, Some(explanation::effective(form)?))
            }
        }))
    }

    /// The printed form, without a final newline. It fails only if it would be far too long.
    /// Series in time are always in the problem's own functions, whatever the `variables`.
    pub fn render(&self, format: Format, variables: Variables) -> Result<String, Error> {
        let document = match &self.0 {
            Subject::Magnus(contents) if !contents.problem.is_in_time() => {
                Document::new(contents, variables)
            }
            Subject::Magnus(contents) => {
                return Ok(in_time::render(&Sheet::magnus(contents), format));
            }
            Subject::Effective(form, steps) => {
                return Ok(in_time::render(&Sheet::effective(form, steps), format));
            }
        };
        if matches!(format, Format::Text | Format::Latex | Format::Json) {
            document.check_length()?;
        }
        Ok(match format {
            Format::Text => text::document(&document),
            Format::Latex => latex::document(&document),
            Format::Sympy => sympy::document(&document),
            Format::Mathematica => mathematica::document(&document),
            Format::Json => json::document(&document),
        })
    }
}

impl Effective {
    /// One of its series as a line of text.
    pub fn text_of(&self, series: &Polynomial) -> String {
        self.problem.text_of(series, Variables::Paper)
    }

    /// One of its series as rows of LaTeX that fit a page.
    pub fn latex_of(&self, series: &Polynomial) -> Vec<String> {
        self.problem.latex_of(series, Variables::Paper)
    }
}

impl Problem {
    /// One series of this problem as a line of text, with its integrals written out.
    pub fn text_of(&self, series: &Polynomial, variables: Variables) -> String {
        self.rows_of(series, text::Text, variables).join(" ")
    }

    /// One series of this problem as rows of LaTeX that fit a page, with its integrals written out.
    pub fn latex_of(&self, series: &Polynomial, variables: Variables) -> Vec<String> {
        self.rows_of(series, latex::Latex, variables)
    }

    fn rows_of(&self, series: &Polynomial, style: impl Style, variables: Variables) -> Vec<String> {
        Typesetter::standalone(style, self, variables).rows(&self.in_compact_variables(series, 1))
    }
}
