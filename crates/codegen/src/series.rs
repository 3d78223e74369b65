//! A whole Magnus or Dyson series as optimised programs.

use std::borrow::Cow;

use epicycle_kernel::Expansion;
use epicycle_symbolic::paper::Component;
use epicycle_symbolic::{Expansion as Derived, Integral, Problem};

use crate::emit;
use crate::name::Name;
use crate::outputs::Outputs;
use crate::program::Program;
use crate::series_program::SeriesProgram;
use crate::{Cost, Effort, Error};

/// Optimised programs for the terms of a series and for its secular integrands, to run as tapes
/// or to write as Rust or C.
#[derive(Debug, Clone)]
pub struct Series(SeriesProgram);

impl Series {
    /// Optimises the Magnus terms that were derived for `problem`.
    ///
    /// For the paper's problem the outputs are its f's: `1+`, `1-`, `2z`, `3+` and so on. For any
    /// other, the output `3(1,2)` is the entry of Ω₃ in row 1 and column 2, counted from 1. Entries
    /// that are zero, or a simple multiple of an earlier one, get no output of their own.
    ///
    /// # Errors
    ///
    /// If a coefficient is out of the range of `f64`.
    pub fn magnus(problem: &Problem, derived: &Derived, effort: Effort) -> Result<Self, Error> {
        let mut outputs = Outputs::default();
        if problem.is_paper() {
            let named = |f: Component| (f.label(), Cow::Owned(f.series(derived)));
            outputs.named.extend(Component::all(derived.terms().len()).into_iter().map(named));
        }
        outputs.fill(derived.terms(), false);
        Self::new("Magnus", problem, derived, &outputs, effort)
    }

    /// Optimises the Dyson terms that were derived for `problem`. The unit matrix is not among them.
    ///
    /// Each output is the coefficient of one power of E in one entry, so that the caller can carry
    /// a large gain as a logarithm.
    ///
    /// # Errors
    ///
    /// If a coefficient is out of the range of `f64`.
    pub fn dyson(problem: &Problem, derived: &Derived, effort: Effort) -> Result<Self, Error> {
        let mut outputs = Outputs::default();
        outputs.fill(derived.terms(), true);
        Self::new("Dyson", problem, derived, &outputs, effort)
    }

    fn new(
        kind: &'static str,
        problem: &Problem,
        derived: &Derived,
        outputs: &Outputs,
        effort: Effort,
    ) -> Result<Self, Error> {
        let named: Vec<_> =
            outputs.named.iter().map(|(name, value)| (name.clone(), &**value)).collect();
        let integrals = Vec::from_iter(derived.integrals());
        let mut numbers = 0..;
        let level = |level: &[Integral]| {
            let name = |(integral, k)| (format!("integrand {k}"), Integral::integrand(integral));
            let named: Vec<_> = level.iter().zip(&mut numbers).map(name).collect();
            Program::new(&named, &integrals, effort.moves()).rounded()
        };
        let levels = integrals.chunk_by(|a, b| a.depth() == b.depth());
        Ok(Self(SeriesProgram {
            kind,
            dimension: problem.generator().dimension(),
            terms: derived.terms().len(),
            order: derived.orders().order(),
            slow: problem.slow_functions().to_vec(),
            integrands: levels.map(level).collect::<Result<_, _>>()?,
            main: Program::new(&named, &integrals, effort.moves()).rounded()?,
            entries: outputs.entries.clone(),
        }))
    }

    /// The operations for the terms at one point. The integrands are not counted.
    pub fn cost(&self) -> Cost {
        self.0.main.cost()
    }

    /// An expansion whose kernels interpret the programs.
    pub fn tape(&self) -> Expansion {
        let series = &self.0;
        Expansion::new(
            series.dimension,
            series.terms,
            series.order,
            series.slow.iter().map(|name| name.clone().into()).collect(),
            series.main.tape(),
            series.integrands.iter().map(Program::tape).collect(),
            series.entries.clone().into(),
        )
    }

    /// Rust for a `pub static` of type `Expansion`, called `name` in capitals.
    ///
    /// # Errors
    ///
    /// Unless `name` is made of ASCII letters, digits and single underscores, from a letter.
    pub fn rust(&self, name: &str) -> Result<String, Error> {
        Ok(emit::rust::series(&self.0, Name::new(name)?))
    }

    /// A C header whose functions and constants start with `epicycle_NAME`.
    ///
    /// # Errors
    ///
    /// As for [`rust`](Self::rust).
    pub fn c(&self, name: &str) -> Result<String, Error> {
        Ok(emit::c::series(&self.0, Name::new(name)?))
    }
}
