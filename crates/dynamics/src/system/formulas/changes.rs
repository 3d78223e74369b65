//! The variations of a system that a design needs.

use std::collections::BTreeMap;

use epicycle_formula::{Formula, Interpolation, unused_name};
use epicycle_numerics::expression::Graph;
use epicycle_numerics::functions::constant;
use epicycle_numerics::{Error, Expr};
use num_complex::Complex64;

use super::{FormulaSystem, Operators, built};
use crate::Waveform;
use crate::system::equations::require_shapes;
use crate::system::{Operator, System};

impl FormulaSystem {
    /// What is added to each of some values. It keeps its direction when the path is reversed.
    pub fn controls(&self) -> &BTreeMap<String, Waveform> {
        &self.controls
    }

    /// The same system with these controls in place of its own.
    pub fn with_controls(&self, controls: BTreeMap<String, Waveform>) -> Result<Self, Error> {
        Self::new(self.operators.clone(), self.values.clone(), controls)
    }
}

#[doc(hidden)]
impl FormulaSystem {
    /// H, with these functions in place of the controls.
    pub fn hamiltonian_with<'a>(
        &self,
        fraction: Expr<'a>,
        additions: Vec<(&str, Expr<'a>)>,
    ) -> Operator<'a> {
        built(&mut self.scope_with(fraction, additions), &self.operators.hamiltonian)
    }

    /// H, with these functions in place of some values.
    pub fn hamiltonian_at<'a>(
        &self,
        fraction: Expr<'a>,
        values: &[(&str, Expr<'a>)],
    ) -> Operator<'a> {
        let scope =
            self.scope_with(fraction, Vec::new()).with("duration", self.exact_duration(fraction));
        built(
            &mut values.iter().fold(scope, |scope, &(name, value)| scope.with(name, value)),
            &self.operators.hamiltonian,
        )
    }

    /// Whether H is constant once these values are.
    pub fn depends_on_time_only_through(&self, names: &[&str]) -> bool {
        let graph = Graph::default();
        let constants = Vec::from_iter(names.iter().map(|&name| (name, graph.fraction().pi())));
        self.hamiltonian_at(graph.fraction(), &constants)
            .concat()
            .into_iter()
            .for_each(|entry| graph.complex_output("", entry));
        graph.is_constant()
    }

    /// A value, which must be there, with these functions in place of the controls.
    pub fn value_with<'a>(
        &self,
        name: &str,
        fraction: Expr<'a>,
        additions: Vec<(&str, Expr<'a>)>,
    ) -> Expr<'a> {
        self.scope_with(fraction, additions).required(name).expect("the name has been checked")
    }

    /// A value with its control. In reverse, that is mirrored against the time `fraction`.
    pub fn value<'a>(
        &self,
        name: &str,
        fraction: Expr<'a>,
        is_reversed: bool,
    ) -> Result<Expr<'a>, Error> {
        let time = if is_reversed { 1.0 - fraction } else { fraction };
        let controls =
            self.controls.iter().map(|(name, control)| (&**name, control.recorded(time)));
        self.scope_with(fraction, controls.collect()).required(name)
    }

    /// The value of a constant formula that stands in `place`.
    pub fn constant(&self, place: &str, formula: &str) -> Result<f64, Error> {
        constant(
            place,
            &Formula::parse(formula).map_err(|cause| cause.within(place))?,
            &self.definitions,
        )
    }

    /// `[design]` or `[spread]`, as the file has it.
    pub fn table(&self, name: &str) -> Option<&toml::Value> {
        self.operators.tables.get(name)
    }

    pub fn with_table(&self, name: &'static str, table: toml::Table) -> Self {
        self.with_operators(|operators| _ = operators.tables.insert(name, table.into()))
    }

    pub fn with_noise(&self, name: &str, strength: &str) -> Result<Self, Error> {
        let place = format!("the noise on {}", name.escape_debug());
        let strength = Formula::parse(strength).map_err(|cause| cause.within(&place))?;
        let system = self.with_operators(|Operators { noise, .. }| {
            noise.retain(|(own, _)| own != name);
            noise.push((name.to_owned(), (place, strength)));
        });
        let Operators { hamiltonian, jumps, noise, .. } = &*system.operators;
        require_shapes(hamiltonian, jumps, &vec![hamiltonian.clone(); noise.len()])?;
        Self::new(system.operators, system.values, system.controls)
    }

    pub fn has_initial(&self) -> bool {
        self.operators.initial.is_some()
    }

    pub fn with_initial(&self, state: &[Complex64]) -> Result<Self, Error> {
        let entry = |z: &Complex64| {
            Ok(("initial".to_owned(), Formula::parse(&format!("{:?} + {:?}*i", z.re, z.im))?))
        };
        let state = state.iter().map(entry).collect::<Result<_, Error>>()?;
        Ok(self.with_operators(|operators| operators.initial = Some(state)))
    }

    /// Whether it has jumps or noise.
    pub fn is_open(&self) -> bool {
        self.operators.jumps.len() + self.operators.noise.len() > 0
    }

    /// H alone, without controls.
    pub fn bare(&self) -> Self {
        let closed = self.with_operators(|Operators { initial, jumps, noise, .. }| {
            (*initial, *jumps, *noise) = Default::default();
        });
        Self { controls: BTreeMap::new(), ..closed }
    }

    /// Whether a constant can change while the rest of the set-up stays.
    pub(in crate::system) fn can_vary(&self, name: &str) -> bool {
        self.controls.is_empty() && self.operators.noise.is_empty() && self.values.is_free(name)
    }

    /// With such a constant only known to lie in a range.
    pub(in crate::system) fn with_parameter(&self, name: &str, range: [f64; 2]) -> Option<Self> {
        let mut system = self.can_vary(name).then(|| self.clone())?;
        system.definitions.set_parameter(name, range);
        Some(system)
    }

    /// With a constant added to one value.
    pub fn shifted(&self, name: &str, by: f64) -> Result<Self, Error> {
        let mut values = self.values.clone();
        values.shift(name, by)?;
        Self::new(self.operators.clone(), values, self.controls.clone())
    }

    /// With samples in place of some values, and no controls.
    pub fn sampled<'a>(
        &self,
        times: &[f64],
        columns: impl IntoIterator<Item = (&'a str, Vec<Complex64>)>,
        interpolation: Interpolation,
    ) -> Result<Self, Error> {
        let mut values = self.values.clone();
        if values.formula("duration").is_some_and(|formula| !formula.root().names().is_empty()) {
            values.set("duration", &format!("{:?}", self.duration))?;
        }
        for (name, column) in columns {
            let mut part = |name: &str, part: fn(&Complex64) -> f64| {
                values.set_samples(
                    name,
                    [times.to_vec(), column.iter().map(part).collect()],
                    interpolation,
                );
            };
            if column.iter().all(|value| value.im == 0.0) {
                part(name, |value| value.re);
                continue;
            }
            let [re, im] = ["re", "im"].map(|suffix| self.unused_name(&format!("{name}_{suffix}")));
            part(&re, |value| value.re);
            part(&im, |value| value.im);
            values.set(name, &format!("{re} + i*{im}"))?;
        }
        Self::new(self.operators.clone(), values, BTreeMap::new())
    }

    fn unused_name(&self, wanted: &str) -> String {
        unused_name(wanted, |name| self.values.contains(name))
    }

    fn with_operators(&self, change: impl FnOnce(&mut Operators)) -> Self {
        let mut operators = (*self.operators).clone();
        change(&mut operators);
        Self { operators: operators.into(), ..self.clone() }
    }
}
