//! The tables `[design]` and `[spread]`: what may be turned, and what may be off.

use epicycle_dynamics::system::{FormulaSystem, System};
use epicycle_formula::unknown;
use epicycle_numerics::expression::{Derivatives, Graph};
use epicycle_numerics::functions::Functions;
use epicycle_numerics::{Error, Expr};

use crate::search::Margin;

const KEYS: [&str; 4] = ["amplitude", "min", "max", "calibration"];
const KNOB_LIMIT: usize = 16;
const SPREAD_LIMIT: usize = 32;
/// A bound holds to this share of itself, or of the amplitude if that is larger.
const ROUNDING: f64 = 1e-14;

/// A value to which a control may be added.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Knob {
    /// Its name.
    pub name: String,
    /// The bound on the control.
    pub amplitude: f64,
    /// Whether the file gives that.
    pub has_amplitude: bool,
    /// The bounds on the sum, which may be infinite.
    pub range: [f64; 2],
    /// The share by which the control may be off.
    pub calibration: f64,
}

pub(super) fn knobs(system: &FormulaSystem) -> Result<Vec<Knob>, Error> {
    let knobs = entries(system, "design", KNOB_LIMIT)?;
    if knobs.is_empty() {
        return Err(Error::new(
            "no value may be controlled: add a table [design], with a line such as `g = { amplitude = 0.1 }`",
        ));
    }
    knobs.into_iter().map(|(name, entry)| Knob::new(system, name, entry)).collect()
}

/// Each name with its spread, unless that is zero.
pub(super) fn spreads(system: &FormulaSystem) -> Result<Vec<(String, f64)>, Error> {
    let mut spreads = Vec::new();
    for (name, entry) in entries(system, "spread", SPREAD_LIMIT)? {
        let place = format!("[spread] {}", name.escape_debug());
        if name != "duration" {
            system.require_value("[spread]", name)?;
        }
        match number(system, &place, entry)? {
            0.0 => {}
            spread if spread > 0.0 => spreads.push((name.clone(), spread)),
            spread => {
                return Err(Error::new(format!(
                    "{place} must not be negative, but it is {spread:?}"
                )));
            }
        }
    }
    Ok(spreads)
}

fn entries<'a>(
    system: &'a FormulaSystem,
    name: &str,
    limit: usize,
) -> Result<Vec<(&'a String, &'a toml::Value)>, Error> {
    match system.table(name).map(toml::Value::as_table) {
        None => Ok(Vec::new()),
        Some(None) => Err(Error::new(format!("`{name}` must be a table, written as [{name}]"))),
        Some(Some(table)) if table.len() > limit => Err(Error::new(format!(
            "[{name}] has {} entries, past the limit of {limit}",
            table.len()
        ))),
        Some(Some(table)) => Ok(table.iter().collect()),
    }
}

fn number(system: &FormulaSystem, place: &str, entry: &toml::Value) -> Result<f64, Error> {
    match entry {
        toml::Value::String(formula) => system.constant(place, formula),
        toml::Value::Integer(number) => Ok(*number as f64),
        toml::Value::Float(number) if number.is_finite() => Ok(*number),
        _ => Err(Error::new(format!("{place} must be a finite number, or a formula in quotes"))),
    }
}

