//! The `[values]` of a derivation file: a rate and slow functions, as formulas in time.

use std::collections::BTreeMap;
use std::path::Path;

use epicycle_formula::{DerivationFile, Formula, nearest, read_text};
use epicycle_numerics::quadrature::{Integral, Mesh};
use epicycle_numerics::taylor::{Expr, Functions, Graph, translate};
use epicycle_numerics::{Error, require_positive};
use num_complex::Complex64;

use crate::phase::phase_derivatives;
use crate::{Derivatives, Source};

const NAME_LIMIT: usize = 256;
const BUILT_IN: [&str; 5] = ["t", "tf", "i", "pi", "E"];

/// The rate and the slow functions of a derivation file, checked on 0 ≤ t ≤ t_f.
#[derive(Debug, Clone)]
pub struct SlowFunctions {
    /// The slow functions in the order of `names`, and then the rate.
    functions: Functions,
    names: Vec<String>,
    duration: f64,
    /// Resolves the rate and each slow function over it.
    mesh: Mesh,
    /// ∫rate dt/t_f.
    phase: Integral,
}

impl SlowFunctions {
    /// Reads the `[values]` of a derivation file, with `duration` in place of the file's if given.
    pub fn read(path: impl AsRef<Path>, duration: Option<f64>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = read_text(path, DerivationFile::SIZE_LIMIT)?;
        Self::parse(&text, duration)
            .map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// As [`SlowFunctions::read`], from the text of the file.
    pub fn parse(text: &str, duration: Option<f64>) -> Result<Self, Error> {
        let file = DerivationFile::parse(text)?;
        let mut formulas = formulas(&file)?;
        let duration = match (duration, formulas.remove("duration")) {
            (Some(duration), _) => duration,
            (None, Some(formula)) => constant(&formula)?,
            (None, None) => return Err(Error::new("[values] lacks the key `duration`")),
        };
        require_positive("the duration", duration)?;

        let graph = Graph::default();
        let fraction = graph.fraction();
        let last = fraction.constant(duration);
        let built = vec![
            ("t", fraction * last),
            ("tf", last),
            ("duration", last),
            ("i", graph.imaginary_unit()),
        ];
        let mut scope = Scope { formulas: &formulas, fraction, built, open: Vec::new() };
        for name in &file.slow {
            graph.output(name.clone(), scope.required(name)?);
        }
        let rate = Formula::parse(&file.rate.0).map_err(|error| error.within("rate"))?;
        graph.output("the rate", scope.build("rate", &rate)?);
        Self::meshed(Functions::new(graph, duration)?, file.slow, duration)
    }

    /// t_f.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    fn meshed(functions: Functions, names: Vec<String>, duration: f64) -> Result<Self, Error> {
        let rate = names.len();
        if let Some(time) = functions.first_zero(rate)? {
            return Err(Error::new(format!(
                "rate: it passes through zero at {}, where the phase is no longer fast",
                functions.place(time)
            )));
        }
        let first_values: Vec<(usize, usize)> = (0..rate).map(|output| (output, 1)).collect();
        let sample = |times: &[f64]| {
            let rates = functions.values(rate, times);
            let inverses = rates.iter().map(|rate| rate.finv()).collect();
            let slow =
                phase_derivatives(&functions, rate, &first_values, times).into_iter().flatten();
            [rates, inverses].into_iter().chain(slow).collect()
        };
        let (mesh, rows) = Mesh::resolve(functions.edges(), &vec![1e-14; rate + 2], sample)
            .map_err(|failure| functions.explain(failure))?;
        Ok(Self { phase: mesh.integrate(&rows[0]), functions, names, duration, mesh })
    }
}

impl Source for SlowFunctions {
    fn require_functions(&self, names: &[&str]) -> Result<(), Error> {
        if names == self.names {
            return Ok(());
        }
        Err(Error::new(format!(
            "the expansion is in the slow functions {names:?}, but the values are for {:?}",
            self.names
        )))
    }

    fn derivatives(&self, counts: &[usize], times: &[f64], _: f64) -> Derivatives {
        let wanted: Vec<(usize, usize)> = counts.iter().copied().enumerate().collect();
        phase_derivatives(&self.functions, self.names.len(), &wanted, times)
    }

    fn rates(&self, times: &[f64]) -> Vec<Complex64> {
        self.functions.values(self.names.len(), times)
    }

    fn phase(&self) -> (&Integral, f64) {
        (&self.phase, 1.0)
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn first_kink(&self) -> Option<f64> {
        self.functions.kinks().next()
    }
}

fn formulas(file: &DerivationFile) -> Result<BTreeMap<&str, Formula>, Error> {
    let missing = "there is nothing to evaluate: add a [values] table with the duration and a \
                   formula for each function";
    let values = file.values.as_ref().ok_or_else(|| Error::new(missing))?;
    if values.len() > NAME_LIMIT {
        return Err(Error::new(format!("[values] has more than the limit of {NAME_LIMIT} keys")));
    }
    if let Some(name) = BUILT_IN.iter().find(|name| values.contains_key(**name)) {
        return Err(Error::new(format!("[values]: `{name}` is built in and cannot be set")));
    }
    let parsed = values.iter().map(|(name, text)| {
        let formula = Formula::parse(&text.0).map_err(|error| error.within(name.escape_debug()));
        Ok((name.as_str(), formula?))
    });
    parsed.collect()
}

fn constant(formula: &Formula) -> Result<f64, Error> {
    let graph = Graph::default();
    let value =
        translate(formula, graph.fraction(), &[]).map_err(|error| error.within("duration"))?;
    graph.output("duration", value);
    Ok(Functions::new(graph, 1.0)?.values(0, &[0.0])[0].re)
}

/// Builds formulas that may use each other, each one once and before those that use it.
struct Scope<'a, 'g> {
    formulas: &'a BTreeMap<&'a str, Formula>,
    fraction: Expr<'g>,
    built: Vec<(&'a str, Expr<'g>)>,
    open: Vec<&'a str>,
}

impl<'a, 'g> Scope<'a, 'g> {
    fn required(&mut self, name: &str) -> Result<Expr<'g>, Error> {
        self.value(name)?.ok_or_else(|| {
            let near = nearest(name, self.formulas.keys().copied());
            let hint = near.map(|near| format!("; is `{}` meant to be it?", near.escape_debug()));
            Error::new(format!("[values] has no formula for `{name}`{}", hint.unwrap_or_default()))
        })
    }

    fn value(&mut self, name: &str) -> Result<Option<Expr<'g>>, Error> {
        if let Some(&(_, value)) = self.built.iter().find(|(own, _)| *own == name) {
            return Ok(Some(value));
        }
        let Some((&name, formula)) = self.formulas.get_key_value(name) else { return Ok(None) };
        if self.open.contains(&name) {
            return Err(Error::new(format!("[values]: `{name}` is defined in terms of itself")));
        }
        self.open.push(name);
        let value = self.build(name, formula)?;
        self.open.pop();
        self.built.push((name, value));
        Ok(Some(value))
    }

    fn build(&mut self, place: &str, formula: &Formula) -> Result<Expr<'g>, Error> {
        for (name, _) in formula.root().names() {
            self.value(name)?;
        }
        // The formula uses none of the names that are not built yet; they serve as suggestions.
        let unused = self.formulas.keys().map(|name| (*name, self.fraction));
        let unused = unused.filter(|(name, _)| self.built.iter().all(|(built, _)| built != name));
        let names: Vec<_> = self.built.iter().copied().chain(unused).collect();
        Ok(translate(formula, self.fraction, &names).map_err(|error| error.within(place))?)
    }
}
