//! Wolfram Language input.

use dashu_ratio::RBig;

use super::Variables;
use super::document::{Document, Name};
use super::names::{Function, functions};
use super::script::{Dialect, Script};
use crate::{Matrix, Polynomial, paper};

/// The script's own names. All others of its own end in a digit.
const TAKEN: [&str; 9] =
    ["t", "f", "omega", "dyson", "dysonForm", "definitions", "effective", "hamiltonian", "kick"];

pub(super) struct Mathematica(pub(super) Vec<Function>);

pub(super) fn document(document: &Document) -> String {
    let script = Script { document, dialect: Mathematica(functions(document.problem)) };
    let mut remarks = document.remarks();
    remarks.push("The Magnus terms are omega[1], omega[2], ...; w<n> is u<n> at t = 0.".to_owned());
    for (index, function) in script.dialect.0.iter().enumerate() {
        let name = script.dialect.name(index);
        remarks.extend(
            (name != function.stem).then(|| format!("{name} is the function {}.", function.stem)),
        );
    }
    let mut lines = vec![format!("(* {} *)\n", remarks.join("\n   "))];
    let definitions = script.definitions();
    match document.variables {
        Variables::Paper => {
            lines.extend(definitions.iter().map(|(name, meaning)| format!("{name} = {meaning};")))
        }
        Variables::Compact => {
            let names: Vec<&str> = definitions.iter().map(|(name, _)| name.as_str()).collect();
            let names = names.join(", ");
            lines.push(
                "(* `expression /. definitions` restores the meaning of these symbols. *)"
                    .to_owned(),
            );
            lines.push(format!("definitions = Thread[{{{names}}} -> Module[{{{names}}},"));
            lines
                .extend(definitions.iter().map(|(name, meaning)| format!("  {name} = {meaning};")));
            lines.push(format!("  {{{names}}}]];"));
        }
    }
    results(&script, &mut lines);
    lines.join("\n")
}

fn results(script: &Script<Mathematica>, lines: &mut Vec<String>) {
    let document = script.document;
    let dimension = document.problem.generator().dimension();
    // A line that ends inside brackets goes on in the next.
    let long_sum =
        |series: &Polynomial| match script.terms(series).join("\n  + ").replace("+ -", "- ") {
            terms if terms.is_empty() => "0".to_owned(),
            terms => format!("(\n  {terms})"),
        };
    let matrix = |entry: &dyn Fn((usize, usize)) -> String| {
        let row =
            |row| (0..dimension).map(|column| entry((row, column))).collect::<Vec<_>>().join(", ");
        format!("{{{{{}}}}}", (0..dimension).map(row).collect::<Vec<_>>().join("}, {"))
    };
    let equations = document.compact_equations();
    let listed = |name: Name| {
        let equation = equations.iter().find(|(own, _)| *own == name);
        equation.map_or_else(|| "0".to_owned(), |(_, series)| long_sum(series))
    };
    let in_components = |form: &Matrix| matrix(&|place| script.sum(&form[place]));
    lines.push(String::new());
    for (name, series) in &equations {
        if let Name::Component(k, axis) = name {
            lines.push(format!(
                "{} = {};",
                script.dialect.component(&format!("{k}{axis}")),
                long_sum(series)
            ));
        }
    }
    let magnus = document.orders.magnus;
    let terms: Vec<String> = if document.is_paper {
        paper::symbolic_terms(magnus).iter().map(in_components).collect()
    } else {
        (1..=magnus).map(|k| matrix(&|place| listed(Name::Magnus(k, place)))).collect()
    };
    lines.extend((1..).zip(terms).map(|(k, term)| format!("omega[{k}] = {term};")));
    lines
        .extend(document.dyson_form().map(|form| format!("dysonForm = {};", in_components(&form))));
    if let Some(dyson) = document.contents.dyson {
        lines.push(format!(
            "dyson = {};",
            matrix(&|place| listed(Name::Dyson(dyson.orders().magnus, place)))
        ));
    }
}

impl Mathematica {
    /// The user's name if it is safe. Capitals are built in, and `_` would make a pattern.
    pub(super) fn name(&self, function: usize) -> String {
        let stem = self.0[function].stem.as_str();
        let safe = stem.starts_with(|c: char| c.is_ascii_lowercase())
            && stem.chars().all(|c| c.is_ascii_alphabetic());
        if safe && !TAKEN.contains(&stem) { stem.to_owned() } else { format!("s{}", function + 1) }
    }
}

impl Dialect for Mathematica {
    const POWER: &str = "^";
    const EXP: [&str; 2] = ["Exp[", "]"];

    fn fraction(&self, number: &RBig) -> String {
        number.to_string()
    }

    fn component(&self, label: &str) -> String {
        format!("f[\"{label}\"]")
    }

    fn derivative(&self, function: usize, n: usize) -> String {
        match self.0[function].dots + n {
            0 => format!("{}[t]", self.name(function)),
            n => format!("Derivative[{n}][{}][t]", self.name(function)),
        }
    }

    fn at(&self, expression: &str, time: &str) -> String {
        format!("ReplaceAll[{expression}, t -> {time}]")
    }

    fn integral(&self, integrand: &str, time: &str) -> String {
        format!("Inactive[Integrate][{integrand}, {{{time}, 0, t}}]")
    }
}
