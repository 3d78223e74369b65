//! Reads a system file.

use std::collections::BTreeMap;
use std::path::Path;

use epicycle_formula::{
    Entry, Formula, Number, SIZE_LIMIT, Value, parse_toml, read_text, require_format,
};
use epicycle_numerics::{Error, Values};
use serde::Deserialize;

use super::{FORMAT, FormulaSystem, Operators, Placed};
use crate::Waveform;
use crate::system::equations::require_shapes;
use crate::waveform::coefficients;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    hamiltonian: Vec<Vec<Entry>>,
    initial: Option<Vec<Entry>>,
    #[serde(default)]
    jumps: Vec<Vec<Vec<Entry>>>,
    duration: Option<Entry>,
    #[serde(default)]
    values: BTreeMap<String, Value>,
    #[serde(default)]
    noise: BTreeMap<String, Entry>,
    #[serde(default)]
    control: BTreeMap<String, ControlTable>,
    design: Option<toml::Value>,
    spread: Option<toml::Value>,
    notation: Option<toml::Value>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ControlTable {
    cos: Vec<Number>,
    sin: Vec<Number>,
}

impl FormulaSystem {
    /// Reads a system file. Its CSV files are relative to it.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::parse(&read_text(file, SIZE_LIMIT)?, file.parent().unwrap_or(file), &[])
            .map_err(|error| Error::new(format!("{}: {error}", file.display())))
    }

    /// Reads the text of a system file. Its CSV files are relative to the working folder.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::parse(text, Path::new(""), &[])
    }

    /// Reads the text of a file in `folder`, with some values replaced before any is evaluated.
    #[doc(hidden)]
    pub fn parse(text: &str, folder: &Path, replacements: &[(&str, &str)]) -> Result<Self, Error> {
        require_format(text, FORMAT)?;
        let file: File = parse_toml(text)?;
        let like_noise = vec![file.hamiltonian.clone(); file.noise.len().min(256)];
        require_shapes(&file.hamiltonian, &file.jumps, &like_noise)?;
        let placed = |place: String, Entry(text): &Entry| {
            Ok((place.clone(), Formula::parse(text).map_err(|error| error.within(place))?))
        };
        let list = |place: &str, entries: &[Entry]| -> Result<Vec<Placed>, Error> {
            (1..)
                .zip(entries)
                .map(|(number, entry)| placed(format!("{place}, entry {number}"), entry))
                .collect()
        };
        let matrix = |place: &str, rows: &[Vec<Entry>]| -> Result<Vec<_>, Error> {
            (1..)
                .zip(rows)
                .map(|(number, row)| list(&format!("{place}, row {number}"), row))
                .collect()
        };
        let jumps =
            (1..).zip(&file.jumps).map(|(number, rows)| matrix(&format!("jump {number}"), rows));
        let noise = file.noise.iter().map(|(name, strength)| {
            Ok((name.clone(), placed(format!("the noise on {}", name.escape_debug()), strength)?))
        });
        let operators = Operators {
            hamiltonian: matrix("hamiltonian", &file.hamiltonian)?,
            initial: file.initial.as_ref().map(|state| list("initial", state)).transpose()?,
            jumps: jumps.collect::<Result<_, _>>()?,
            noise: noise.collect::<Result<_, Error>>()?,
            tables: [("design", file.design), ("spread", file.spread), ("notation", file.notation)]
                .into_iter()
                .filter_map(|(name, table)| Some((name, table?)))
                .collect(),
        };
        let mut values = Values::new(&file.values, text, folder)?;
        match file.duration {
            Some(_) if values.contains("duration") => {
                return Err(Error::new("`duration` is set twice: at the top and under [values]"));
            }
            Some(Entry(duration)) => values.set("duration", &duration)?,
            None => {}
        }
        replacements.iter().try_for_each(|(name, formula)| values.replace(name, formula))?;
        let system = Self::new(operators.into(), values, BTreeMap::new())?;
        let control = |(name, ControlTable { cos, sin }): (&String, &ControlTable)| {
            let list = |family: &str, list: &[Number]| {
                coefficients(
                    &format!("{}.{family}", name.escape_debug()),
                    list,
                    &system.definitions,
                )
            };
            Ok((name.clone(), Waveform::new(list("cos", cos)?, list("sin", sin)?)))
        };
        match file.control.is_empty() {
            true => Ok(system),
            false => system
                .with_controls(file.control.iter().map(control).collect::<Result<_, Error>>()?),
        }
    }
}
