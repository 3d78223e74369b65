//! Tells the kinds of input file apart.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;

use crate::{Error, parse_toml};

/// The size limit of a TOML file in bytes, which leaves room for a million inline samples.
pub const SIZE_LIMIT: usize = 64 << 20;

/// What a TOML file states.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// A `hamiltonian`.
    System,
    /// A `generator` with a fast phase.
    Derivation,
    /// The paper's `delta` and `g`.
    Loop,
}

impl FileKind {
    /// By the keys at the top. A file with no telling key is a system, whose reader says what is missing.
    pub fn of(text: &str) -> Result<Self, Error> {
        let keys: BTreeMap<String, IgnoredAny> = parse_toml(text)?;
        let has = |names: &[&str]| names.iter().any(|name| keys.contains_key(*name));
        Ok(match () {
            () if has(&["hamiltonian"]) => Self::System,
            () if has(&["generator", "slow", "rate"]) && !has(&["delta"]) => Self::Derivation,
            () if has(&["delta", "g", "control"]) => Self::Loop,
            () => Self::System,
        })
    }
}
