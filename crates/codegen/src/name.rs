//! The name that generated identifiers are built from.

use crate::Error;

/// Refuses a name that generated code cannot take, so that no work is spent on it.
///
/// # Errors
///
/// Unless `name` is made of ASCII letters, digits and single underscores, from a letter.
pub fn check_name(name: &str) -> Result<(), Error> {
    Name::new(name).map(drop)
}

/// A name that is safe to build identifiers from.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a>(&'a str);

impl<'a> Name<'a> {
    pub(crate) fn new(name: &'a str) -> Result<Self, Error> {
        let is_word =
            |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric());
        if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.split('_').all(is_word) {
            return Ok(Self(name));
        }
        Err(Error::new(format!(
            "{name:?} cannot name generated code: start with a letter, and use ASCII letters and \
             digits with single underscores between them"
        )))
    }

    pub(crate) fn as_str(self) -> &'a str {
        self.0
    }

    /// No keyword of Rust is in capitals.
    pub(crate) fn upper(self) -> String {
        self.0.to_ascii_uppercase()
    }
}
