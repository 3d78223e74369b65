//! Reads a loop file.

use std::collections::BTreeMap;
use std::path::Path;

use epicycle_formula::{
    Number, SIZE_LIMIT, Value, misspelling, parse_entries, parse_toml, read_text, require_format,
    unknown,
};
use epicycle_numerics::functions::constant;
use epicycle_numerics::{Error, Values};
use serde::Deserialize;

use super::file::{FIELDS, FORMAT};
use super::{Control, FormulaLoop};
use crate::waveform::coefficients;

const KEYS: [&str; 7] = ["format", "gamma", "duration", "delta", "g", "values", "control"];

/// A loop file whose values can still be changed.
#[derive(Debug, Clone)]
pub struct LoopTemplate {
    /// Those at the top and under `[values]`, with `gamma` and `Γ` both.
    pub values: Values,
    control: Option<ControlTable>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ControlTable {
    delta_cos: Vec<Number>,
    delta_sin: Vec<Number>,
    g_cos: Vec<Number>,
    g_sin: Vec<Number>,
}

/// The tables of a file. Its other keys are values.
#[derive(Deserialize)]
struct Tables {
    #[serde(default)]
    values: BTreeMap<String, Value>,
    control: Option<ControlTable>,
}

impl FormulaLoop {
    /// Reads a loop file. Its CSV files are relative to it.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        let template =
            LoopTemplate::new(&read_text(file, SIZE_LIMIT)?, file.parent().unwrap_or(file));
        template
            .and_then(|template| template.to_loop())
            .map_err(|error| Error::new(format!("{}: {error}", file.display())))
    }

    /// Reads the text of a loop file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        LoopTemplate::new(text, Path::new(""))?.to_loop()
    }
}

impl LoopTemplate {
    /// From the text of a file in `folder`.
    pub fn new(text: &str, folder: &Path) -> Result<Self, Error> {
        require_format(text, FORMAT)?;
        let Tables { values: table, control } = parse_toml(text)?;
        let top = parse_entries(text, &["format", "values", "control"])?;
        if let Some(name) = top.keys().find(|name| table.contains_key(*name)) {
            return Err(Error::new(format!(
                "`{}` is set twice: at the top and under [values]",
                name.escape_debug()
            )));
        }
        let mut values = Values::new(top.iter().chain(&table), text, folder)?;
        // Only its use shows that another key at the top is a helper, and no misspelling.
        if let Some(name) = top
            .keys()
            .find(|name| !KEYS.contains(&name.as_str()) && *name != "Γ" && !values.uses(name))
        {
            return Err(Error::new(unknown("key", name, KEYS)));
        }
        if let Some(name) = ["duration"].iter().chain(&FIELDS).find(|name| !values.contains(name)) {
            return Err(Error::new(format!("missing key `{name}`")));
        }
        name_gamma(&mut values)?;
        Ok(Self { values, control })
    }

    /// With one constant only known to lie in a range, if Γ, the duration and the samples stay as they are.
    pub fn with_parameter(&self, name: &str, range: [f64; 2]) -> Option<FormulaLoop> {
        let is_free = self.values.is_free(name) && !self.values.depends_on("gamma", name);
        let mut source = self.to_loop().ok().filter(|_| is_free && self.control.is_none())?;
        source.definitions.set_parameter(name, range);
        Some(source)
    }

    /// Evaluates the constants.
    pub fn to_loop(&self) -> Result<FormulaLoop, Error> {
        let (mut definitions, duration) = self.values.resolved()?;
        let gamma = definitions
            .get("gamma")
            .ok_or_else(|| Error::new("`gamma` must be a constant, not samples"))?;
        let gamma = constant("`gamma`", gamma, &definitions)?;
        let list = |name: &str, list: &[Number]| coefficients(name, list, &definitions);
        let control = self.control.as_ref().map(|table| {
            Ok::<_, Error>(Control {
                delta_cos: list("delta_cos", &table.delta_cos)?,
                delta_sin: list("delta_sin", &table.delta_sin)?,
                g_cos: list("g_cos", &table.g_cos)?,
                g_sin: list("g_sin", &table.g_sin)?,
            })
        });
        let control = control.transpose()?;
        ["gamma", "Γ", "duration"].into_iter().for_each(|name| definitions.remove(name));
        FormulaLoop::checked(gamma, duration, definitions, control)
    }
}

/// Gives Γ both of its names, and its default.
fn name_gamma(values: &mut Values) -> Result<(), Error> {
    let is_like_gamma = |name: &&str| {
        *name == "γ" || name.eq_ignore_ascii_case("gamma") || misspelling(name, ["gamma"]).is_some()
    };
    let lookalike = values.names().find(is_like_gamma).map(str::to_owned);
    let spelt_in_greek = values.formula("Γ").map(|formula| formula.text().to_owned());
    match (values.contains("gamma"), spelt_in_greek, lookalike) {
        (true, Some(_), _) => {
            return Err(Error::new("`gamma` and `Γ` are the same, and both are set"));
        }
        (true, None, _) => {}
        (false, Some(formula), _) => values.set("gamma", &formula)?,
        (false, None, Some(name)) => {
            return Err(Error::new(format!(
                "`{name}` is set but `gamma` is not: Γ is `gamma`, so set that too, if only to 1"
            )));
        }
        (false, None, None) => values.set("gamma", "1")?,
    }
    values.set("Γ", "gamma")
}
