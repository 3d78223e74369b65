//! The runtime's error.

use std::fmt;

/// Input that the runtime cannot serve. The message names the cause and the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<epicycle_formula::Error> for Error {
    fn from(error: epicycle_formula::Error) -> Self {
        Self(error.to_string())
    }
}
