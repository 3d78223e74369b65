//! What to print, and in which form.

use super::document::Document;
use super::typeset::{Setter, Style};
use super::{explanation, json, latex, mathematica, sympy, text};
use crate::{Error, Expansion, Omission, Polynomial, Problem};

/// A language to print in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Unicode text, for a terminal.
    #[default]
    Text,
    /// A whole LaTeX document.
    Latex,
    /// A Python script that builds SymPy expressions.
    Sympy,
    /// Wolfram Language input.
    Mathematica,
    /// Lists of terms with exact coefficients.
    Json,
}

/// The variables to print in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variables {
    /// The uₙ, with a legend.
    #[default]
    Compact,
    /// The slow functions, the rate and their time derivatives: θ̇ and λ for the paper's problem.
    Paper,
}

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
pub struct Printout<'a> {
    pub(super) problem: &'a Problem,
    pub(super) magnus: &'a Expansion,
    pub(super) dyson: Option<&'a Expansion>,
    pub(super) omission: Option<Omission>,
    pub(super) explanation: Option<String>,
}

impl<'a> Printout<'a> {
    /// The printout of `magnus`, which must be a Magnus expansion of `problem`.
    pub fn new(problem: &'a Problem, magnus: &'a Expansion) -> Self {
        Self { problem, magnus, dyson: None, omission: None, explanation: None }
    }

    /// Adds the entries of Φ⁽ᴷ⁾ as series, from the Dyson expansion of the same problem.
    pub fn with_dyson(self, dyson: &'a Expansion) -> Self {
        Self { dyson: Some(dyson), ..self }
    }

    /// Adds a note on what the last Magnus term leaves out.
    pub fn with_omission(self, omission: Omission) -> Self {
        Self { omission: Some(omission), ..self }
    }

    /// Adds the rule steps that derive the expansion. K and N must be at most 10.
    pub fn with_explanation(self) -> Result<Self, Error> {
        let steps = explanation::explain(self.problem, self.magnus.orders())?;
        Ok(Self { explanation: Some(steps), ..self })
    }

    /// The printed form, without a final newline. It fails only if it would be far too long.
    pub fn render(&self, format: Format, variables: Variables) -> Result<String, Error> {
        let document = Document::new(self, variables);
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
        Setter::standalone(style, self, Some(variables)).rows(&self.in_compact_variables(series, 1))
    }
}
