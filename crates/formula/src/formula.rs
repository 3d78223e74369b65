//! An infix formula.

use std::fmt;

use crate::{Error, Expr, lexer, parser};

/// The longest formula, in bytes.
const LENGTH_LIMIT: usize = 20_000;

/// A parsed formula, which keeps its text to point into it when an error is found later.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Formula {
    text: String,
    root: Expr,
}

impl Formula {
    /// Parses a formula of at most 20,000 bytes, nested at most 64 deep.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if text.len() > LENGTH_LIMIT {
            let cause = format!("the formula is longer than the limit of {LENGTH_LIMIT} bytes");
            return Err(Error::new(cause));
        }
        let root = parser::parse(text, lexer::tokens(text)?)?;
        Ok(Self { text: text.to_owned(), root })
    }

    /// The formula as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The whole syntax tree.
    pub fn root(&self) -> &Expr {
        &self.root
    }

    /// An error that quotes the formula and points at `part`.
    pub fn error(&self, part: &Expr, cause: impl fmt::Display) -> Error {
        Error::pointing(&self.text, part.offset, cause)
    }
}
