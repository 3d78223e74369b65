//! TOML documents, with errors that give the line and suggest the nearest key.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};

use crate::{Error, Formula, Value, misspelling, plain, unknown};

/// Reads TOML into `T`. Give `T` the attribute `deny_unknown_fields` to get suggestions.
pub fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    parse_with(text, PhantomData)
}

/// The keys at the top of a document that are not among `others`, each a [`Value`].
pub fn parse_entries(text: &str, others: &[&str]) -> Result<BTreeMap<String, Value>, Error> {
    parse_with(text, Entries(others))
}

fn parse_with<T>(
    text: &str,
    seed: impl for<'de> DeserializeSeed<'de, Value = T>,
) -> Result<T, Error> {
    // Text that has been through a word processor is no TOML until its punctuation is plain again.
    let retyped: String;
    let (text, document) = match toml::Deserializer::parse(text) {
        Ok(document) => (text, Ok(document)),
        Err(_) => {
            retyped = String::from_iter(text.chars().map(plain))
                .split_inclusive('\n')
                .map(with_quoted_key)
                .collect();
            (&*retyped, toml::Deserializer::parse(&retyped))
        }
    };
    let document = document.map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let hint = missing_quotes(text, offset);
        Error::pointing(text, offset, hint.as_deref().unwrap_or(error.message().trim_end()))
    })?;
    seed.deserialize(document).map_err(|error| {
        let cause = reword(error.message().trim_end());
        match error.span() {
            Some(span) if !cause.starts_with("missing key") => {
                Error::pointing(text, span.start, cause)
            }
            _ => Error::new(cause),
        }
    })
}

/// A line with quotes round a key such as `ω`, which TOML takes only in quotes.
fn with_quoted_key(line: &str) -> String {
    match line.split_once('=').map(|(key, rest)| (key.trim(), rest)) {
        Some((key, rest))
            if !key.is_ascii() && key.chars().all(|c| c.is_alphanumeric() || c == '_') =>
        {
            format!("\"{key}\" ={rest}")
        }
        _ => line.to_owned(),
    }
}

/// What to write instead, if the line at `offset` is no TOML because a formula lacks its quotes.
fn missing_quotes(text: &str, offset: usize) -> Option<String> {
    let start = text[..text.floor_char_boundary(offset)].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next()?.split('#').next()?;
    let (key, value) = line.split_once('=').unwrap_or(("", line));
    let (key, value) = (key.trim(), value.trim());
    let is_bare_formula = |text: &str| {
        Formula::parse(text).is_ok() && toml::de::ValueDeserializer::parse(text.trim()).is_err()
    };
    if !key.is_empty() && !value.starts_with('[') && is_bare_formula(value) {
        return Some(format!("a formula needs quotes: write {key} = \"{value}\""));
    }
    let bare = value
        .split(['[', ']', ','])
        .find(|entry| value.starts_with('[') && is_bare_formula(entry))?;
    Some(format!("a formula needs quotes: write \"{}\"", bare.trim()))
}

struct Entries<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Entries<'_> {
    type Value = BTreeMap<String, Value>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Entries<'_> {
    type Value = BTreeMap<String, Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a table")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = BTreeMap::new();
        while let Some(key) = map.next_key::<String>()? {
            if self.0.contains(&key.as_str()) {
                map.next_value::<de::IgnoredAny>()?;
            } else if let Some(meant) = misspelling(&key, self.0.iter().copied()) {
                return Err(de::Error::custom(unknown("key", &key, [meant])));
            } else {
                entries.insert(key, map.next_value()?);
            }
        }
        Ok(entries)
    }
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
