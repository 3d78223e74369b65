//! What may stand for a value in a file: a number, a formula, or samples.

use std::fmt;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use toml::Spanned;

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

/// A number, or a formula for one. Unlike an [`Entry`], a number stays the `f64` that TOML gives.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a formula in quotes")]
pub enum Number {
    /// It may be infinite or NaN.
    Plain(f64),
    /// Its text.
    Formula(String),
}

/// How a function runs from one sample to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Interpolation {
    /// A not-a-knot spline.
    #[default]
    Cubic,
    /// Straight lines.
    Linear,
    /// Each sample lasts until the next.
    Hold,
}

impl fmt::Display for Interpolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The keys of a table of samples: a CSV `file` and its `column`, or the lists `t` and `values`.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Samples {
    /// Relative to the file that names it.
    pub file: Option<String>,
    /// The heading of the values.
    pub column: Option<String>,
    /// The heading of the times, if it is not `t` or `time`.
    pub time: Option<String>,
    /// The times, each with its place in the text.
    pub t: Option<Vec<Spanned<Number>>>,
    /// The values, likewise.
    pub values: Option<Vec<Spanned<Number>>>,
    /// What holds between them.
    #[serde(default)]
    pub interpolation: Interpolation,
}

/// What a name stands for.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// A formula or a number.
    Formula(Entry),
    /// A function of time that is given by samples.
    Samples(Box<Samples>),
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a finite number, a formula in quotes, or samples as { t = […], values = […] }")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        EntryVisitor.visit_str(text).map(Value::Formula)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Value, E> {
        EntryVisitor.visit_i64(number).map(Value::Formula)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Value, E> {
        EntryVisitor.visit_f64(number).map(Value::Formula)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Value, A::Error> {
        Samples::deserialize(MapAccessDeserializer::new(map))
            .map(|samples| Value::Samples(samples.into()))
    }
}
