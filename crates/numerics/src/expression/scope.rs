//! Named formulas that may use each other.

use std::collections::BTreeMap;
use std::sync::Arc;

use epicycle_formula::{Formula, misspelling, toml_line, toml_text};

use super::translate::translate;
use super::{Expr, Graph};
use crate::Error;
use crate::spline::Spline;

const NAME_LIMIT: usize = 2048;
/// Names that a file cannot set.
const BUILT_IN: [&str; 4] = ["t", "tf", "i", "pi"];

/// The values of a file by their names. `duration` is t_f, which is also called `tf`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Definitions(BTreeMap<String, Definition>);

#[derive(Debug, Clone, PartialEq)]
enum Definition {
    Formula(Arc<Formula>),
    Samples(Arc<Spline>),
    /// The graph's parameter, with its range.
    Parameter([f64; 2]),
}

impl Definitions {
    /// Adds a formula, or replaces the one with this name.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), Error> {
        if BUILT_IN.contains(&name) || name == "π" {
            let hint = if name == "tf" { "; set `duration`" } else { "" };
            return Err(Error::new(format!("`{name}` is built in and cannot be set{hint}")));
        }
        let formula = Formula::parse(text).map_err(|error| error.within(quoted(name)))?;
        self.0.insert(name.to_owned(), Definition::Formula(formula.into()));
        if self.0.len() > NAME_LIMIT {
            return Err(Error::new(format!(
                "there are more than the limit of {NAME_LIMIT} values"
            )));
        }
        Ok(())
    }

    pub(crate) fn set_samples(&mut self, name: &str, spline: Arc<Spline>) {
        self.0.insert(name.to_owned(), Definition::Samples(spline));
    }

    /// Lets a name stand for any constant within a range.
    pub fn set_parameter(&mut self, name: &str, range: [f64; 2]) {
        self.0.insert(name.to_owned(), Definition::Parameter(range));
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// The formula with this name, unless it has samples.
    pub fn get(&self, name: &str) -> Option<&Formula> {
        match self.0.get(name)? {
            Definition::Formula(formula) => Some(formula),
            _ => None,
        }
    }

    /// The line of TOML that defines a name, with its samples inline.
    pub fn to_toml(&self, name: &str) -> String {
        let value = match &self.0[name] {
            Definition::Formula(formula) => toml_text(formula.text()),
            Definition::Samples(spline) => spline.to_toml(),
            Definition::Parameter([least, _]) => format!("{least:?}"),
        };
        toml_line(name, value)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

/// Builds formulas in one graph, each name once and before what uses it.
pub struct Scope<'a, 'g> {
    definitions: &'a Definitions,
    fraction: Expr<'g>,
    built: BTreeMap<&'a str, Expr<'g>>,
    /// The names that are being built, the outermost first.
    open: Vec<&'a str>,
    variables: Vec<&'a str>,
    additions: Vec<(&'a str, Expr<'g>)>,
}

impl<'a, 'g> Scope<'a, 'g> {
    /// `fraction` stands for t/t_f.
    pub fn new(definitions: &'a Definitions, fraction: Expr<'g>) -> Self {
        Self {
            definitions,
            fraction,
            built: BTreeMap::new(),
            open: Vec::new(),
            variables: Vec::new(),
            additions: Vec::new(),
        }
    }

    /// Gives a name this value, whatever its formula.
    pub fn with(mut self, name: &'a str, value: Expr<'g>) -> Self {
        self.built.insert(name, value);
        self
    }

    /// The same for a number.
    pub fn with_number(self, name: &'a str, value: f64) -> Self {
        let value = self.fraction.constant(value);
        self.with(name, value)
    }

    /// Keeps these values apart from all that equals them, so that one can differentiate by them.
    pub fn with_variables(self, variables: Vec<&'a str>) -> Self {
        Self { variables, ..self }
    }

    /// Adds a function to the value with each of these names.
    pub fn with_additions(self, additions: Vec<(&'a str, Expr<'g>)>) -> Self {
        Self { additions, ..self }
    }

    pub fn graph(&self) -> &'g Graph {
        self.fraction.graph
    }

    /// The value with this name, which must be defined.
    pub fn required(&mut self, name: &str) -> Result<Expr<'g>, Error> {
        self.value(name)?.ok_or_else(|| {
            let near = misspelling(name, self.definitions.names());
            let hint = near.map(|near| format!("; is {} meant to be it?", quoted(near)));
            Error::new(format!("[values] has no formula for `{name}`{}", hint.unwrap_or_default()))
        })
    }

    /// Any formula. Errors say that it stands in `place`.
    pub fn build(&mut self, place: &str, formula: &Formula) -> Result<Expr<'g>, Error> {
        for (name, _) in formula.root().names() {
            self.value(name)?;
        }
        let known = || {
            let is_timed =
                self.built.contains_key("duration") || self.definitions.get("duration").is_some();
            let times = ["t", "tf"].into_iter().filter(|_| is_timed);
            let mut names: Vec<&str> =
                times.chain(self.built.keys().copied()).chain(self.definitions.names()).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        let value =
            translate(formula, self.fraction, &|name| self.built.get(name).copied(), &known);
        Ok(value.map_err(|error| error.within(place))?)
    }

    fn value(&mut self, name: &str) -> Result<Option<Expr<'g>>, Error> {
        if let Some(&value) = self.built.get(name) {
            return Ok(Some(value));
        }
        let (name, value) = match (name, self.definitions.0.get_key_value(name)) {
            ("tf", _) => ("tf", self.value("duration")?),
            ("t", _) => ("t", self.value("duration")?.map(|duration| self.fraction * duration)),
            (_, None) => return Ok(None),
            (_, Some((name, definition))) => (name.as_str(), Some(self.defined(name, definition)?)),
        };
        self.built.extend(value.map(|value| (name, value)));
        Ok(value)
    }

    fn defined(&mut self, name: &'a str, definition: &Definition) -> Result<Expr<'g>, Error> {
        if let Some(first) = self.open.iter().position(|open| *open == name) {
            let mut cause = format!("{} is defined in terms of itself", quoted(name));
            if self.open.len() > first + 1 {
                cause += &format!(": {} → {name}", self.open[first..].join(" → "));
            }
            let hint = if name == "duration" { "; it cannot depend on `t` or `tf`" } else { "" };
            return Err(Error::new(cause + hint));
        }
        self.open.push(name);
        let value = match definition {
            Definition::Formula(formula) => self.build(&quoted(name), formula)?,
            Definition::Samples(spline) => self.required("t")?.sampled(spline),
            Definition::Parameter(range) => self.fraction.parameter(*range),
        };
        let additions = self.additions.iter().filter(|(own, _)| *own == name);
        let value = additions.fold(value, |sum, (_, addition)| sum + *addition);
        let value = if self.variables.contains(&name) { value.variable(name) } else { value };
        self.open.pop();
        self.graph().label(name.to_owned());
        Ok(value)
    }
}

fn quoted(name: &str) -> String {
    format!("`{}`", name.escape_debug())
}
