//! The `[values]` of a derivation file: a rate and slow functions, as formulas in time.

use std::path::Path;

use epicycle_formula::{DerivationFile, Formula, read_text};
use epicycle_numerics::expression::{Graph, Scope};
use epicycle_numerics::functions::Functions;
use epicycle_numerics::quadrature::{Integral, Mesh};
use epicycle_numerics::{Error, Values, require_positive};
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
        let functions = Template::new(&text, path.parent().unwrap_or(path))
            .and_then(|file| file.lasting(duration));
        functions.map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// As [`SlowFunctions::read`], from the text of the file.
    pub fn parse(text: &str, duration: Option<f64>) -> Result<Self, Error> {
        Template::new(text, Path::new(""))?.lasting(duration)
    }

    fn new(file: &Template) -> Result<Self, Error> {
        let (definitions, duration) = file.values.resolved()?;
        let graph = Graph::default();
        let mut scope =
            Scope::new(&definitions, graph.fraction()).with_number("duration", duration);
        for name in &file.slow {
            graph.complex_output(name.clone(), scope.required(name)?);
        }
        let rate = scope.build("rate", &file.rate)?;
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
        Self::meshed(functions, file.slow.clone(), duration)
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

/// What a derivation file says about its functions, with values that can still be changed.
#[derive(Debug, Clone)]
pub struct Template {
    /// The `[values]`.
    pub values: Values,
    slow: Vec<String>,
    rate: Formula,
}

impl Template {
    /// From the text of a file in `folder`.
    pub fn new(text: &str, folder: &Path) -> Result<Self, Error> {
        let DerivationFile { rate, slow, values, .. } = DerivationFile::parse(text)?;
        let missing = "there is nothing to evaluate: add a [values] table with the duration and a \
                       formula for each function";
        let values = Values::new(&values.ok_or_else(|| Error::new(missing))?, text, folder)?;
        if values.contains("E") {
            return Err(Error::new("`E` is built in and cannot be set"));
        }
        Ok(Self {
            values,
            slow,
            rate: Formula::parse(&rate.0).map_err(|error| error.within("rate"))?,
        })
    }

    /// The functions, with `duration` in place of the file's if given.
    pub fn lasting(mut self, duration: Option<f64>) -> Result<SlowFunctions, Error> {
        if let Some(duration) = duration {
            require_positive("the duration", duration)?;
            self.values.set("duration", &format!("{duration:?}"))?;
        }
        SlowFunctions::new(&self)
    }
}
