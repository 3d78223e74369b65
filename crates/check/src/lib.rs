//! Reads the formulas of a LaTeX document and compares them, exactly, with derived ones.
//!
//! An equation is recognised by its left side, in the notation of Ribeiro and Marquardt's paper,
//! as a generic identity, or in the notation of a problem that a [`Checker`] is given.
//!
//! ```
//! use epicycle_check::{Verdict, check};
//!
//! let draft = r"f_z^{(2)}(t) = i \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} + O(t_f^{-2})";
//! let equation = &check(draft)?.equations[0];
//! assert_eq!(equation.verdict, Verdict::Differs);
//! assert_eq!(equation.first_wrong_order, Some(1));
//!
//! assert!(check(&draft.replace("= i", "= -i"))?.passed());
//! # Ok::<(), epicycle_check::Error>(())
//! ```

mod algebra;
mod evidence;
mod identity;
mod limits;
mod meaning;
mod own;
mod report;
mod ruling;
mod source;
mod syntax;
mod tex;
mod verdict;

use std::fmt;
use std::path::PathBuf;

pub use limits::SIZE_LIMIT;
pub use report::{Discrepancy, Equation, Evidence, Finding, Obstacle, Report, Suspect, Verdict};

/// Gives a verdict on each displayed equation of `document`, or on the one bare formula in it.
///
/// An equation that cannot be read is no error: it is [`Verdict::Unread`].
pub fn check(document: &str) -> Result<Report, Error> {
    Checker::default().check(document)
}

/// Checks documents that include files, or that speak of another problem than the paper's.
///
/// ```
/// use epicycle_check::Checker;
///
/// let qubit = r#"
///     rate = "w"
///     slow = ["g"]
///     generator = [["0", "-i*g*E"], ["-i*g/E", "0"]]
///     notation = { '\delta' = "w" }
/// "#;
/// let draft = r"H_\mathrm{eff} \approx \frac{g^2}{\delta} \sigma_z";
/// assert!(Checker::default().with_problem(qubit)?.check(draft)?.passed());
/// # Ok::<(), epicycle_check::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Checker {
    folder: Option<PathBuf>,
    problem: Option<own::Notation>,
    is_brief: bool,
}

impl Checker {
    /// Follows `\input` and `\include` to the files in this folder and below it.
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// Holds formulas against the problem in the text of a derivation file or a system file.
    pub fn with_problem(self, text: &str) -> Result<Self, Error> {
        Ok(Self { problem: Some(own::Notation::parse(text).map_err(Error)?), ..self })
    }

    /// Leaves out the discrepancies of the paper's formulas, which take most of the time.
    #[doc(hidden)]
    pub fn brief(self) -> Self {
        Self { is_brief: true, ..self }
    }

    /// As [`check`].
    pub fn check(&self, document: &str) -> Result<Report, Error> {
        let flat = tex::Flat::new(document, self.folder.as_deref()).map_err(Error)?;
        let source = source::Source::new(&flat.text, &flat.origins);
        let shorthands =
            if self.problem.is_none() { epicycle_derivations::PAPER_SHORTHANDS } else { "" };
        let document = tex::read(&flat.text, shorthands, &verdict::is_left_side);
        let report = document.and_then(|document| {
            verdict::judge(&document, &source, self.problem.as_ref(), self.is_brief)
        });
        report.map_err(|diagnostic| Error(source.locate(&diagnostic)))
    }
}

/// A document that is past a limit as a whole, or a problem that cannot be read. The message names the limit and the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
