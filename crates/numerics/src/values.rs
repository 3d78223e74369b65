//! The named values of a file, from its text to definitions that can be built.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use epicycle_formula::{
    Columns, Formula, Interpolation, Number, ROW_LIMIT, Samples, Value, read_columns, toml_line,
    toml_text, unknown_name,
};

use crate::expression::{Definitions, Graph, Scope};
use crate::functions::constant;
use crate::spline::Spline;
use crate::{Error, require_positive};

/// Samples may fall short of an end by this share of the duration, which is round-off.
const SHORTFALL: f64 = 1e-12;

/// Formulas and samples by their names. Cloning them is cheap.
#[derive(Debug, Clone, Default)]
pub struct Values {
    definitions: Definitions,
    tables: BTreeMap<String, Arc<Table>>,
}

/// Samples, with what is needed to check them once the constants are known.
#[derive(Debug)]
struct Table {
    /// The CSV file, as a prefix of messages.
    file: String,
    lines: Vec<usize>,
    interpolation: Interpolation,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Ready(Arc<Spline>),
    /// The times and the values, among which are formulas.
    Formulas([Vec<Number>; 2]),
}

impl Values {
    /// The `entries` of a `text`, whose CSV files are relative to `folder`.
    pub fn new<'a>(
        entries: impl IntoIterator<Item = (&'a String, &'a Value)>,
        text: &str,
        folder: &Path,
    ) -> Result<Self, Error> {
        let mut values = Self::default();
        for (name, value) in entries {
            match value {
                Value::Formula(entry) => values.definitions.set(name, &entry.0)?,
                Value::Samples(samples) => {
                    // This checks the name.
                    values.definitions.set(name, "0")?;
                    values.definitions.remove(name);
                    let table = Table::read(name, samples, text, folder)
                        .map_err(|cause| within(name, cause))?;
                    values.tables.insert(name.clone(), table.into());
                }
            }
        }
        Ok(values)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.names().chain(self.tables.keys().map(String::as_str))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    pub fn formula(&self, name: &str) -> Option<&Formula> {
        self.definitions.get(name)
    }

    /// Adds a formula, or puts it in place of the value with this name.
    pub fn set(&mut self, name: &str, formula: &str) -> Result<(), Error> {
        self.tables.remove(name);
        self.definitions.set(name, formula)
    }

    /// As [`set`](Self::set), for a name that must be there.
    pub fn replace(&mut self, name: &str, formula: &str) -> Result<(), Error> {
        let name = if name == "tf" { "duration" } else { name };
        if name != "duration" && !self.contains(name) {
            return Err(Error::new(unknown_name(name, self.names())));
        }
        self.set(name, formula)
    }

    /// Puts samples at rising `times` in place of the value with this name.
    pub fn set_samples(
        &mut self,
        name: &str,
        [times, values]: [Vec<f64>; 2],
        interpolation: Interpolation,
    ) {
        let (file, lines) = (String::new(), vec![1; times.len()]);
        let content = Content::Ready(Spline::new(times, values, interpolation).into());
        self.definitions.remove(name);
        self.tables.insert(name.to_owned(), Table { file, lines, interpolation, content }.into());
    }

    /// Adds a constant to a value, which must be there.
    pub fn shift(&mut self, name: &str, by: f64) -> Result<(), Error> {
        let Some(table) = self.tables.get(name) else {
            let formula = self.formula(name).map_or("0", Formula::text);
            return self.replace(name, &format!("({formula}) + {by:?}"));
        };
        let spline = table.built(&self.resolved()?.0)?;
        let values = spline.values.iter().map(|value| value + by).collect();
        self.set_samples(name, [spline.times.clone(), values], spline.interpolation);
        Ok(())
    }

    /// A line of TOML for each value, with samples inline.
    pub fn to_toml(&self) -> impl Iterator<Item = String> {
        let formulas = self.definitions.names().map(|name| self.definitions.to_toml(name));
        formulas.chain(self.tables.iter().map(|(name, table)| toml_line(name, table.to_toml())))
    }

    /// Fails unless `name` is a value that does not depend on the time.
    pub fn require_constant(&self, name: &str) -> Result<(), Error> {
        let name = if name == "tf" { "duration" } else { name };
        if !self.contains(name) {
            return Err(Error::new(unknown_name(name, self.names())));
        }
        let (graph, (definitions, _)) = (Graph::default(), self.resolved()?);
        graph.complex_output("", Scope::new(&definitions, graph.fraction()).required(name)?);
        if graph.is_constant() {
            Ok(())
        } else {
            Err(Error::new(format!("`{name}` depends on `t`, and only a constant can be swept")))
        }
    }

    /// Whether `name` can change without a new duration, or new samples. The duration itself can if there are none.
    pub fn is_free(&self, name: &str) -> bool {
        let are_fixed =
            self.tables.values().all(|table| matches!(table.content, Content::Ready(_)));
        match name {
            "duration" => self.tables.is_empty(),
            _ => are_fixed && !self.depends_on("duration", name),
        }
    }

    /// Whether `value` is `name`, or its formula leads there.
    pub fn depends_on(&self, value: &str, name: &str) -> bool {
        let (mut waiting, mut seen) = (vec![value], Vec::new());
        while let Some(next) = waiting.pop() {
            if !seen.contains(&next) {
                seen.push(next);
                waiting.extend(
                    self.formula(next)
                        .iter()
                        .flat_map(|formula| formula.root().names())
                        .map(|(name, _)| name),
                );
            }
        }
        seen.contains(&name)
    }

    /// Whether a formula, or an entry of a table, mentions `name`.
    pub fn uses(&self, name: &str) -> bool {
        let mentions =
            |formula: &Formula| formula.root().names().iter().any(|(used, _)| *used == name);
        let in_table = |table: &Arc<Table>| {
            match &table.content {
            Content::Ready(_) => false,
            Content::Formulas(lists) => lists.iter().flatten().any(|number| {
                matches!(number, Number::Formula(text) if Formula::parse(text).is_ok_and(|formula| mentions(&formula)))
            }),
        }
        };
        self.names().filter_map(|name| self.formula(name)).any(mentions)
            || self.tables.values().any(in_table)
    }

    /// The values of a list with this `name`.
    pub fn numbers(
        name: &str,
        list: &[Number],
        definitions: &Definitions,
    ) -> Result<Vec<f64>, Error> {
        let value = |(index, number): (usize, &Number)| match number {
            Number::Plain(number) if number.is_finite() => Ok(*number),
            _ => evaluated(&format!("entry {} of `{name}`", index + 1), number, definitions),
        };
        list.iter().enumerate().map(value).collect()
    }

    /// The definitions, and the `f64` nearest to the duration. Fails if samples do not cover that.
    pub fn resolved(&self) -> Result<(Definitions, f64), Error> {
        let mut definitions = self.definitions.clone();
        // Until they are evaluated, tables only have to show that they depend on the time.
        let unknown = Arc::new(Spline::new(vec![0.0, 1.0], vec![0.0; 2], Interpolation::Linear));
        self.tables.keys().for_each(|name| definitions.set_samples(name, unknown.clone()));
        let formula = definitions
            .get("duration")
            .ok_or_else(|| Error::new("[values] lacks the key `duration`"))?;
        let duration = constant("`duration`", formula, &definitions)?;
        require_positive("the duration", duration)?;
        for (name, table) in &self.tables {
            let spline =
                table.spline(&definitions, duration).map_err(|cause| within(name, cause))?;
            definitions.set_samples(name, spline);
        }
        Ok((definitions, duration))
    }
}

