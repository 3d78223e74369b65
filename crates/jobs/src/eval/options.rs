//! The options of `eval`.

use std::path::PathBuf;

use crate::loops::LoopOptions;

/// What to evaluate.
#[derive(Debug, Clone)]
pub struct Options {
    /// A derivation file, in place of the paper's problem, or a loop file.
    pub file: Option<PathBuf>,
    /// K.
    pub magnus: usize,
    /// N.
    pub order: usize,
    /// The loop. Of it, a file with `[values]` takes only the duration.
    pub path: LoopOptions,
    /// Measure the errors of a report however long that takes.
    pub verify: bool,
}

impl Default for Options {
    fn default() -> Self {
        let crate::derive::Options { file, magnus, order, .. } = Default::default();
        Self { file, magnus, order, path: LoopOptions::default(), verify: false }
    }
}
