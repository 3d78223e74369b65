//! An input file of any kind. It is read once, so that it may be a pipe.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use epicycle_formula::{FileKind, SIZE_LIMIT, read_text};

use crate::Error;

pub(crate) struct Input {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) kind: FileKind,
}

impl Input {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let text = read_text(path, SIZE_LIMIT)?;
        let kind = FileKind::of(&text).map_err(|cause| cause.within(path.display()))?;
        Ok(Self { path: path.to_owned(), text, kind })
    }

    /// Where its CSV files are.
    pub(crate) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// An error that names the file.
    pub(crate) fn blame(&self, cause: impl Display) -> Error {
        Error::new(format!("{}: {cause}", self.path.display()))
    }
}