/// A number, or the value of a formula for one.
fn evaluated(place: &str, number: &Number, definitions: &Definitions) -> Result<f64, Error> {
    match number {
        Number::Plain(number) if number.is_finite() => Ok(*number),
        Number::Plain(_) => Err(Error::new(format!("{place} is not finite"))),
        Number::Formula(text) => constant(
            place,
            &Formula::parse(text).map_err(|error| error.within(place))?,
            definitions,
        ),
    }
}
fn within(name: &str, cause: Error) -> Error {
    Error::new(format!("`{}`: {cause}", name.escape_debug()))
}

impl Table {
    fn read(name: &str, samples: &Samples, text: &str, folder: &Path) -> Result<Self, Error> {
        let interpolation = samples.interpolation;
        let (file, lines, lists) = match samples {
            Samples { file: Some(file), column, time, t: None, values: None, .. } => {
                let path = folder.join(file);
                let Columns { times, values, lines } =
                    read_columns(&path, time.as_deref(), column.as_deref().unwrap_or(name))?;
                (
                    format!("{}: ", path.display()),
                    lines,
                    [times, values].map(|list| list.into_iter().map(Number::Plain).collect()),
                )
            }
            Samples {
                t: Some(times),
                values: Some(values),
                file: None,
                column: None,
                time: None,
                ..
            } => {
                let (mut offset, mut line) = (0, 1);
                let lines = times.iter().map(|time| {
                    let passed = std::mem::replace(&mut offset, time.span().start)..offset;
                    line += text
                        .as_bytes()
                        .get(passed)
                        .unwrap_or_default()
                        .iter()
                        .filter(|&&byte| byte == b'\n')
                        .count();
                    line
                });
                let lists = [times, values]
                    .map(|list| Vec::from_iter(list.iter().map(|number| number.get_ref().clone())));
                (String::new(), lines.collect(), lists)
            }
            _ => {
                return Err(Error::new(
                    "samples need either `file` and `column`, or `t` and `values`",
                ));
            }
        };
        let [count, values] = lists.each_ref().map(Vec::len);
        if count != values {
            return Err(Error::new(format!(
                "line {}: there are {count} times but {values} values",
                lines.first().unwrap_or(&1)
            )));
        }
        if !(2..=ROW_LIMIT).contains(&count) {
            return Err(Error::new(format!(
                "{file}there must be 2 to {ROW_LIMIT} samples, not {count}"
            )));
        }
        let is_plain = lists.iter().flatten().all(|number| matches!(number, Number::Plain(_)));
        let mut table = Self { file, lines, interpolation, content: Content::Formulas(lists) };
        if is_plain {
            table.content = Content::Ready(table.built(&Definitions::default())?);
        }
        Ok(table)
    }

