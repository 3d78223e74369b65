//! Why a derivation stops.

/// A monomial has outgrown its words, or a series the budget of terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TooLarge;
