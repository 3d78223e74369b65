//! The series at one time, or over an array of times.

use epicycle_jobs::eval::{Evaluation, Options};
use numpy::{Complex64, IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::derivation::FORMS;
use crate::job::{detached, json};
use crate::keywords::Keywords;

type Outputs<'py> = Vec<Bound<'py, PyArray1<Complex64>>>;

fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let (keywords, usual) = (Keywords(keywords), Options::default());
    Ok(Options {
        file: keywords.source("file")?,
        form: keywords.choice("form", &FORMS)?.unwrap_or_default(),
        magnus: keywords.get("magnus")?.unwrap_or(usual.magnus),
        order: keywords.get("order")?.unwrap_or(usual.order),
        path: keywords.path()?,
        verify: keywords.get("verify")?.unwrap_or(usual.verify),
    })
}

#[pyfunction]
pub(crate) fn evaluate_at(
    py: Python<'_>,
    keywords: &Bound<'_, PyDict>,
    time: f64,
) -> PyResult<String> {
    let options = options(keywords)?;
    detached(py, move |progress| {
        json(&Evaluation::new(&options, &[time], progress)?.report(time, progress)?)
    })
}

/// The description of the trace as JSON, and the kernel's outputs, which NumPy takes without a copy.
#[pyfunction]
pub(crate) fn evaluate_over<'py>(
    py: Python<'py>,
    keywords: &Bound<'py, PyDict>,
    times: PyReadonlyArray1<'py, f64>,
) -> PyResult<(String, Outputs<'py>)> {
    // A copy, since another thread may change the array once the GIL is released.
    let (options, times) = (options(keywords)?, times.to_vec()?);
    let (description, outputs) = detached(py, move |progress| {
        let trace = Evaluation::new(&options, &times, progress)?.trace(&times)?;
        Ok((json(&trace)?, trace.outputs))
    })?;
    Ok((description, outputs.into_iter().map(|output| output.into_pyarray(py)).collect()))
}
