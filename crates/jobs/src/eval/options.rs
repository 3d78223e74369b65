//! The options of `eval`.

use crate::Source;
use crate::derive::Form;
use crate::loops::LoopOptions;

/// What to evaluate.
#[derive(Debug, Clone)]
pub struct Options {
    /// A derivation file or a system file, in place of the paper's problem, or a loop file.
    pub file: Option<Source>,
    /// Which series.
    pub form: Form,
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
        let crate::derive::Options { file, form, magnus, order, .. } = Default::default();
        Self { file, form, magnus, order, path: LoopOptions::default(), verify: false }
    }
}
