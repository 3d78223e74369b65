//! Tells the kinds of input file apart.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::{Error, parse_toml};

/// The size limit of a TOML file in bytes, which leaves room for a million inline samples.
pub const SIZE_LIMIT: usize = 64 << 20;

/// What a TOML file states.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// A `hamiltonian`.
    System,
    /// A `generator` with fast phases.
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
            () if has(&["generator", "slow", "rate", "phases"]) && !has(&["delta"]) => {
                Self::Derivation
            }
            () if has(&["delta", "g", "control"]) => Self::Loop,
            () => Self::System,
        })
    }
}

/// The number of rows of `hamiltonian`, if the file has one. It must have neither jumps nor noise.
pub fn closed_levels(text: &str) -> Result<Option<usize>, Error> {
    #[derive(Deserialize)]
    struct Shape {
        hamiltonian: Option<Vec<Vec<IgnoredAny>>>,
        #[serde(default)]
        jumps: Vec<IgnoredAny>,
        #[serde(default)]
        noise: BTreeMap<String, IgnoredAny>,
    }
    let Shape { hamiltonian: Some(rows), jumps, noise } = parse_toml(text)? else {
        return Ok(None);
    };
    if let Some(row) = rows.iter().position(|row| row.len() != rows.len()) {
        let cause = format!(
            "it has {} rows, but row {} has {} entries",
            rows.len(),
            row + 1,
            rows[row].len()
        );
        return Err(Error::new(format!("`hamiltonian` must be square: {cause}")));
    }
    match jumps.len() + noise.len() {
        0 => Ok(Some(rows.len())),
        _ => Err(Error::new(
            "a system with `jumps` or [noise] has no series here; `simulate` takes it",
        )),
    }
}
