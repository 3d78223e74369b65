//! What every call does around its job.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Runs `job` without the GIL. Its error becomes a `ValueError` with the command's message.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    job: impl FnOnce() -> Result<T, epicycle_jobs::Error> + Send,
) -> PyResult<T> {
    py.detach(job).map_err(|error| PyValueError::new_err(error.to_string()))
}

pub(crate) fn json(report: &impl serde::Serialize) -> Result<String, epicycle_jobs::Error> {
    Ok(serde_json::to_string(report)?)
}

pub(crate) fn no_progress(_: &str) {}
