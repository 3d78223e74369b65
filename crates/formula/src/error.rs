//! The reader's error.

use std::fmt;

/// Text that cannot be read. The message names the cause and the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    /// The same error, prefixed by the file, key or entry that holds the text.
    pub fn within(self, place: impl fmt::Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }

    /// An error at byte `offset` of `text`, which it quotes with a caret under the place.
    pub(crate) fn pointing(text: &str, offset: usize, cause: impl fmt::Display) -> Self {
        const CONTEXT: usize = 40;
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let left: Vec<char> = before.rsplit('\n').next().unwrap_or("").chars().collect();
        let right = after.lines().next().unwrap_or("").chars().take(CONTEXT);
        let shown = &left[left.len().saturating_sub(CONTEXT)..];
        let quote: String = (shown.iter().copied().chain(right))
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let line = if text.contains('\n') {
            format!("line {}, ", before.matches('\n').count() + 1)
        } else {
            String::new()
        };
        let (column, indent) = (left.len() + 1, " ".repeat(shown.len()));
        Self(format!("{line}column {column}: {cause}\n    {quote}\n    {indent}^"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
