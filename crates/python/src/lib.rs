//! The native half of the Python package: it turns keywords into the options of a job, and runs the
//! job with the GIL released. Reports cross as the command's own JSON, and traces as arrays.

mod derivation;
mod evaluation;
mod keywords;
mod reports;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Runs `job` without the GIL. Its error becomes a `ValueError` with the command's message.
fn detached<T: Send>(
    py: Python<'_>,
    job: impl FnOnce() -> Result<T, epicycle_jobs::Error> + Send,
) -> PyResult<T> {
    py.detach(job).map_err(|error| PyValueError::new_err(error.to_string()))
}

fn json(report: &impl serde::Serialize) -> Result<String, epicycle_jobs::Error> {
    Ok(serde_json::to_string(report)?)
}

fn no_progress(_: &str) {}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::derivation::Derivation;
    #[pymodule_export]
    use super::evaluation::{evaluate_at, evaluate_over};
    #[pymodule_export]
    use super::reports::{check, design, simulate};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
