//! Reads the keywords of a call. One that is absent or `None` leaves the job's own default.

use std::path::PathBuf;

use epicycle_jobs::Source;
use epicycle_jobs::loops::LoopOptions;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A path, or the name and the text of a file that is in memory.
#[derive(FromPyObject)]
enum Given {
    Text(String, String),
    File(PathBuf),
}

pub(crate) struct Keywords<'a, 'py>(pub(crate) &'a Bound<'py, PyDict>);

impl<'py> Keywords<'_, 'py> {
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        value.extract().map(Some).map_err(|cause| {
            let cause: PyErr = Into::into(cause);
            PyValueError::new_err(format!(
                "invalid value {value:?} for `{name}`: {}",
                cause.value(value.py())
            ))
        })
    }

    pub(crate) fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        self.get::<String>(name)?.map(|given| choose(name, &given, choices)).transpose()
    }

    pub(crate) fn source(&self, name: &str) -> PyResult<Option<Source>> {
        Ok(self.get(name)?.map(|given| match given {
            Given::Text(name, text) => Source::Text { name, text },
            Given::File(path) => Source::File(path),
        }))
    }

    pub(crate) fn path(&self) -> PyResult<LoopOptions> {
        Ok(LoopOptions {
            duration: self.get("duration")?,
            radius: self.get("radius")?,
            alpha: self.get("alpha")?,
            orientation: self.get("orientation")?.unwrap_or(LoopOptions::default().orientation),
            file: self.source("loop")?,
        })
    }
}

pub(crate) fn choose<T: Copy>(name: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(own, _)| *own == given).map(|(_, choice)| *choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(own, _)| *own).collect();
        PyValueError::new_err(format!(
            "invalid value {given:?} for `{name}`: possible values are {}",
            names.join(", ")
        ))
    })
}
