//! SymPy and the Wolfram Language. No identifier comes from the user, but for a safe name of a function.

use dashu_ratio::RBig;
use epicycle_formula::Quantity;

use super::frame;
use super::sheet::{Label, Sheet};
use crate::print::mathematica::Mathematica;
use crate::print::names::functions;
use crate::print::script::{Dialect, joined};
use crate::print::sympy::Sympy;
use crate::{Polynomial, Term, Variable};

pub(super) fn sympy(sheet: &Sheet) -> String {
    let script = Script { sheet, dialect: Sympy(functions(sheet.problem)) };
    let mut lines = Vec::from_iter(
        script.remarks().iter().map(|remark| format!("# {remark}").trim_end().to_owned()),
    );
    lines.push("from sympy import Add, Dummy, Function, I, Integral, Lambda, Rational, Symbol, exp, sqrt, zeros\n".to_owned());
    let depth = sheet.integrals.in_order.last().map_or(0, |integral| integral.depth());
    let times = std::iter::once("t".to_owned()).chain((1..=depth + 1).map(|n| format!("t{n}")));
    lines.extend(times.map(|time| format!("{time} = Symbol(\"{time}\")")));
    for (index, function) in (1..).zip(&script.dialect.0[..script.function_count()]) {
        lines.push(format!("s{index} = Function(\"{}\")", script.dialect.display_name(function)));
    }
    lines.extend(script.definitions().iter().map(|(name, meaning)| format!("{name} = {meaning}")));
    lines.extend(sheet.is_two_mode_frame().then(|| frame::TWO_MODES_SYMPY.to_owned()));
    lines.push(if sheet.magnus.is_some() { "\nomega = {}" } else { "" }.to_owned());
    let dimension = sheet.problem.generator().dimension();
    lines.extend(
        sheet
            .matrices
            .iter()
            .map(|(label, _)| format!("{} = zeros({dimension})", matrix_name(*label))),
    );
    for (label, (row, column), series) in sheet.entries() {
        // A list, because Python's compiler recurses on a long chain of `+`.
        let terms: String =
            script.terms(series).iter().map(|term| format!("    {term},\n")).collect();
        lines.push(format!("{}[{row}, {column}] = Add(*[\n{terms}])", matrix_name(label)));
    }
    lines.join("\n")
}

pub(super) fn mathematica(sheet: &Sheet) -> String {
    let script = Script { sheet, dialect: Mathematica(functions(sheet.problem)) };
    let mut remarks = script.remarks();
    for (index, function) in script.dialect.0[..script.function_count()].iter().enumerate() {
        let name = script.dialect.name(index);
        remarks.extend(
            (name != function.stem).then(|| format!("{name} is the function {}.", function.stem)),
        );
    }
    let mut lines = vec![format!("(* {} *)\n", remarks.join("\n   "))];
    lines.extend(script.definitions().iter().map(|(name, meaning)| format!("{name} = {meaning};")));
    lines.extend(sheet.is_two_mode_frame().then(|| frame::TWO_MODES_MATHEMATICA.to_owned()));
    for (label, matrix) in &sheet.matrices {
        // A line that ends inside brackets goes on in the next.
        let entry = |series| {
            format!(
                "(\n  {})",
                joined(script.terms(series)).replace(" + ", "\n  + ").replace(" - ", "\n  - ")
            )
        };
        let rows = matrix
            .entries()
            .chunks(matrix.dimension())
            .map(|row| Vec::from_iter(row.iter().map(entry)).join(", "));
        lines.push(format!(
            "\n{} = {{{{{}}}}};",
            matrix_name(*label),
            Vec::from_iter(rows).join("}, {")
        ));
    }
    lines.join("\n")
}

fn matrix_name(label: Label) -> String {
    match label {
        Label::Magnus(k) => format!("omega[{k}]"),
        Label::Dyson(_) => "dyson".to_owned(),
        Label::Effective => "effective".to_owned(),
        Label::Hamiltonian => "hamiltonian".to_owned(),
        Label::Kick => "kick".to_owned(),
    }
}

