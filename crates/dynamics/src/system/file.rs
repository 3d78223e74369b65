//! A system given by formulas, and its TOML file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use epicycle_formula::{
    Entry, Formula, SIZE_LIMIT, Value, parse_toml, read_text, require_format, unknown_name,
};
use epicycle_numerics::expression::{Definitions, Derivatives, Graph, Scope};
use epicycle_numerics::functions::constant;
use epicycle_numerics::{Error, Expr, Values};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::equations::require_shapes;
use super::{Operator, System};

const FORMAT: u32 = 1;

/// A system whose matrices hold formulas, as a system file states it.
///
/// ```
/// use epicycle_runtime::{FormulaSystem, Orientation, Solver};
///
/// let rabi = FormulaSystem::from_toml(
///     r#"
///     hamiltonian = [[0, "omega/2"], ["omega/2", 0]]
///     initial = [1, 0]
///
///     [values]
///     omega = 3
///     duration = "pi/omega"
///     "#,
/// )?;
/// let half = rabi.with_values(&[("duration", "pi/6")])?;
/// let evolution = Solver::default().evolve(&half, Orientation::Forward, &[1.0])?;
/// assert!((evolution.snapshots[0].populations().unwrap()[1] - 0.5).abs() < 1e-14);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FormulaSystem {
    operators: Arc<Operators>,
    values: Values,
    definitions: Definitions,
    duration: f64,
}

/// A formula, and the words for where it stands.
type Placed = (String, Formula);

#[derive(Debug)]
struct Operators {
    hamiltonian: Vec<Vec<Placed>>,
    initial: Option<Vec<Placed>>,
    jumps: Vec<Vec<Vec<Placed>>>,
    /// The strength of the noise on each of these values.
    noise: Vec<(String, Placed)>,
}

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
    // These two say how to design a control, and have no bearing on the system as it stands.
    #[serde(rename = "design")]
    _design: Option<IgnoredAny>,
    #[serde(rename = "spread")]
    _spread: Option<IgnoredAny>,
    // Nor has this, which is for `check`.
    #[serde(rename = "notation")]
    _notation: Option<IgnoredAny>,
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

    /// The same system with other formulas for some of its values.
    pub fn with_values(&self, replacements: &[(&str, &str)]) -> Result<Self, Error> {
        Self::new(self.operators.clone(), self.values.clone(), replacements)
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
        };
        let mut values = Values::new(&file.values, text, folder)?;
        match file.duration {
            Some(_) if values.contains("duration") => {
                return Err(Error::new("`duration` is set twice: at the top and under [values]"));
            }
            Some(Entry(duration)) => values.set("duration", &duration)?,
            None => {}
        }
        Self::new(operators.into(), values, replacements)
    }

    /// The number of rows of H.
    pub fn levels(&self) -> usize {
        self.operators.hamiltonian.len()
    }

    /// Fails unless `name` is a value that does not depend on the time.
    #[doc(hidden)]
    pub fn require_constant(&self, name: &str) -> Result<(), Error> {
        self.values.require_constant(name)
    }

    fn new(
        operators: Arc<Operators>,
        mut values: Values,
        replacements: &[(&str, &str)],
    ) -> Result<Self, Error> {
        replacements.iter().try_for_each(|(name, formula)| values.replace(name, formula))?;
        let (definitions, duration) = values.resolved()?;
        let system = Self { operators, values, definitions, duration };

        let graph = Graph::default();
        let mut scope = system.scope(graph.fraction());
        system.definitions.names().try_for_each(|name| scope.required(name).map(drop))?;
        let Operators { hamiltonian, initial, jumps, noise } = &*system.operators;
        let rows = hamiltonian.iter().chain(initial).chain(jumps.iter().flatten());
        rows.flatten().try_for_each(|(place, formula)| scope.build(place, formula).map(drop))?;
        for (name, (place, strength)) in noise {
            if name == "duration" || !system.values.contains(name) {
                return Err(Error::new(format!(
                    "[noise]: {}",
                    unknown_name(name, system.values.names().filter(|name| *name != "duration"))
                )));
            }
            if constant(place, strength, &system.definitions)? < 0.0 {
                return Err(Error::new(format!("{place} must not be negative")));
            }
        }
        system.noise_operators(graph.fraction())?;
        Ok(system)
    }

    fn scope<'g>(&self, fraction: Expr<'g>) -> Scope<'_, 'g> {
        Scope::new(&self.definitions, fraction)
    }

    /// V = √strength·∂H/∂value for each noise.
    fn noise_operators<'a>(&self, fraction: Expr<'a>) -> Result<Vec<Operator<'a>>, Error> {
        let Operators { hamiltonian, noise, .. } = &*self.operators;
        let operator = |(name, (place, strength)): &(String, Placed)| {
            // The duration stays as it is, even if its formula holds this value.
            let scope = self.scope(fraction).with("duration", self.exact_duration(fraction));
            let mut scope = scope.with_variables(vec![name]);
            let (mut derivatives, amplitude) = (
                Derivatives::by(scope.required(name)?),
                self.scope(fraction).build(place, strength)?.sqrt(),
            );
            let slopes = Vec::from_iter(
                built(&mut scope, hamiltonian)
                    .into_iter()
                    .flatten()
                    .map(|entry| derivatives.of(entry)),
            );
            if slopes.iter().any(|(_, moves_jump)| *moves_jump) {
                return Err(Error::new(format!(
                    "{place} would move a jump of H, which has no derivative"
                )));
            }
            if slopes.iter().all(|(slope, _)| scope.graph().is_zero(*slope)) {
                return Err(Error::new(format!(
                    "{place} has no effect: `hamiltonian` does not depend on that value"
                )));
            }
            Ok(slopes
                .chunks(hamiltonian.len())
                .map(|row| row.iter().map(|(slope, _)| amplitude * *slope).collect())
                .collect())
        };
        noise.iter().map(operator).collect()
    }
}

fn built<'g>(scope: &mut Scope<'_, 'g>, rows: &[Vec<Placed>]) -> Operator<'g> {
    let mut entry = |(place, formula): &Placed| {
        let value = scope.build(place, formula).expect("the names have been checked");
        scope.graph().label(place.clone());
        value
    };
    rows.iter().map(|row| row.iter().map(&mut entry).collect()).collect()
}

impl System for FormulaSystem {
    fn duration(&self) -> f64 {
        self.duration
    }

    fn hamiltonian<'a>(&self, fraction: Expr<'a>) -> Operator<'a> {
        built(&mut self.scope(fraction), &self.operators.hamiltonian)
    }

    fn initial<'a>(&self, fraction: Expr<'a>) -> Option<Vec<Expr<'a>>> {
        built(&mut self.scope(fraction), self.operators.initial.as_slice()).pop()
    }

    fn jumps<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        let mut scope = self.scope(fraction);
        self.operators.jumps.iter().map(|rows| built(&mut scope, rows)).collect()
    }

    fn noise<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        self.noise_operators(fraction).expect("the noise has been checked")
    }

    fn exact_duration<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.scope(fraction).required("duration").expect("the duration has been checked").re()
    }
}
