//! A loop given by formulas, and its TOML file.

use std::collections::BTreeMap;

use epicycle_formula::{
    self as syntax, Entry, Formula, misspelling, parse_entries, parse_toml, read_text, unknown,
};
use epicycle_numerics::expression::{Definitions, Graph, Scope};
use epicycle_numerics::functions::constant;
use epicycle_numerics::{Error, Expr, require_positive};
use serde::Deserialize;

use super::{Control, Loop};

const FORMAT: u32 = 1;
const SIZE_LIMIT: usize = 1 << 20;
const HARMONIC_LIMIT: usize = 256;
const FIELDS: [&str; 2] = ["delta", "g"];
const KEYS: [&str; 7] = ["format", "gamma", "duration", "delta", "g", "values", "control"];

/// A loop whose Δ and g are formulas in `t`, `tf`, `gamma` and names of its own, perhaps with a [`Control`].
///
/// ```
/// use epicycle_runtime::FormulaLoop;
///
/// let ellipse = FormulaLoop::from_toml(
///     r#"
///     duration = 50
///     delta = "0.3*sin(2*pi*t/tf)"
///     g = "gamma/2 + 0.4*cos(2*pi*t/tf)"
///     "#,
/// )?;
/// assert_eq!(FormulaLoop::from_toml(&ellipse.to_toml())?, ellipse);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct FormulaLoop {
    gamma: f64,
    duration: f64,
    /// `delta`, `g`, and what they use.
    definitions: Definitions,
    control: Option<Control>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ControlTable {
    delta_cos: Option<Vec<Coefficient>>,
    delta_sin: Option<Vec<Coefficient>>,
    g_cos: Option<Vec<Coefficient>>,
    g_sin: Option<Vec<Coefficient>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a formula in quotes")]
enum Coefficient {
    Number(f64),
    Formula(String),
}

/// The tables of a file. Its other keys are formulas.
#[derive(Deserialize)]
struct Tables {
    #[serde(default)]
    values: BTreeMap<String, Entry>,
    control: Option<ControlTable>,
}

impl FormulaLoop {
    /// The loop with this Γ, t_f, Δ(t) and g(t).
    pub fn new(gamma: f64, duration: f64, delta: &str, g: &str) -> Result<Self, Error> {
        let mut definitions = Definitions::default();
        definitions.set("delta", delta)?;
        definitions.set("g", g)?;
        Self { gamma, duration, definitions, control: None }.checked()
    }

    /// Reads a loop file of at most 1 MiB.
    pub fn read(file: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::from_toml(&read_text(file, SIZE_LIMIT)?)
            .map_err(|error| Error::new(format!("{}: {error}", file.display())))
    }

    /// Reads the text of a loop file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        syntax::require_format(text, FORMAT)?;
        let Tables { values, control } = parse_toml(text)?;
        let mut definitions =
            definitions(&parse_entries(text, &["format", "values", "control"])?, &values)?;
        let number = |name: &str| {
            let formula =
                definitions.get(name).ok_or_else(|| Error::new(format!("missing key `{name}`")))?;
            constant(&format!("`{name}`"), formula, &definitions)
        };
        let (gamma, duration) = (number("gamma")?, number("duration")?);
        let control = control.map(|table| table.evaluated(&definitions)).transpose()?;
        for name in ["gamma", "Γ", "duration"] {
            definitions.remove(name);
        }
        Self { gamma, duration, definitions, control }.checked()
    }

    /// The same loop with another control, or none.
    pub fn with_control(self, control: Option<Control>) -> Self {
        Self { control, ..self }
    }

    /// The text of a loop file that reads back to the same bits.
    pub fn to_toml(&self) -> String {
        let Self { gamma, duration, .. } = self;
        let mut text = format!("format = {FORMAT}\ngamma = {gamma:?}\nduration = {duration:?}\n");
        let (fields, helpers): (Vec<_>, Vec<_>) =
            self.definitions.iter().partition(|(name, _)| FIELDS.contains(name));
        let lines = |formulas: &[(&str, &Formula)]| {
            let entries =
                formulas.iter().map(|(name, formula)| (name.to_string(), formula.text().into()));
            toml::Table::from_iter(entries).to_string()
        };
        text += &lines(&fields);
        if !helpers.is_empty() {
            text += &format!("\n[values]\n{}", lines(&helpers));
        }
        if let Some(control) = &self.control {
            text += "\n[control]\n";
            text.extend(control.lists().map(|(name, list)| format!("{name} = {list:?}\n")));
        }
        text
    }

    fn checked(self) -> Result<Self, Error> {
        require_positive("gamma", self.gamma)?;
        require_positive("the duration", self.duration)?;
        let graph = Graph::default();
        let mut scope = self.scope(graph.fraction());
        self.definitions.iter().try_for_each(|(name, _)| scope.required(name).map(drop))?;
        Ok(self)
    }

    fn scope<'g>(&self, fraction: Expr<'g>) -> Scope<'_, 'g> {
        let scope = Scope::new(&self.definitions, fraction).with_number("duration", self.duration);
        scope.with_number("gamma", self.gamma).with_number("Γ", self.gamma)
    }

    fn build<'a>(&self, name: &str, fraction: Expr<'a>) -> Expr<'a> {
        self.scope(fraction).required(name).expect("the names have been checked")
    }
}

