//! Reads the formulas of a LaTeX document and compares them, exactly, with derived ones.
//!
//! An equation is recognised by its left side, in the notation of Ribeiro and Marquardt's paper.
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
mod limits;
mod meaning;
mod report;
mod source;
mod syntax;
mod tex;
mod verdict;

use std::fmt;

pub use limits::SIZE_LIMIT;
pub use report::{Discrepancy, Equation, Evidence, Finding, Obstacle, Report, Suspect, Verdict};

/// Gives a verdict on each displayed equation of `document`, or on the one bare formula in it.
///
/// An equation that cannot be read is no error: it is [`Verdict::Unread`].
pub fn check(document: &str) -> Result<Report, Error> {
    if document.len() > SIZE_LIMIT {
        return Err(Error(format!("the document is larger than the limit of {SIZE_LIMIT} bytes")));
    }
    let source = source::Source::new(document);
    let report = tex::read(document).and_then(|document| verdict::judge(&document, &source));
    report.map_err(|diagnostic| Error(source.locate(&diagnostic)))
}

/// A document that is past a limit as a whole. The message names the limit and the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
