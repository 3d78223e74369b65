//! The layout of a derivation file, which the deriver and the runtime both read.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::{Entry, Error, FileKind, Phases, Value, parse_toml, require_format};

const FORMAT: u32 = 1;

/// A derivation file with its formulas still as text.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DerivationFile {
    #[serde(default)]
    format: Option<u32>,
    /// The rate of the one fast phase: E = exp(i∫rate dt).
    pub rate: Option<Entry>,
    /// Or else the rate of each phase, by its name.
    phases: Option<BTreeMap<String, Entry>>,
    /// The names of the slow functions.
    pub slow: Vec<String>,
    /// The rows of the generator.
    pub generator: Vec<Vec<Entry>>,
    /// For `check`: an author's LaTeX, each with the name that it stands for.
    #[serde(default)]
    pub notation: BTreeMap<String, String>,
    /// The duration, and a formula or samples for each name.
    pub values: Option<BTreeMap<String, Value>>,
}

impl DerivationFile {
    /// The size limit of such a file, in bytes.
    pub const SIZE_LIMIT: usize = crate::SIZE_LIMIT;

    /// Reads the TOML text of a derivation file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        require_format(text, FORMAT)?;
        parse_toml(text).map_err(|error| match FileKind::of(text) {
            Ok(FileKind::System) if text.contains("hamiltonian") => {
                Error::new("this is a system file, and a derivation file is needed here")
            }
            _ => error,
        })
    }

    /// The phases, from `rate` or `[phases]`.
    pub fn phases(&self) -> Result<Phases, Error> {
        let phases = match (&self.rate, &self.phases) {
            (Some(rate), None) => vec![("E", rate)],
            (None, Some(phases)) => {
                phases.iter().map(|(name, rate)| (name.as_str(), rate)).collect()
            }
            (None, None) => {
                return Err(Error::new("missing key `rate`; give that, or a table [phases]"));
            }
            _ => return Err(Error::new("give either `rate` or [phases], not both")),
        };
        Phases::new(&phases, &self.slow)
    }
}