/// The formulas at the top of a file and under `[values]`, as one set of names.
fn definitions(
    top: &BTreeMap<String, Entry>,
    values: &BTreeMap<String, Entry>,
) -> Result<Definitions, Error> {
    if let Some(name) = top.keys().find(|name| values.contains_key(*name)) {
        return Err(Error::new(format!(
            "`{}` is set twice: at the top and under [values]",
            name.escape_debug()
        )));
    }
    let mut definitions = Definitions::new(top.iter().chain(values))?;
    // Only its use shows that another key at the top is a helper, and no misspelling.
    let is_used = |name: &str| {
        definitions
            .iter()
            .any(|(_, formula)| formula.root().names().iter().any(|(used, _)| *used == name))
    };
    if let Some(name) =
        top.keys().find(|name| !KEYS.contains(&name.as_str()) && *name != "Γ" && !is_used(name))
    {
        return Err(Error::new(unknown("key", name, KEYS)));
    }
    if let Some(name) = FIELDS.iter().find(|name| definitions.get(name).is_none()) {
        return Err(Error::new(format!("missing key `{name}`")));
    }
    let is_like_gamma = |name: &&str| {
        *name == "γ" || name.eq_ignore_ascii_case("gamma") || misspelling(name, ["gamma"]).is_some()
    };
    let lookalike = definitions.iter().map(|(name, _)| name).find(is_like_gamma).map(str::to_owned);
    match (definitions.get("gamma").is_some(), definitions.get("Γ").is_some(), lookalike) {
        (true, true, _) => {
            return Err(Error::new("`gamma` and `Γ` are the same, and both are set"));
        }
        (true, false, _) => definitions.set("Γ", "gamma")?,
        (false, true, _) => definitions.set("gamma", "Γ")?,
        (false, false, Some(name)) => {
            return Err(Error::new(format!(
                "`{name}` is set but `gamma` is not: Γ is `gamma`, so set that too, if only to 1"
            )));
        }
        (false, false, None) => {
            ["gamma", "Γ"].into_iter().try_for_each(|name| definitions.set(name, "1"))?
        }
    }
    Ok(definitions)
}

impl ControlTable {
    fn evaluated(self, definitions: &Definitions) -> Result<Control, Error> {
        let list = |name: &str, entries: Option<Vec<Coefficient>>| {
            let entries = entries.unwrap_or_default();
            if entries.len() > HARMONIC_LIMIT {
                return Err(Error::new(format!(
                    "`{name}` passes the limit of {HARMONIC_LIMIT} harmonics"
                )));
            }
            let value = |(index, entry): (usize, &Coefficient)| {
                let place = format!("entry {} of `{name}`", index + 1);
                match entry {
                    Coefficient::Number(number) if number.is_finite() => Ok(*number),
                    Coefficient::Number(_) => Err(Error::new(format!("{place} is not finite"))),
                    Coefficient::Formula(text) => constant(
                        &place,
                        &Formula::parse(text).map_err(|error| error.within(&place))?,
                        definitions,
                    ),
                }
            };
            entries.iter().enumerate().map(value).collect()
        };
        Ok(Control {
            delta_cos: list("delta_cos", self.delta_cos)?,
            delta_sin: list("delta_sin", self.delta_sin)?,
            g_cos: list("g_cos", self.g_cos)?,
            g_sin: list("g_sin", self.g_sin)?,
        })
    }
}

impl Loop for FormulaLoop {
    fn duration(&self) -> f64 {
        self.duration
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.build("delta", fraction)
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.build("g", fraction)
    }

    fn gamma(&self) -> f64 {
        self.gamma
    }

    fn control(&self) -> Option<&Control> {
        self.control.as_ref()
    }
}
