//! The formulas of a derivation file, and the bounded functions that they give.

use std::path::Path;

use dashu_ratio::RBig;
use epicycle_formula::{DerivationFile, Formula, Frequency, Gap, Phases};
use epicycle_numerics::expression::{Definitions, Graph, Scope};
use epicycle_numerics::functions::{Functions, Unbounded};
use epicycle_numerics::{Error, Expr, Values, require_positive};

use crate::Recorded;

/// Marks the name of an output that is the inverse of a rate.
const INVERSE: &str = "1/";

/// What a derivation file says about its functions, with values that can still be changed.
#[derive(Debug, Clone)]
pub struct Template {
    /// The `[values]`.
    pub values: Values,
    slow: Vec<String>,
    phases: Phases,
    rate: Option<Formula>,
}

/// A [`Template`] with its values settled.
#[derive(Debug, Clone)]
pub struct Formulas {
    definitions: Definitions,
    duration: f64,
    slow: Vec<String>,
    phases: Phases,
    rate: Option<Formula>,
}

impl Template {
    /// From the text of a file in `folder`.
    pub fn new(text: &str, folder: &Path) -> Result<Self, Error> {
        let file = DerivationFile::parse(text)?;
        let rate = file
            .rate
            .as_ref()
            .map(|rate| Formula::parse(&rate.0).map_err(|error| error.within("rate")))
            .transpose()?;
        let missing = "there is nothing to evaluate: add a [values] table with the duration and a \
                       formula for each function";
        let values =
            Values::new(file.values.as_ref().ok_or_else(|| Error::new(missing))?, text, folder)?;
        let phases = file.phases()?;
        match phases.names.iter().find(|name| values.contains(name)) {
            Some(name) if rate.is_some() => {
                Err(Error::new(format!("`{name}` is built in and cannot be set")))
            }
            Some(name) => Err(Error::new(format!("`{name}` is a phase and cannot be set"))),
            None => Ok(Self { values, slow: file.slow, phases, rate }),
        }
    }

    /// The formulas, with `duration` in place of the file's if given.
    pub fn lasting(mut self, duration: Option<f64>) -> Result<Formulas, Error> {
        if let Some(duration) = duration {
            require_positive("the duration", duration)?;
            self.values.set("duration", &format!("{duration:?}"))?;
        }
        let ((definitions, duration), Self { slow, phases, rate, .. }) =
            (self.values.resolved()?, self);
        Ok(Formulas { definitions, duration, slow, phases, rate })
    }
}

impl Formulas {
    /// t_f.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    pub(crate) fn slow(&self) -> &[String] {
        &self.slow
    }

    /// The slow functions, and then the rate of each of these products of powers of the phases.
    pub fn with_rates(&self, harmonics: &[Vec<i32>]) -> Result<Functions, Error> {
        let graph = Graph::default();
        let mut scope = self.with_slow_outputs(&graph)?;
        for harmonic in harmonics {
            let (factor, gap) = self.phases.gap(harmonic).unwrap_or_default();
            graph.complex_output("rate", self.sum(&mut scope, &factor, &gap)?);
        }
        drop(scope);
        Ok(Functions::new(graph, self.duration)?)
    }

    /// If there is one `rate`: the slow functions, that rate and its inverse.
    pub(crate) fn with_inverse_rate(&self) -> Result<Option<Functions>, Error> {
        let (Some(rate), graph) = (&self.rate, Graph::default()) else { return Ok(None) };
        let rate = self.with_slow_outputs(&graph)?.build("rate", rate)?;
        graph.complex_output("rate", rate);
        // Bounding the inverse too isolates the zeros of the rate, and bounds each v = s/(i·rate).
        graph.complex_output(INVERSE, 1.0 / rate);
        let explained = |fault: Unbounded| match &*fault.name {
            INVERSE => Error::new(format!(
                "rate: it passes through zero at {}, where the phase is no longer fast",
                fault.place
            )),
            _ => fault.into(),
        };
        Functions::new(graph, self.duration).map(Some).map_err(explained)
    }

    /// The slow functions and the frequencies, unless one of these `gaps` has a zero.
    pub(crate) fn recorded(&self, gaps: &[Gap]) -> Result<Recorded, Error> {
        let graph = Graph::default();
        let mut scope = self.with_slow_outputs(&graph)?;
        for frequency in &self.phases.frequencies {
            graph.complex_output(frequency.name.clone(), self.value(&mut scope, frequency)?);
        }
        for gap in gaps {
            let name = format!("{INVERSE}{}", self.phases.text_of(gap));
            graph.complex_output(name, 1.0 / self.sum(&mut scope, &RBig::ONE, gap)?);
        }
        drop(scope);
        let explained = |fault: Unbounded| match fault.name.strip_prefix(INVERSE) {
            Some(gap) => Error::new(format!(
                "there is a resonance at {}: the series divides by {gap}, which vanishes there; `simulate` gives the true flow{}",
                fault.place,
                String::from_iter(self.phases.frequencies.iter().filter_map(
                    |Frequency { name, formula }| {
                        Some(format!(
                            "; {name} is {}",
                            formula.as_ref().filter(|_| gap.contains(name))?
                        ))
                    }
                ))
            )),
            None => fault.into(),
        };
        let functions = Functions::new(graph, self.duration).map_err(explained)?;
        Ok(Recorded {
            functions,
            slow: self.slow.clone(),
            phases: self.phases.clone(),
            duration: self.duration,
            unit: 1.0,
        })
    }

    fn with_slow_outputs<'g>(&self, graph: &'g Graph) -> Result<Scope<'_, 'g>, Error> {
        let mut scope =
            Scope::new(&self.definitions, graph.fraction()).with_number("duration", self.duration);
        for name in &self.slow {
            graph.complex_output(name.clone(), scope.required(name)?);
        }
        Ok(scope)
    }

    fn sum<'g>(
        &self,
        scope: &mut Scope<'_, 'g>,
        factor: &RBig,
        gap: &Gap,
    ) -> Result<Expr<'g>, Error> {
        let mut sum = scope.graph().fraction().constant(0.0);
        for (weight, frequency) in
            gap.iter().zip(&self.phases.frequencies).filter(|(weight, _)| !weight.is_zero())
        {
            let weight = Formula::parse(&(factor * RBig::from(weight.clone())).to_string())?;
            sum = sum + scope.build("rate", &weight)? * self.value(scope, frequency)?;
        }
        Ok(sum)
    }

    fn value<'g>(
        &self,
        scope: &mut Scope<'_, 'g>,
        Frequency { name, formula }: &Frequency,
    ) -> Result<Expr<'g>, Error> {
        let text = formula.as_ref().unwrap_or(name);
        let place = match self.phases.names.len() {
            1 => "rate".to_owned(),
            _ => format!("[phases], in `{text}`"),
        };
        scope.build(&place, &Formula::parse(text)?)
    }
}
