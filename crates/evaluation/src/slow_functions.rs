//! The `[values]` of a derivation file: a rate and slow functions, as formulas in time.

use std::path::Path;

use epicycle_formula::{DerivationFile, Formula, read_text};
use epicycle_numerics::expression::{Definitions, Graph, Scope};
use epicycle_numerics::functions::{Functions, constant};
use epicycle_numerics::quadrature::{Integral, Mesh};
use epicycle_numerics::{Error, require_positive};
use num_complex::Complex64;

use crate::phase::phase_derivatives;
use crate::{Derivatives, Source};

const INVERSE_RATE: &str = "1/rate";

/// The rate and the slow functions of a derivation file, checked on 0 ≤ t ≤ t_f.
#[derive(Debug, Clone)]
pub struct SlowFunctions {
    /// Complex: the slow functions in the order of `names`, then the rate and its inverse.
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
        let definitions = definitions(&file)?;
        let duration = match (duration, definitions.get("duration")) {
            (Some(duration), _) => duration,
            (None, Some(formula)) => constant("`duration`", formula, &definitions)?,
            (None, None) => return Err(Error::new("[values] lacks the key `duration`")),
        };
        require_positive("the duration", duration)?;

        let graph = Graph::default();
        let mut scope =
            Scope::new(&definitions, graph.fraction()).with_number("duration", duration);
        for name in &file.slow {
            graph.complex_output(name.clone(), scope.required(name)?);
        }
        let rate = Formula::parse(&file.rate.0).map_err(|error| error.within("rate"))?;
        let rate = scope.build("rate", &rate)?;
        graph.complex_output("rate", rate);
        // Bounding the inverse too isolates the zeros of the rate, and bounds each v = s/(i·rate).
        graph.complex_output(INVERSE_RATE, 1.0 / rate);
        let functions = Functions::new(graph, duration).map_err(|fault| match &*fault.name {
            INVERSE_RATE => Error::new(format!(
                "rate: it passes through zero at {}, where the phase is no longer fast",
                fault.place
            )),
            _ => fault.into(),
        })?;
        Self::meshed(functions, file.slow, duration)
    }

    /// t_f.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    fn meshed(functions: Functions, names: Vec<String>, duration: f64) -> Result<Self, Error> {
        let rate = names.len();
        let first_values: Vec<(usize, usize)> = (0..rate).map(|output| (output, 1)).collect();
        let sample = |times: &[f64]| {
            let rates = functions.complex_values(2 * rate, times);
            let inverses = rates.iter().map(|rate| rate.finv()).collect();
            let slow =
                phase_derivatives(&functions, rate, &first_values, times).into_iter().flatten();
            [rates, inverses].into_iter().chain(slow).collect()
        };
        let (mesh, rows) = Mesh::resolve(functions.edges(), &vec![1e-14; rate + 2], sample)
            .map_err(|failure| {
                Error::new(format!(
                    "the functions are too fast to resolve at {}",
                    functions.place(failure.time)
                ))
            })?;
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
        self.functions.complex_values(2 * self.names.len(), times)
    }

    fn phase(&self) -> (&Integral, f64) {
        (&self.phase, 1.0)
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn functions(&self) -> &Functions {
        &self.functions
    }
}

fn definitions(file: &DerivationFile) -> Result<Definitions, Error> {
    let missing = "there is nothing to evaluate: add a [values] table with the duration and a \
                   formula for each function";
    let values = file.values.as_ref().ok_or_else(|| Error::new(missing))?;
    if values.contains_key("E") {
        return Err(Error::new("`E` is built in and cannot be set"));
    }
    Definitions::new(values)
}