struct Script<'a, D> {
    sheet: &'a Sheet<'a>,
    dialect: D,
}

impl<D: Dialect> Script<'_, D> {
    /// The slow functions and the frequencies.
    fn function_count(&self) -> usize {
        self.sheet.problem.slow_functions().len() + self.sheet.problem.phases.frequencies.len()
    }

    fn remarks(&self) -> Vec<String> {
        let (sheet, slow) = (self.sheet, self.sheet.problem.slow_functions().len());
        let results = match sheet.magnus {
            Some(_) => "The Magnus terms are omega[1], omega[2], ...",
            None => {
                "Phi = exp(kick) Psi exp(-kick at t = 0), with dPsi/dt = effective Psi = -I hamiltonian Psi."
            }
        };
        let formulas = sheet.formulas().map(|(index, formula)| {
            format!("{} stands for {formula}.", sheet.problem.phases.frequencies[index - slow].name)
        });
        let steps = sheet.explanation.iter().flat_map(|steps| steps.lines().map(str::to_owned));
        let note = sheet.omission.iter().map(|(_, note)| note.clone());
        steps
            .chain([format!("{} in 1/t_f.", sheet.title), results.to_owned()])
            .chain(note)
            .chain(formulas)
            .collect()
    }

    /// Each variable with its meaning in functions of t. A meaning may use earlier variables.
    fn definitions(&self) -> Vec<(String, String)> {
        let (dialect, problem) = (&self.dialect, self.sheet.problem);
        let over_time = |integrand: &str, depth: usize| {
            let time = format!("t{}", depth + 1);
            dialect.integral(&dialect.at(integrand, &time), &time)
        };
        let rate = |weights: &mut dyn Iterator<Item = RBig>, n: usize| {
            let summands = weights
                .zip(problem.slow_functions().len()..)
                .filter(|(weight, _)| !weight.is_zero());
            joined(
                summands
                    .map(|(weight, function)| {
                        dialect.product(&weight.into(), vec![dialect.derivative(function, n)])
                    })
                    .collect(),
            )
        };
        let at = |now: String, at_start: bool| if at_start { dialect.at(&now, "0") } else { now };
        let quantities = self.sheet.variables().into_iter().filter_map(|variable| {
            let meaning = match problem.quantity(variable)? {
                Quantity::Phase(phase) => {
                    let angle =
                        over_time(&rate(&mut problem.phases.rates[phase].iter().cloned(), 0), 0);
                    format!("{}I*{angle}{}", D::EXP[0], D::EXP[1])
                }
                Quantity::Gap { weights, derivative, at_start } => {
                    at(rate(&mut weights.into_iter().map(RBig::from), derivative), at_start)
                }
                Quantity::Derivative { function, derivative, at_start } => {
                    at(dialect.derivative(function, derivative), at_start)
                }
            };
            Some((self.identifier(variable), meaning))
        });
        let integrals = self.sheet.integrals.in_order.iter().map(|integral| {
            let integrand = joined(self.terms(integral.integrand()));
            (self.sheet.integrals.identifier(integral), over_time(&integrand, integral.depth()))
        });
        quantities.chain(integrals).collect()
    }

    /// As a kernel names it, but without `_`, which makes a pattern in the Wolfram Language.
    fn identifier(&self, variable: &Variable) -> String {
        match (variable, self.sheet.problem.quantity(variable)) {
            (Variable::Integral(integral), _) => self.sheet.integrals.identifier(integral),
            (_, Some(quantity)) => {
                quantity.to_string().replace("_d", "d").replace("_at", "at").replace('_', "x")
            }
            _ => variable.to_string(),
        }
    }

    fn terms(&self, series: &Polynomial) -> Vec<String> {
        let factor = |(variable, power): &(Variable, i32)| {
            self.dialect.power(self.identifier(variable), *power)
        };
        let term = |term: &Term| {
            self.dialect
                .product(&term.coefficient, term.monomial.factors().iter().map(factor).collect())
        };
        series.terms().iter().map(term).collect()
    }
}
