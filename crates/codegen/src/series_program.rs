//! The programs of a series, as every target reads them.

use epicycle_kernel::Entry;

use crate::program::Program;

#[derive(Debug, Clone)]
pub(crate) struct SeriesProgram {
    /// `Magnus` or `Dyson`. An effective form has none.
    pub(crate) kind: Option<&'static str>,
    /// For a series in time, the names of its phases and its frequencies.
    pub(crate) in_time: Option<[Vec<String>; 2]>,
    pub(crate) dimension: usize,
    pub(crate) terms: usize,
    pub(crate) order: usize,
    pub(crate) slow: Vec<String>,
    pub(crate) main: Program,
    /// One program for each depth of nesting, innermost first.
    pub(crate) integrands: Vec<Program>,
    pub(crate) entries: Vec<Entry>,
}

impl SeriesProgram {
    pub(crate) fn title(&self) -> String {
        let Self { kind, terms, order, dimension, .. } = self;
        let Some(kind) = kind else {
            return format!(
                "The effective form of a {dimension}x{dimension} generator, with N = {order}. Term 1 is A_eff, and term 2 is K."
            );
        };
        format!(
            "The {kind} series of a {dimension}x{dimension} generator, with K = {terms} and N = {order}."
        )
    }
}