    fn built(&self, definitions: &Definitions) -> Result<Arc<Spline>, Error> {
        let [times, values] = match &self.content {
            Content::Ready(spline) => return Ok(spline.clone()),
            Content::Formulas(lists) => lists,
        };
        let (times, values) = (
            Values::numbers("t", times, definitions)?,
            Values::numbers("values", values, definitions)?,
        );
        if let Some(row) = times.windows(2).position(|pair| pair[1] <= pair[0]) {
            let cause =
                format!("the times must rise, but {:?} follows {:?}", times[row + 1], times[row]);
            return Err(self.error(row + 1, &cause));
        }
        Ok(Spline::new(times, values, self.interpolation).into())
    }

    fn to_toml(&self) -> String {
        let number = |number: &Number| match number {
            Number::Plain(number) => format!("{number:?}"),
            Number::Formula(text) => toml_text(text),
        };
        let [times, values] = match &self.content {
            Content::Ready(spline) => return spline.to_toml(),
            Content::Formulas(lists) => {
                lists.each_ref().map(|list| Vec::from_iter(list.iter().map(number)).join(", "))
            }
        };
        let interpolation = self.interpolation;
        format!("{{ t = [{times}], values = [{values}], interpolation = \"{interpolation}\" }}")
    }

    fn spline(&self, definitions: &Definitions, duration: f64) -> Result<Arc<Spline>, Error> {
        let spline = self.built(definitions)?;
        let last = spline.times.len() - 1;
        match [spline.times[0], spline.times[last]] {
            [start, _] if start > SHORTFALL * duration => {
                Err(self.error(0, &format!("the samples start at t = {start:?}, after t = 0")))
            }
            [_, end] if end < (1.0 - SHORTFALL) * duration => Err(self.error(
                last,
                &format!("the samples end at t = {end:?}, before the duration of {duration:?}"),
            )),
            _ => Ok(spline),
        }
    }

    fn error(&self, sample: usize, cause: &str) -> Error {
        Error::new(format!("{}line {}: {cause}", self.file, self.lines[sample]))
    }
}
