//! The jobs whose result is mostly a JSON report.

use std::path::PathBuf;

use epicycle_jobs::design::{Basis, Interpolation, Rows};
use epicycle_jobs::generate::Language;
use epicycle_jobs::{
    Source, check as checks, design as designs, figures as drawings, generate as kernels,
};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::derivation::FORMS;
use crate::job::{detached, json};
use crate::keywords::Keywords;

type Waveforms<'py> = Vec<(String, Bound<'py, PyArray1<f64>>)>;

/// The report, the corrected system or loop as TOML, the charts and the waveforms.
#[pyfunction]
pub(crate) fn design<'py>(
    py: Python<'py>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<(String, String, String, Waveforms<'py>)> {
    let methods = [("refine", designs::Method::Refine), ("magnus", designs::Method::Magnus)];
    let joinings = [
        ("cubic", Interpolation::Cubic),
        ("linear", Interpolation::Linear),
        ("hold", Interpolation::Hold),
    ];
    let (keywords, usual) = (Keywords(keywords), designs::Options::default());
    let options = designs::Options {
        file: keywords.source("file")?,
        set: keywords.get("set")?.unwrap_or_default(),
        calibration: keywords.get("calibration")?.unwrap_or_default(),
        spread: keywords.get("spread")?.unwrap_or_default(),
        noise: keywords.get("noise")?.unwrap_or_default(),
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
        interpolation: keywords.choice("interpolation", &joinings)?.unwrap_or(usual.interpolation),
        plot: keywords.get("plot")?,
    };
    let (text, charts, report) = detached(py, move |progress| {
        let report = designs::run(&options, progress)?;
        Ok((json(&report)?, json(&report.charts)?, report))
    })?;
    let waveforms = report.waveforms.0.into_iter().map(|(name, all)| (name, all.into_pyarray(py)));
    Ok((text, report.toml, charts, waveforms.collect()))
}

/// The report, and whether the check passed.
#[pyfunction]
pub(crate) fn check(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<(String, bool)> {
    let (keywords, mut options) = (Keywords(keywords), checks::Options::default());
    (options.file, options.problem) = (keywords.source("file")?, keywords.source("problem")?);
    detached(py, move |_| {
        let report = checks::run(&options)?;
        Ok((json(&report)?, report.passed()))
    })
}

/// The report, and whether a check found stale code.
#[pyfunction]
pub(crate) fn generate(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<(String, bool)> {
    let keywords = Keywords(keywords);
    let options = kernels::Options {
        file: keywords.source("file")?,
        form: keywords.choice("form", &FORMS)?.unwrap_or_default(),
        magnus: keywords.get("magnus")?,
        order: keywords.get("order")?,
        lang: keywords.choice("lang", &[("rust", Language::Rust), ("c", Language::C)])?,
        name: keywords.get("name")?,
        out: keywords.get("out")?,
        check: keywords.get("check")?.unwrap_or_default(),
        force: keywords.get("force")?.unwrap_or_default(),
    };
    detached(py, move |progress| {
        let report = kernels::run(&options, progress)?;
        Ok((json(&report)?, report.is_stale()))
    })
}

#[pyfunction]
pub(crate) fn figures(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<String> {
    let (keywords, usual) = (Keywords(keywords), drawings::Options::default());
    let options = drawings::Options {
        out: keywords.get("out")?.unwrap_or(usual.out),
        force: keywords.get("force")?.unwrap_or(usual.force),
    };
    detached(py, move |progress| json(&drawings::run(&options, progress)?))
}

/// The text of a TOML file, as the jobs would read it.
#[pyfunction]
pub(crate) fn read(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    detached(py, move |_| Source::File(path).text())
}
