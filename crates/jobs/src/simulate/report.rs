//! The rows of a simulation, whatever was simulated.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Options, Sweep};

/// The result at one time, for one value of each swept constant.
pub trait Row: Clone + Send {
    /// t/t_f.
    fn at(&self) -> f64;
    /// The swept constants.
    fn values(&self) -> &BTreeMap<String, f64>;
    /// Whether its error estimate can be trusted.
    fn is_reliable(&self) -> bool;

    /// The value of one of [`Report::variables`].
    fn variable(&self, name: &str) -> f64 {
        self.values().get(name).copied().unwrap_or(self.at())
    }
}

/// The flows and what follows from them.
#[derive(Debug, Clone, Serialize)]
pub struct Report<R> {
    /// The result at the latest time, unless this is a sweep.
    #[serde(flatten)]
    pub result: Option<R>,
    /// The first of `variables`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variable: Option<String>,
    /// What changes from row to row, the fastest last: `at` in a trace, or the swept constants.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<String>,
    /// The rows of a trace or a sweep.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<R>,
    /// Reasons not to trust a result.
    pub warnings: Vec<String>,
    /// Remarks on the input and the options.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(super) sweeps: Vec<Sweep>,
}

impl<R: Row> Report<R> {
    /// The `rows` are those of these `sweeps`, or else at the options' times in rising order.
    pub(super) fn new(
        options: &Options,
        sweeps: Vec<Sweep>,
        mut rows: Vec<R>,
        warnings: Vec<String>,
        notes: Vec<String>,
    ) -> Self {
        let names = Vec::from_iter(sweeps.iter().map(|sweep| sweep.name.clone()));
        let result = rows.last().filter(|_| names.is_empty()).cloned();
        let variables = if options.is_trace() { vec!["at".to_owned()] } else { names };
        if let Some(wanted) = options.times.as_ref().filter(|times| !times.is_sorted()) {
            rows = wanted
                .iter()
                .map(|&time| rows[rows.partition_point(|row| row.at() < time)].clone())
                .collect();
        }
        rows.retain(|_| !variables.is_empty());
        let variable = variables.first().cloned();
        Self { result, variable, variables, rows, warnings, notes, sweeps }
    }

    /// The rows of a trace or a sweep, or else the one result.
    pub fn table(&self) -> &[R] {
        if self.rows.is_empty() { self.result.as_slice() } else { &self.rows }
    }
}

/// The rows that a remark is about, and its text.
pub(super) type Remark<'a, R> = (&'a dyn Fn(&R) -> bool, String);

pub(super) fn those_that_apply<'a, R: 'a>(
    remarks: impl IntoIterator<Item = Remark<'a, R>>,
    rows: &[R],
) -> Vec<String> {
    let said = |(applies, text): Remark<R>| match rows.iter().filter(|row| applies(row)).count() {
        0 => None,
        count if count == rows.len() => Some(text),
        count => Some(format!("in {count} of {} rows, {text}", rows.len())),
    };
    remarks.into_iter().filter_map(said).collect()
}
