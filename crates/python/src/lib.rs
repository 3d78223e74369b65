//! The native half of the Python package: it turns keywords into the options of a job, and runs the
//! job with the GIL released. Reports cross as the command's own JSON, and traces as arrays.

mod derivation;
mod evaluation;
mod job;
mod keywords;
mod reports;

use pyo3::prelude::*;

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
