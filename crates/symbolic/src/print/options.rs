//! The choices of a printout.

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