impl Knob {
    fn new(system: &FormulaSystem, name: &str, entry: &toml::Value) -> Result<Self, Error> {
        system.require_value("[design]", name)?;
        let place = format!("[design] {}", name.escape_debug());
        let refusal = |cause: &str| Error::new(format!("{place}: {cause}"));
        let table = entry
            .as_table()
            .ok_or_else(|| refusal("write a table, such as { amplitude = 0.1 }"))?;
        if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
            return Err(refusal(&unknown("key", key, KEYS)));
        }
        let [amplitude, min, max, calibration] = KEYS.map(|key| {
            table.get(key).map(|entry| number(system, &format!("{place}.{key}"), entry)).transpose()
        });
        let (amplitude, calibration) = (amplitude?, calibration?.unwrap_or(0.0));
        let range = [min?.unwrap_or(f64::NEG_INFINITY), max?.unwrap_or(f64::INFINITY)];
        require_effect(system, name).map_err(refusal)?;
        let knob = Self {
            name: name.to_owned(),
            amplitude: amplitude.map_or_else(|| size(system, name), Ok)?,
            has_amplitude: amplitude.is_some(),
            range,
            calibration,
        };
        Err(refusal(&match knob.amplitude {
            0.0 if amplitude.is_none() => "the value is zero, so give an `amplitude`".to_owned(),
            size if !(size.is_normal() && size > 0.0) => {
                format!("`amplitude` must be a positive number, not {size:?}")
            }
            _ if !(0.0..1.0).contains(&calibration) => {
                format!(
                    "`calibration` is a share, such as 0.02, from 0 to below 1, not {calibration:?}"
                )
            }
            _ if range[0] >= range[1] => "`min` must be below `max`".to_owned(),
            _ => match knob
                .breach(system, false)
                .map_err(|cause| refusal(&format!("`min` and `max` need a real value: {cause}")))?
            {
                Some(breach) => format!("without any control, the path already {breach}"),
                None => return Ok(knob),
            },
        }))
    }

    /// Each finite bound with its key, and the sign with which the value adds to the margin.
    fn bounds(&self) -> impl Iterator<Item = (&'static str, f64, f64)> {
        [("min", self.range[0], 1.0), ("max", self.range[1], -1.0)]
            .into_iter()
            .filter(|bound| bound.1.is_finite())
    }

    fn tolerance(&self, bound: f64) -> f64 {
        ROUNDING * self.amplitude.max(bound.abs())
    }

    /// How far a value is within each bound.
    pub(super) fn slacks<'g>(&self, value: Expr<'g>) -> impl Iterator<Item = Expr<'g>> {
        self.bounds().map(move |(_, bound, sign)| (value - bound) * sign + self.tolerance(bound))
    }

    /// Those of a system without controls.
    pub(super) fn margins(&self, bare: &FormulaSystem) -> Result<Vec<Margin>, Error> {
        let margin = |(_, bound, sign): (&str, f64, f64)| {
            let bare = function(bare, &self.name, false, |value| (value - bound) * sign)?;
            Ok(Margin { bare, sign, tolerance: self.tolerance(bound) })
        };
        self.bounds().map(margin).collect()
    }

    /// How the value with its control passes a bound, if it ever does. The zeros of the margin are
    /// isolated by enclosures, so no time is overlooked.
    pub(super) fn breach(
        &self,
        system: &FormulaSystem,
        is_reversed: bool,
    ) -> Result<Option<String>, Error> {
        for (key, bound, sign) in self.bounds() {
            let tolerance = self.tolerance(bound);
            let side = function(system, &self.name, is_reversed, |value| {
                ((value - bound) * sign + tolerance).sign()
            })?;
            let mut expander = side.expander(1, &0.0);
            for (piece, ends) in side.edges().windows(2).enumerate() {
                expander.expand(&ends[0].midpoint(ends[1]), &0.0, 1, piece);
                if expander.output(0)[0] < 0.0 {
                    return Ok(Some(format!(
                        "passes `{key}` = {bound:?} at {}",
                        side.place(ends[0])
                    )));
                }
            }
        }
        Ok(None)
    }
}

/// A real function of a value.
fn function(
    system: &FormulaSystem,
    name: &str,
    is_reversed: bool,
    of: impl for<'g> Fn(Expr<'g>) -> Expr<'g>,
) -> Result<Functions, Error> {
    let graph = Graph::default();
    graph.output(name.to_owned(), of(system.value(name, graph.fraction(), is_reversed)?));
    Ok(Functions::new(graph, system.duration())?)
}

/// About the largest modulus of a value.
fn size(system: &FormulaSystem, name: &str) -> Result<f64, Error> {
    let graph = Graph::default();
    graph.complex_output(name.to_owned(), system.value(name, graph.fraction(), false)?);
    let functions = Functions::new(graph, system.duration())?;
    let mut times = Vec::from_iter((0..1024).map(|sample| f64::from(sample) / 1024.0));
    times.extend_from_slice(functions.edges());
    Ok(functions.complex_values(0, &times).iter().map(|value| value.norm()).fold(0.0, f64::max))
}

fn require_effect(system: &FormulaSystem, name: &str) -> Result<(), &'static str> {
    let graph = Graph::default();
    let control = graph.fraction().input(0);
    let (entries, mut derivatives) = (
        system.hamiltonian_with(graph.fraction(), vec![(name, control)]),
        Derivatives::by(control),
    );
    let slopes = Vec::from_iter(entries.concat().into_iter().map(|entry| derivatives.of(entry)));
    match () {
        () if slopes.iter().any(|(_, moves_jump)| *moves_jump) => {
            Err("a control would move a jump of H, which has no derivative")
        }
        () if slopes.iter().all(|(slope, _)| graph.is_zero(*slope)) => {
            Err("`hamiltonian` does not depend on this value, so a control on it has no effect")
        }
        () => Ok(()),
    }
}
