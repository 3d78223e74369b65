//! An input file of any kind. It is read once, so that it may be a pipe.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use epicycle_formula::{FileKind, SIZE_LIMIT, read_text};
use epicycle_runtime::FormulaSystem;

use crate::Error;

/// Where a text comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source {
    /// A file.
    File(PathBuf),
    /// Memory. Messages use the name, and other files are relative to the working folder.
    Text {
        /// What stands for the name of a file.
        name: String,
        /// What it would hold.
        text: String,
    },
}

impl From<OsString> for Source {
    fn from(path: OsString) -> Self {
        Self::File(path.into())
    }
}

impl Source {
    /// Its name in messages.
    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::File(path) => path,
            Self::Text { name, .. } => Path::new(name),
        }
    }

    /// The whole of a system, loop or derivation file.
    pub fn text(&self) -> Result<String, Error> {
        self.read(SIZE_LIMIT)
    }

    /// A file may have up to `limit` bytes.
    pub(crate) fn read(&self, limit: usize) -> Result<String, Error> {
        match self {
            Self::File(path) => Ok(read_text(path, limit)?),
            Self::Text { text, .. } => Ok(text.clone()),
        }
    }
}

pub(crate) struct Input {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) kind: FileKind,
}

impl Input {
    pub(crate) fn read(source: &Source) -> Result<Self, Error> {
        let (path, text) = (source.path(), source.text()?);
        let kind = FileKind::of(&text).map_err(|cause| cause.within(path.display()))?;
        Ok(Self { path: path.to_owned(), text, kind })
    }

    /// Where its CSV files are.
    pub(crate) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// As a system, with the values that are `set`, and then with this `duration`.
    pub(crate) fn system(
        &self,
        set: &[(String, String)],
        duration: Option<f64>,
    ) -> Result<FormulaSystem, epicycle_runtime::Error> {
        let duration = duration.map(|duration| format!("{duration:?}"));
        let set = set.iter().map(|(name, formula)| (name.as_str(), formula.as_str()));
        let replacements =
            Vec::from_iter(set.chain(duration.as_deref().map(|text| ("duration", text))));
        FormulaSystem::parse(&self.text, self.folder(), &replacements)
    }

    /// An error that names the file.
    pub(crate) fn blame(&self, cause: impl Display) -> Error {
        Error::new(format!("{}: {cause}", self.path.display()))
    }
}
