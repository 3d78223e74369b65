//! What the formats for other programs share: names for the variables, and terms as products.
//!
//! No identifier here comes from the user, so none can clash with a keyword or with another.

use dashu_ratio::RBig;

use super::document::Document;
use super::time::time_factors;
use crate::{Coefficient, Integral, Monomial, Polynomial, Term, Variable};

impl Document<'_> {
    /// `E`; `u2` at t and `w2` at 0, or `u2s1` of the first of several functions; `I3d2`.
    pub(super) fn identifier(&self, variable: &Variable) -> String {
        let slow = |letter: char, function: u16, n: u16| match self.problem.slow_functions().len() {
            1 => format!("{letter}{n}"),
            _ => format!("{letter}{n}s{}", function + 1),
        };
        match variable {
            Variable::Phase => "E".to_owned(),
            Variable::Start { function, derivative } => slow('w', *function, *derivative),
            Variable::Slow { function, derivative } => slow('u', *function, *derivative),
            Variable::Integral(integral) => self.integrals.identifier(integral),
            Variable::Symbol(name) => name.to_string(),
        }
    }

    /// The remarks that open a script.
    pub(super) fn remarks(&self) -> Vec<String> {
        let steps =
            self.contents.explanation.iter().flat_map(|steps| steps.lines().map(str::to_owned));
        let note = self.contents.omission_note().map(|note| note.replacen(". ", ".\n", 1));
        let rate = &self.problem.rate();
        let formula =
            rate.formula.as_ref().map(|formula| format!("{} stands for {formula}.", rate.name));
        let remarks = [Some(format!("{} in 1/t_f.", self.contents.title())), note, formula];
        let lines = remarks.iter().flatten().flat_map(|remark| remark.lines().map(str::to_owned));
        steps.chain(lines).collect()
    }
}

/// How one computer algebra system spells the parts of a term.
pub(super) trait Dialect {
    const POWER: &str;
    /// What stands before and after an exponent.
    const EXP: [&str; 2];

    fn fraction(&self, number: &RBig) -> String;
    /// exp(i·`multiple`·Λ).
    fn phase(&self, multiple: &str) -> String {
        format!("{}{multiple}*I*Lambda{}", Self::EXP[0], Self::EXP[1])
    }
    /// One of the paper's f's.
    fn component(&self, label: &str) -> String;
    /// The `n`th derivative of the function with this index, of which the rate's is the last.
    fn derivative(&self, function: usize, n: usize) -> String;
    /// An expression in t, taken at `time`.
    fn at(&self, expression: &str, time: &str) -> String;
    /// ∫₀ᵗ, over `time`.
    fn integral(&self, integrand: &str, time: &str) -> String;

    fn power(&self, base: String, power: i32) -> String {
        match power {
            1 => base,
            2.. => format!("{base}{}{power}", Self::POWER),
            _ => format!("{base}{}({power})", Self::POWER),
        }
    }

    fn product(&self, coefficient: &Coefficient, mut factors: Vec<String>) -> String {
        let (re, im) = (self.fraction(&coefficient.re), self.fraction(&coefficient.im));
        match (coefficient.re.is_zero(), coefficient.im.is_zero()) {
            _ if *coefficient == Coefficient::ONE && !factors.is_empty() => {}
            (_, true) => factors.insert(0, re),
            (true, false) => factors.insert(0, format!("{im}*I")),
            (false, false) => factors.insert(0, format!("({re} + {im}*I)")),
        }
        factors.join("*")
    }
}

pub(super) struct Script<'a, D> {
    pub(super) document: &'a Document<'a>,
    pub(super) dialect: D,
}

impl<D: Dialect> Script<'_, D> {
    pub(super) fn terms(&self, series: &Polynomial) -> Vec<String> {
        let term =
            |term: &Term| self.dialect.product(&term.coefficient, self.factors(&term.monomial));
        series.terms().iter().map(term).collect()
    }

    /// A short sum, on one line.
    pub(super) fn sum(&self, series: &Polynomial) -> String {
        joined(self.terms(series))
    }

    /// Each variable with its meaning in functions of t. A meaning may use earlier variables.
    pub(super) fn definitions(&self) -> Vec<(String, String)> {
        let (document, dialect) = (self.document, &self.dialect);
        let rate = document.problem.slow_functions().len();
        let over_time = |integrand: &str, depth: usize| {
            let time = format!("t{}", depth + 1);
            dialect.integral(&dialect.at(integrand, &time), &time)
        };
        let mut definitions =
            vec![("Lambda".to_owned(), over_time(&dialect.derivative(rate, 0), 0))];
        for (function, derivative, form) in document.slow_variables() {
            let term = |term: &Term| {
                let factor = |(is_slow, n, power)| {
                    dialect.power(
                        dialect.derivative(if is_slow { function.into() } else { rate }, n),
                        power,
                    )
                };
                self.dialect.product(&term.coefficient, time_factors(term).map(factor).collect())
            };
            let now = document.identifier(&Variable::Slow { function, derivative });
            let start = document.identifier(&Variable::Start { function, derivative });
            let at_start = dialect.at(&now, "0");
            definitions.extend([
                (now, joined(form.terms().iter().map(term).collect())),
                (start, at_start),
            ]);
        }
        definitions.extend(document.integrals.in_order.iter().map(|integral: &Integral| {
            let integrand =
                format!("{}*({})", dialect.derivative(rate, 0), self.sum(integral.integrand()));
            (
                document.identifier(&Variable::Integral(integral.clone())),
                over_time(&integrand, integral.depth()),
            )
        }));
        definitions
    }

    fn factors(&self, monomial: &Monomial) -> Vec<String> {
        let factor = |(variable, power): &(Variable, i32)| match variable {
            Variable::Phase => self.dialect.phase(
                &self
                    .dialect
                    .fraction(&(&self.document.problem.rate().factor * RBig::from(*power))),
            ),
            Variable::Symbol(label) => self.dialect.power(self.dialect.component(label), *power),
            _ => self.dialect.power(self.document.identifier(variable), *power),
        };
        monomial.factors().iter().map(factor).collect()
    }
}

pub(super) fn joined(terms: Vec<String>) -> String {
    if terms.is_empty() { "0".to_owned() } else { terms.join(" + ").replace("+ -", "- ") }
}
