//! TOML documents, with errors that give the line and suggest the nearest key.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeOwned, Deserializer, Visitor};

use crate::{Error, unknown};

/// Reads TOML into `T`. Give `T` the attribute `deny_unknown_fields` to get suggestions.
pub fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    toml::from_str(text).map_err(|error| {
        let cause = reword(error.message().trim_end());
        match error.span() {
            Some(span) if !cause.starts_with("missing key") => {
                Error::pointing(text, span.start, cause)
            }
            _ => Error::new(cause),
        }
    })
}

/// Refuses a document whose optional `format` key is not `known`.
///
/// Call it before [`parse_toml`], since a later format may have keys that are unknown here.
pub fn require_format(text: &str, known: u32) -> Result<(), Error> {
    #[derive(serde::Deserialize)]
    struct Version {
        format: Option<u32>,
    }
    match parse_toml::<Version>(text)?.format {
        Some(other) if other != known => Err(Error::new(format!(
            "the file has format {other}, but this release of epicycle reads format {known}"
        ))),
        _ => Ok(()),
    }
}

fn reword(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(key) if message.starts_with("unknown field") => unknown("key", key, quoted),
        Some(key) if message.starts_with("missing field") => format!("missing key `{key}`"),
        _ => message.to_owned(),
    }
}

/// A TOML value that stands for a formula: a string, or a bare number written out as text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry(pub String);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EntryVisitor)
    }
}

struct EntryVisitor;

impl Visitor<'_> for EntryVisitor {
    type Value = Entry;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a finite number, or a formula in quotes")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Entry, E> {
        Ok(Entry(text.to_owned()))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Entry, E> {
        Ok(Entry(number.to_string()))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Entry, E> {
        if !number.is_finite() {
            return Err(E::invalid_value(de::Unexpected::Float(number), &self));
        }
        // The shortest text that reads back is the decimal as typed, so 0.1 stays 1/10.
        Ok(Entry(format!("{number:?}")))
    }
}
