//! A whole Magnus series, Dyson series or effective form as optimised programs.

use std::borrow::Cow;
use std::collections::BTreeSet;

use epicycle_kernel::Expansion;
use epicycle_symbolic::paper::Component;
use epicycle_symbolic::{
    Effective, Expansion as Derived, Integral, Orders, Polynomial, Problem, Term, Variable,
};

use crate::name::Name;
use crate::outputs::Outputs;
use crate::program::Program;
use crate::series_program::SeriesProgram;
use crate::{Cost, Effort, Error, emit};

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
        Self::new(Some("Magnus"), problem, derived.orders(), &outputs, effort)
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
        Self::new(Some("Dyson"), problem, derived.orders(), &outputs, effort)
    }

    /// Optimises the effective form that was derived for `problem`. Term 1 is A_eff, and term 2 is K.
    ///
    /// # Errors
    ///
    /// If a coefficient is out of the range of `f64`.
    pub fn effective(
        problem: &Problem,
        derived: &Effective,
        effort: Effort,
    ) -> Result<Self, Error> {
        let (terms, mut outputs) =
            ([derived.generator().clone(), derived.kick().clone()], Outputs::default());
        outputs.fill(&terms, false);
        Self::new(
            None,
            &problem.in_time(),
            Orders::new(terms.len(), derived.order())?,
            &outputs,
            effort,
        )
    }

    fn new(
        kind: Option<&'static str>,
        problem: &Problem,
        orders: Orders,
        outputs: &Outputs,
        effort: Effort,
    ) -> Result<Self, Error> {
        let integrals: BTreeSet<_> =
            outputs.named.iter().flat_map(|(_, value)| value.integrals()).collect();
        let integrals = Vec::from_iter(integrals);
        let program = |named: Vec<(String, &Polynomial)>| {
            let values = Vec::from_iter(named.iter().map(|(_, value)| in_inputs(problem, value)));
            let named = Vec::from_iter(
                named.iter().zip(&values).map(|((name, _), value)| (name.clone(), &**value)),
            );
            Program::new(&named, &integrals, effort.moves()).rounded()
        };
        let mut numbers = 0..;
        let level = |level: &[Integral]| {
            let name = |(integral, k)| (format!("integrand {k}"), Integral::integrand(integral));
            program(level.iter().zip(&mut numbers).map(name).collect())
        };
        let levels = integrals.chunk_by(|a, b| a.depth() == b.depth());
        let phases = problem.phases();
        let frequencies = phases.frequencies.iter().map(|frequency| frequency.name.clone());
        Ok(Self(SeriesProgram {
            kind,
            dimension: problem.generator().dimension(),
            in_time: problem.is_in_time().then(|| [phases.names.clone(), frequencies.collect()]),
            terms: orders.magnus(),
            order: orders.order(),
            slow: problem.slow_functions().to_vec(),
            integrands: levels.map(level).collect::<Result<_, _>>()?,
            main: program(
                outputs.named.iter().map(|(name, value)| (name.clone(), &**value)).collect(),
            )?,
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

/// A series in time reads symbols, so that no caller takes its derivatives for those by the phase.
fn in_inputs<'a>(problem: &Problem, series: &'a Polynomial) -> Cow<'a, Polynomial> {
    let factor = |(variable, power): &(Variable, i32)| {
        let symbol =
            problem.quantity(variable).map(|quantity| Variable::symbol(&quantity.to_string()));
        (symbol.unwrap_or_else(|| variable.clone()), *power)
    };
    let term = |term: &Term| Term {
        monomial: term.monomial.factors().iter().map(factor).collect(),
        coefficient: term.coefficient.clone(),
    };
    if problem.is_in_time() {
        Cow::Owned(series.terms().iter().map(term).collect())
    } else {
        Cow::Borrowed(series)
    }
}
