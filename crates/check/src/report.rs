//! What a check finds. Lines and columns count from 1.

use std::fmt;

use serde::Serialize;

/// The verdicts on a document.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// One entry for each label, and for each display that has none.
    pub equations: Vec<Equation>,
    /// The formulas in the running text that were recognised. Those often speak of a special
    /// case, so they do not decide whether the document has [passed](Self::passed).
    pub inline: Vec<Equation>,
    /// The parts of the document that were not read.
    pub warnings: Vec<String>,
}

impl Report {
    /// Whether at least one equation was checked, and none differs or is unread.
    pub fn passed(&self) -> bool {
        self.equations.iter().map(|equation| equation.verdict).max() == Some(Verdict::Agrees)
    }
}

/// The outcome of a check. Of several, the greatest speaks for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Its left side is not one that is derived.
    Skipped,
    /// It equals the derived formula as far as it claims to.
    Agrees,
    /// It is recognised, but cannot be read.
    Unread,
    /// It does not equal the derived formula.
    Differs,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Skipped => "skipped",
            Self::Agrees => "agrees",
            Self::Unread => "unread",
            Self::Differs => "differs",
        })
    }
}

/// An equation, which may hold several statements.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Equation {
    /// The argument of its `\label`.
    pub label: Option<String>,
    /// The included file in which it stands.
    pub file: Option<String>,
    /// The line on which it starts.
    pub line: usize,
    /// The greatest verdict of its findings.
    pub verdict: Verdict,
    /// The lowest wrong order of its findings.
    pub first_wrong_order: Option<i32>,
    /// One for each statement.
    pub findings: Vec<Finding>,
}

/// The verdict on one statement: a left side and all that is said to equal it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The source of its left side.
    pub left: String,
    /// The line on which it starts.
    pub line: usize,
    /// The statement as it was read, with the reach of every operator in brackets. It is empty if nothing was.
    pub read_as: String,
    /// The verdict.
    pub verdict: Verdict,
    /// The order through which it agrees, if it is compared as a series.
    pub through_order: Option<i32>,
    /// How doubtful parts were read, and what else there is to know.
    pub notes: Vec<String>,
    /// What stopped the reading of one of its steps.
    pub obstacle: Option<Obstacle>,
    /// How its first wrong step differs.
    pub discrepancy: Option<Discrepancy>,
}

/// A place that cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Obstacle {
    /// The included file that it is in.
    pub file: Option<String>,
    /// Its line.
    pub line: usize,
    /// Its column, in characters.
    pub column: usize,
    /// Why.
    pub reason: String,
}

/// How a printed formula differs from the derived one.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Discrepancy {
    /// The lowest wrong power of 1/(Γt_f), or of ε for Φ_I in terms of the f's or the Ω's.
    /// W_I and V_I are no series and have none.
    pub first_wrong_order: Option<i32>,
    /// The choice of sign or orientation that is described, if the formula stands for several.
    pub case: Option<String>,
    /// Printed minus true, in LaTeX. Of a series, this is the lowest wrong order.
    pub difference: String,
    /// The printed terms most likely at fault.
    pub suspects: Vec<Suspect>,
    /// The derived formula, as an `align*` environment.
    pub corrected: String,
    /// A numerical test that does not use the algebra.
    pub evidence: Option<Evidence>,
}

/// A printed term that may be at fault.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// The line on which it starts.
    pub line: usize,
    /// The line on which it ends.
    pub last_line: usize,
    /// Its source, shortened if it is long.
    pub term: String,
    /// Whether it has the wrong physical dimension.
    pub wrong_dimension: bool,
    /// What is wrong with it, and what mends it if that was found.
    pub diagnosis: String,
}

/// The errors of two forms of a series against direct quadrature of the nested integrals.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The starting angle α of the circle, whose radius is Γ/2.
    pub alpha: f64,
    /// t/t_f.
    pub at: f64,
    /// The values of Γt_f.
    pub durations: Vec<f64>,
    /// The absolute error of the printed form at each.
    pub printed_errors: Vec<f64>,
    /// The absolute error of the derived form at each.
    pub derived_errors: Vec<f64>,
    /// d log(error)/d log(Γt_f) of the printed form, between the last two durations.
    pub printed_slope: f64,
    /// The same for the derived form. It is near −(N + 1) for a series through order N.
    pub derived_slope: f64,
}
