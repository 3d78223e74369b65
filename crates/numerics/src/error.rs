//! The error of all numerical work, and the checks of arguments that they share.

use std::fmt;

/// Input that the runtime cannot serve. The message names the cause and the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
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

/// Refuses a `value` that is not a positive number.
pub fn require_positive(name: &str, value: f64) -> Result<(), Error> {
    if value.is_normal() && value > 0.0 {
        return Ok(());
    }
    Err(Error::new(format!("{name} must be a positive number, not {value:?}")))
}

/// Refuses a time outside the loop.
pub fn require_within(times: &[f64]) -> Result<(), Error> {
    match times.iter().find(|time| !(0.0..=1.0).contains(*time)) {
        Some(time) => Err(Error::new(format!(
            "the time t/tf = {time} is outside the loop, which runs from 0 to 1"
        ))),
        None => Ok(()),
    }
}
