//! What to print, and in which form.

use super::document::{Contents, Document};
use super::options::{Format, Variables};
use super::typeset::{Style, Typesetter};
use super::{explanation, json, latex, mathematica, sympy, text};
use crate::{Error, Expansion, Omission, Polynomial, Problem};

/// A Magnus expansion with whatever is to be printed beside it.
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
pub struct Printout<'a>(Contents<'a>);

impl<'a> Printout<'a> {
    /// The printout of `magnus`, which must be a Magnus expansion of `problem`.
    pub fn new(problem: &'a Problem, magnus: &'a Expansion) -> Self {
        Self(Contents { problem, magnus, dyson: None, omission: None, explanation: None })
    }

    /// Adds the entries of Φ⁽ᴷ⁾ as series, from the Dyson expansion of the same problem.
    pub fn with_dyson(self, dyson: &'a Expansion) -> Self {
        Self(Contents { dyson: Some(dyson), ..self.0 })
    }

    /// Adds a note on what the last Magnus term leaves out.
    pub fn with_omission(self, omission: Omission) -> Self {
        Self(Contents { omission: Some(omission), ..self.0 })
    }

    /// Adds the rule steps that derive the expansion. K and N must be at most 10.
    pub fn with_explanation(self) -> Result<Self, Error> {
        let steps = explanation::explain(self.0.problem, self.0.magnus.orders())?;
        Ok(Self(Contents { explanation: Some(steps), ..self.0 }))
    }

    /// The printed form, without a final newline. It fails only if it would be far too long.
    pub fn render(&self, format: Format, variables: Variables) -> Result<String, Error> {
        let document = Document::new(&self.0, variables);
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
        Typesetter::standalone(style, self, Some(variables))
            .rows(&self.in_compact_variables(series, 1))
    }
}
