//! The native half of the Python package: it turns keywords into the options of a job, and runs the
//! job on threads of its own. Reports cross as the command's own JSON, and tables as arrays.

mod columns;
mod command;
mod derivation;
mod evaluation;
mod job;
mod keywords;
mod reports;
mod simulation;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command::command;
    #[pymodule_export]
    use super::derivation::Derivation;
    #[pymodule_export]
    use super::evaluation::{evaluate_at, evaluate_over};
    #[pymodule_export]
    use super::reports::{check, design, figures, generate, read};
    #[pymodule_export]
    use super::simulation::{Drawing, simulate};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
