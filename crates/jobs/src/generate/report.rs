//! The report of `generate`.

use serde::Serialize;

/// What was generated.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Report {
    /// The files that were written or checked.
    pub files: Vec<File>,
    /// The code, if there was no file to write it to.
    pub source: Option<String>,
    /// Remarks for the user.
    pub notes: Vec<String>,
}

impl Report {
    /// Whether a check found a file that is not what would be generated.
    pub fn is_stale(&self) -> bool {
        self.files.iter().any(|file| matches!(file.state, State::Stale | State::Missing))
    }
}

/// One file of generated code.
#[derive(Debug, Clone, Serialize)]
pub struct File {
    /// Where it is.
    pub path: String,
    /// What was found or done.
    pub state: State,
    /// The real operations per point, if it holds a kernel.
    pub operations: Option<usize>,
}

/// What was found of a file, or done to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// It already was what would be generated.
    Fresh,
    /// It was written.
    Written,
    /// It is no longer generated, and was deleted.
    Removed,
    /// A check found that it differs, or is no longer generated.
    Stale,
    /// A check did not find it.
    Missing,
}
