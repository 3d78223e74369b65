//! A loop given by formulas, and its TOML file.

use epicycle_formula::{self as syntax, Entry, Formula, parse_toml, read_text};
use epicycle_numerics::taylor::{Graph, translate};
use epicycle_numerics::{Error, Expr, require_positive};
use serde::Deserialize;

use super::{Control, Loop};

const FORMAT: u32 = 1;
const SIZE_LIMIT: usize = 1 << 20;
const HARMONIC_LIMIT: usize = 256;

/// A loop whose Δ and g are formulas in `t`, `tf` and `gamma`, perhaps with a [`Control`].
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
    delta: Formula,
    g: Formula,
    control: Option<Control>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    gamma: Option<f64>,
    duration: f64,
    delta: Entry,
    g: Entry,
    control: Option<Control>,
}

impl FormulaLoop {
    /// The loop with this Γ, t_f, Δ(t) and g(t).
    pub fn new(gamma: f64, duration: f64, delta: &str, g: &str) -> Result<Self, Error> {
        require_positive("gamma", gamma)?;
        require_positive("the duration", duration)?;
        let checked = |name: &str, text: &str| {
            let check = |formula: Formula| {
                expression(&formula, Graph::default().fraction(), gamma, duration)?;
                Ok(formula)
            };
            Formula::parse(text).and_then(check).map_err(|error| error.within(format!("`{name}`")))
        };
        let (delta, g) = (checked("delta", delta)?, checked("g", g)?);
        Ok(Self { gamma, duration, delta, g, control: None })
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
        let file: File = parse_toml(text)?;
        for (name, list) in file.control.iter().flat_map(Control::lists) {
            if list.len() > HARMONIC_LIMIT {
                let cause = format!("`{name}` passes the limit of {HARMONIC_LIMIT} harmonics");
                return Err(Error::new(cause));
            }
            if let Some(place) = list.iter().position(|value| !value.is_finite()) {
                return Err(Error::new(format!("entry {} of `{name}` is not finite", place + 1)));
            }
        }
        let base = Self::new(file.gamma.unwrap_or(1.0), file.duration, &file.delta.0, &file.g.0)?;
        Ok(base.with_control(file.control))
    }

    /// The same loop with another control, or none.
    pub fn with_control(self, control: Option<Control>) -> Self {
        Self { control, ..self }
    }

    /// The text of a loop file that reads back to the same bits.
    pub fn to_toml(&self) -> String {
        let Self { gamma, duration, .. } = self;
        let [delta, g] = [&self.delta, &self.g].map(|formula| toml::Value::from(formula.text()));
        let mut text = format!(
            "format = {FORMAT}\ngamma = {gamma:?}\nduration = {duration:?}\ndelta = {delta}\ng = {g}\n"
        );
        if let Some(control) = &self.control {
            text += "\n[control]\n";
            text.extend(control.lists().map(|(name, list)| format!("{name} = {list:?}\n")));
        }
        text
    }

    fn build<'a>(&self, formula: &Formula, fraction: Expr<'a>) -> Expr<'a> {
        expression(formula, fraction, self.gamma, self.duration).expect("`new` checked the names")
    }
}

fn expression<'a>(
    formula: &Formula,
    fraction: Expr<'a>,
    gamma: f64,
    duration: f64,
) -> Result<Expr<'a>, syntax::Error> {
    let (tf, gamma) = (fraction.constant(duration), fraction.constant(gamma));
    let names = [("t", fraction * tf), ("tf", tf), ("gamma", gamma), ("Γ", gamma)];
    translate(formula, fraction, &names)
}

impl Loop for FormulaLoop {
    fn duration(&self) -> f64 {
        self.duration
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.build(&self.delta, fraction)
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.build(&self.g, fraction)
    }

    fn gamma(&self) -> f64 {
        self.gamma
    }

    fn control(&self) -> Option<&Control> {
        self.control.as_ref()
    }
}
