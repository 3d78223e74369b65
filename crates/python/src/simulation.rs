//! Flows. The rows of a trace or a sweep cross as one array for each field.

use std::sync::Arc;

use epicycle_jobs::Error;
use epicycle_jobs::simulate::{self as flows, LoopRow, Method, Options, Report, Row};
use epicycle_jobs::simulate::{Simulation, Sweep, SystemRow};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;
use serde::Serialize;

use crate::columns::Column;
use crate::job::{detached, json};
use crate::keywords::Keywords;

const METHODS: [(&str, Method); 4] = [
    ("auto", Method::Auto),
    ("exact", Method::Exact),
    ("series", Method::Series),
    ("dyson", Method::Dyson),
];

#[derive(FromPyObject)]
enum SweepKeyword {
    Text(String),
    Values(String, Vec<f64>),
}

/// The rows, kept so that their charts cost nothing until they are wanted.
#[pyclass(frozen)]
pub(crate) struct Drawing(Arc<Simulation>);

#[pymethods]
impl Drawing {
    fn charts(&self, py: Python<'_>) -> PyResult<String> {
        let simulation = self.0.clone();
        detached(py, move |_| json(&simulation.charts()))
    }
}

type Columns<'py> = Vec<Bound<'py, PyAny>>;

/// The report without its rows, their fields, their swept constants, and their charts.
#[pyfunction]
pub(crate) fn simulate<'py>(
    py: Python<'py>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<(String, Columns<'py>, Columns<'py>, Drawing)> {
    let (keywords, usual) = (Keywords(keywords), Options::default());
    let mut options = Options {
        file: keywords.source("file")?,
        set: keywords.get("set")?.unwrap_or_default(),
        path: keywords.path()?,
        at: keywords.get("at")?.unwrap_or(usual.at),
        times: keywords.get("times")?,
        method: keywords.choice("method", &METHODS)?.unwrap_or(usual.method),
        magnus: keywords.get("magnus")?,
        order: keywords.get("order")?,
        tolerance: keywords.get("tolerance")?.unwrap_or(usual.tolerance),
        infidelity: keywords.get("infidelity")?.unwrap_or(usual.infidelity),
        has_modes: keywords.get("modes")?.unwrap_or(usual.has_modes),
        trace: keywords.get("trace")?,
        plot: keywords.get("plot")?,
        ..usual
    };
    let sweeps: Vec<SweepKeyword> = keywords.get("sweep")?.unwrap_or_default();
    let ((text, [fields, swept]), simulation) = detached(py, move |progress| {
        let read = |sweep| match sweep {
            SweepKeyword::Text(text) => text.parse(),
            SweepKeyword::Values(name, values) => Sweep::new(&name, values),
        };
        options.sweeps = sweeps.into_iter().map(read).collect::<Result<_, _>>()?;
        let mut simulation = flows::run(&options, progress)?;
        let parts = match &mut simulation {
            Simulation::Loop(report) => parts(report, &of_loop())?,
            Simulation::System(report) => parts(report, &of_system())?,
        };
        Ok((parts, simulation))
    })?;
    let crossed = |columns: Vec<Column>| -> PyResult<Columns<'py>> {
        columns.into_iter().map(|column| column.into_python(py)).collect()
    };
    Ok((text, crossed(fields)?, crossed(swept)?, Drawing(simulation.into())))
}

type Gatherer<R> = fn(&[R]) -> Option<Column>;

fn parts<R: Row + Serialize + Sync>(
    report: &mut Report<R>,
    gatherers: &[Gatherer<R>],
) -> Result<(String, [Vec<Column>; 2]), Error> {
    let rows = std::mem::take(&mut report.rows);
    let text = json(report)?;
    let fields = gatherers.par_iter().with_max_len(1).filter_map(|gather| gather(&rows)).collect();
    let swept =
        rows.iter().take(1).flat_map(|row| row.values().keys()).filter_map(|name| {
            Column::of_numbers(name, &rows, |row| row.values().get(name).map(Some))
        });
    let columns = [fields, swept.collect()];
    report.rows = rows;
    Ok((text, columns))
}

/// Lists fields by what their `Option`s mean in JSON. A test holds the lists against the command's output.
macro_rules! gatherers {
    ($($gather:ident $presence:ident: $($name:ident)*;)*) => {
        vec![$($(|rows| Column::$gather(stringify!($name), rows, |row| gatherers!(@$presence row.$name)),)*)*]
    };
    (@always $field:expr) => { Some(Some(&$field)) };
    (@or_null $field:expr) => { Some($field.as_ref()) };
    (@or_left_out $field:expr) => { $field.as_ref().map(Some) };
    (@or_either $field:expr) => { $field.as_ref().map(Option::as_ref) };
}

fn of_loop() -> Vec<Gatherer<LoopRow>> {
    gatherers! {
        of_numbers always: duration tf gamma orientation at bits flow lab_flow log_scale error_estimate;
        of_numbers always: reliable probabilities eta mean_error_reliable total_phase;
        of_numbers or_null: radius alpha order mean_error infidelity windings first_kink permutation;
        of_words always: method;
        of_words or_null: gain_mode;
    }
}

fn of_system() -> Vec<Gatherer<SystemRow>> {
    gatherers! {
        of_numbers always: duration orientation at bits error_estimate reliable log_scale;
        of_numbers or_left_out: order lab_flow density state state_log_scale eigenvalues eigenvectors;
        of_numbers or_left_out: flow phase_error probabilities permutation target_mode modes_meet_at;
        of_numbers or_either: populations mean_error;
        of_words always: equation method;
    }
}
