//! The jobs whose whole result is a JSON report.

use std::path::PathBuf;

use epicycle_jobs::design::{Basis, Rows};
use epicycle_jobs::simulate::{Method, Sweep};
use epicycle_jobs::{Source, check as checks, design as designs, simulate as flows};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::job::{detached, json, no_progress};
use crate::keywords::Keywords;

#[derive(FromPyObject)]
enum SweepKeyword {
    Text(String),
    Values(String, Vec<f64>),
    Texts(Vec<String>),
}

#[pyfunction]
pub(crate) fn simulate(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<String> {
    let methods = [
        ("auto", Method::Auto),
        ("exact", Method::Exact),
        ("series", Method::Series),
        ("dyson", Method::Dyson),
    ];
    let (keywords, usual) = (Keywords(keywords), flows::Options::default());
    let mut options = flows::Options {
        file: keywords.source("file")?,
        set: keywords.get("set")?.unwrap_or_default(),
        path: keywords.path()?,
        at: keywords.get("at")?.unwrap_or(usual.at),
        times: keywords.get("times")?,
        method: keywords.choice("method", &methods)?.unwrap_or(usual.method),
        magnus: keywords.get("magnus")?,
        order: keywords.get("order")?,
        tolerance: keywords.get("tolerance")?.unwrap_or(usual.tolerance),
        infidelity: keywords.get("infidelity")?.unwrap_or(usual.infidelity),
        trace: keywords.get("trace")?,
        plot: keywords.get("plot")?,
        ..usual
    };
    let sweep = keywords.get("sweep")?;
    detached(py, move || {
        options.sweeps = match sweep {
            Some(SweepKeyword::Text(text)) => vec![text.parse()?],
            Some(SweepKeyword::Values(name, values)) => vec![Sweep::new(&name, values)?],
            Some(SweepKeyword::Texts(texts)) => {
                texts.iter().map(|text| text.parse()).collect::<Result<_, _>>()?
            }
            None => Vec::new(),
        };
        json(&flows::run(&options, &no_progress)?)
    })
}

#[pyfunction]
pub(crate) fn design(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<String> {
    let methods = [("refine", designs::Method::Refine), ("magnus", designs::Method::Magnus)];
    let (keywords, usual) = (Keywords(keywords), designs::Options::default());
    let options = designs::Options {
        path: keywords.path()?,
        method: keywords.choice("method", &methods)?.unwrap_or(usual.method),
        order: keywords.get("order")?,
        rows: keywords.choice("rows", &[("bad", Rows::Bad), ("all", Rows::All)])?,
        basis: keywords
            .choice("basis", &[("full", Basis::Full), ("paper", Basis::Paper)])?
            .unwrap_or(usual.basis),
        harmonics: keywords.get("harmonics")?.unwrap_or(usual.harmonics),
        max_amplitude: keywords.get("max_amplitude")?,
        out: keywords.get("out")?,
        force: keywords.get("force")?.unwrap_or(usual.force),
        samples: keywords.get("samples")?,
        ..usual
    };
    detached(py, || json(&designs::run(&options, &no_progress)?))
}

/// The report, and whether the check passed.
#[pyfunction]
pub(crate) fn check(
    py: Python<'_>,
    file: Option<PathBuf>,
    problem: Option<PathBuf>,
) -> PyResult<(String, bool)> {
    let mut options = checks::Options::default();
    (options.file, options.problem) = (file.map(Source::File), problem.map(Source::File));
    detached(py, || {
        let report = checks::run(&options)?;
        Ok((json(&report)?, report.passed()))
    })
}
