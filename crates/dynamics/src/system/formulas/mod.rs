//! A system given by formulas.

mod changes;
mod reading;
mod writing;

use std::collections::BTreeMap;
use std::sync::Arc;

use epicycle_formula::{Formula, unknown_name};
use epicycle_numerics::expression::{Definitions, Derivatives, Graph, Scope};
use epicycle_numerics::functions::constant;
use epicycle_numerics::{Error, Expr, Values};

use super::{Operator, System};
use crate::Waveform;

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
    /// What is added to some of the values.
    controls: BTreeMap<String, Waveform>,
}

/// A formula, and the words for where it stands.
type Placed = (String, Formula);

#[derive(Debug, Clone)]
struct Operators {
    hamiltonian: Vec<Vec<Placed>>,
    initial: Option<Vec<Placed>>,
    jumps: Vec<Vec<Vec<Placed>>>,
    /// The strength of the noise on each of these values.
    noise: Vec<(String, Placed)>,
    /// `[design]`, `[spread]` and `[notation]`, which have no bearing on the system as it stands.
    tables: BTreeMap<&'static str, toml::Value>,
}

impl FormulaSystem {
    /// The same system with other formulas for some of its values.
    pub fn with_values(&self, replacements: &[(&str, &str)]) -> Result<Self, Error> {
        let mut values = self.values.clone();
        replacements.iter().try_for_each(|(name, formula)| values.replace(name, formula))?;
        Self::new(self.operators.clone(), values, self.controls.clone())
    }

    /// The number of rows of H.
    pub fn levels(&self) -> usize {
        self.operators.hamiltonian.len()
    }

    /// Fails unless `name`, which stands in `place`, is a value other than the duration.
    #[doc(hidden)]
    pub fn require_value(&self, place: &str, name: &str) -> Result<(), Error> {
        let names = || self.values.names().filter(|name| *name != "duration");
        match names().any(|own| own == name) {
            true => Ok(()),
            false => Err(Error::new(format!("{place}: {}", unknown_name(name, names())))),
        }
    }

    /// Fails unless `name` is a value that does not depend on the time.
    #[doc(hidden)]
    pub fn require_constant(&self, name: &str) -> Result<(), Error> {
        self.values.require_constant(name)
    }

    fn new(
        operators: Arc<Operators>,
        values: Values,
        controls: BTreeMap<String, Waveform>,
    ) -> Result<Self, Error> {
        let (definitions, duration) = values.resolved()?;
        let system = Self { operators, values, definitions, duration, controls };
        system.controls.keys().try_for_each(|name| system.require_value("[control]", name))?;

        let graph = Graph::default();
        let mut scope = system.scope(graph.fraction());
        system.definitions.names().try_for_each(|name| scope.required(name).map(drop))?;
        let Operators { hamiltonian, initial, jumps, noise, .. } = &*system.operators;
        let rows = hamiltonian.iter().chain(initial).chain(jumps.iter().flatten());
        rows.flatten().try_for_each(|(place, formula)| scope.build(place, formula).map(drop))?;
        for (name, (place, strength)) in noise {
            system.require_value("[noise]", name)?;
            if constant(place, strength, &system.definitions)? < 0.0 {
                return Err(Error::new(format!("{place} must not be negative")));
            }
        }
        system.noise_operators(graph.fraction())?;
        Ok(system)
    }

    fn scope<'s, 'g>(&'s self, fraction: Expr<'g>) -> Scope<'s, 'g> {
        let control =
            |(name, control): (&'s String, &Waveform)| (&**name, control.recorded(fraction));
        self.scope_with(fraction, self.controls.iter().map(control).collect())
    }

    /// Controls leave the duration as it is.
    fn scope_with<'s, 'g>(
        &'s self,
        fraction: Expr<'g>,
        additions: Vec<(&'s str, Expr<'g>)>,
    ) -> Scope<'s, 'g> {
        let scope = Scope::new(&self.definitions, fraction);
        match additions.is_empty() {
            true => scope,
            false => {
                scope.with("duration", self.exact_duration(fraction)).with_additions(additions)
            }
        }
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
                self.scope_with(fraction, Vec::new()).build(place, strength)?.sqrt(),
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

fn built<'g, 'r>(scope: &mut Scope<'_, 'g>, rows: &'r [Vec<Placed>]) -> Operator<'g> {
    // A large matrix has few different entries.
    let mut known = BTreeMap::new();
    let mut entry = |(place, formula): &'r Placed| {
        *known.entry(formula.text()).or_insert_with(|| {
            let value = scope.build(place, formula).expect("the names have been checked");
            scope.graph().label(place.clone());
            value
        })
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
        built(&mut self.scope_with(fraction, Vec::new()), self.operators.initial.as_slice()).pop()
    }

    fn jumps<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        let mut scope = self.scope(fraction);
        self.operators.jumps.iter().map(|rows| built(&mut scope, rows)).collect()
    }

    fn noise<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        self.noise_operators(fraction).expect("the noise has been checked")
    }

    fn exact_duration<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        let duration = Scope::new(&self.definitions, fraction).required("duration");
        duration.expect("the duration has been checked").re()
    }

    fn bare_and_mirrored(&self) -> Option<[Box<dyn System>; 2]> {
        let mirrored = |(name, control): (&String, &Waveform)| {
            (name.clone(), Waveform::new(control.cos.clone(), control.scaled(-1.0).sin))
        };
        let both = || [BTreeMap::new(), self.controls.iter().map(mirrored).collect()];
        let boxed = |controls| -> Box<dyn System> { Box::new(Self { controls, ..self.clone() }) };
        (!self.controls.is_empty()).then(|| both().map(boxed))
    }
}
