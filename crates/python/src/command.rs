//! The `epicycle` command, for the package's entry point.

use std::ffi::OsString;

use pyo3::prelude::*;

/// The exit status. It ends the process itself for `--help` and for flags that it cannot read.
#[pyfunction]
pub(crate) fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| epicycle::run(arguments))
}
