//! A Python script that builds the series in SymPy.

use dashu_ratio::RBig;

use super::Variables;
use super::document::{Document, Name, places};
use super::names::{Function, functions, plain_digits};
use super::script::{Dialect, Script};
use crate::{Matrix, paper};

const IMPORTS: &str =
    "from sympy import Add, Function, I, Integral, Matrix, Rational, Symbol, exp, zeros";
const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif \
    else except finally for from global if import in is lambda nonlocal not or pass raise return \
    try while with yield";

/// In compact variables, the meanings are built first and then replaced by plain symbols.
const COMPACT: &str = "
# From here on these names are plain symbols; `expression.subs(definitions)` restores their meaning.";

pub(super) struct Sympy(pub(super) Vec<Function>);

pub(super) fn document(document: &Document) -> String {
    let script = Script { document, dialect: Sympy(functions(document.problem)) };
    let mut lines: Vec<String> = document
        .remarks()
        .iter()
        .map(|remark| format!("# {remark}").trim_end().to_owned())
        .collect();
    lines.push("# The Magnus terms are omega[1], omega[2], ...; w<n> is u<n> at t = 0.".to_owned());
    lines.push(format!("{IMPORTS}\n"));
    let depth = document.integrals.in_order.last().map_or(0, |integral| integral.depth());
    let times = std::iter::once("t".to_owned()).chain((1..=depth + 1).map(|n| format!("t{n}")));
    lines.extend(times.map(|time| format!("{time} = Symbol(\"{time}\")")));
    for (index, function) in (1..).zip(&script.dialect.0) {
        lines.push(format!("s{index} = Function(\"{}\")", script.dialect.display_name(function)));
    }
    let definitions = script.definitions();
    lines.extend(definitions.iter().map(|(name, meaning)| format!("{name} = {meaning}")));
    if document.variables == Variables::Compact {
        lines.push(format!("{COMPACT}\ndefinitions = {{}}"));
        lines.extend(definitions.iter().map(|(name, _)| {
            format!("definitions[Symbol(\"{name}\")], {name} = {name}, Symbol(\"{name}\")")
        }));
    }
    results(&script, &mut lines);
    lines.join("\n")
}

fn results(script: &Script<Sympy>, lines: &mut Vec<String>) {
    let document = script.document;
    let (dimension, magnus) = (document.problem.generator().dimension(), document.orders.magnus);
    lines.push(format!("\nomega = {{k: zeros({dimension}) for k in range(1, {})}}", magnus + 1));
    lines.extend(document.is_paper.then(|| "f = {}".to_owned()));
    lines.extend(document.contents.dyson.map(|_| format!("dyson = zeros({dimension})")));
    for (name, series) in &document.compact_equations() {
        let left = match *name {
            Name::Component(k, axis) => script.dialect.component(&format!("{k}{axis}")),
            Name::Magnus(k, (row, column)) => format!("omega[{k}][{row}, {column}]"),
            Name::Dyson(_, (row, column)) => format!("dyson[{row}, {column}]"),
        };
        // A list, because Python's compiler recurses on a long chain of `+`.
        let terms: String =
            script.terms(series).iter().map(|term| format!("    {term},\n")).collect();
        lines.push(format!("{left} = Add(*[\n{terms}])"));
    }
    if document.is_paper {
        let matrix = |matrix: &Matrix| {
            let entries: Vec<String> =
                places(matrix).map(|place| script.sum(&matrix[place])).collect();
            format!("Matrix(2, 2, [{}])", entries.join(", "))
        };
        lines.extend(
            (1..)
                .zip(paper::symbolic_terms(magnus))
                .map(|(k, term)| format!("omega[{k}] = {}", matrix(&term))),
        );
        lines.extend(document.dyson_form().map(|form| format!("dyson_form = {}", matrix(&form))));
    }
}

impl Sympy {
    /// A name that survives `lambdify`. SymPy's own spelling of λ is `lamda`.
    pub(super) fn display_name(&self, function: &Function) -> String {
        let mut name = plain_digits(&function.stem);
        let is_twin = name != function.stem && self.0.iter().any(|other| other.stem == name);
        if function.verbatim
            || is_twin
            || KEYWORDS.split_whitespace().any(|keyword| keyword == name)
        {
            name = if name == "lambda" { "lamda".to_owned() } else { name + "_" };
            while self.0.iter().any(|other| other.stem == name) {
                name.push('_');
            }
        }
        name
    }
}

impl Dialect for Sympy {
    const POWER: &str = "**";
    const EXP: [&str; 2] = ["exp(", ")"];

    fn fraction(&self, number: &RBig) -> String {
        if number.denominator().is_one() {
            number.to_string()
        } else {
            format!("Rational({}, {})", number.numerator(), number.denominator())
        }
    }

    fn component(&self, label: &str) -> String {
        format!("f[\"{label}\"]")
    }

    fn derivative(&self, function: usize, n: usize) -> String {
        match self.0[function].dots + n {
            0 => format!("s{}(t)", function + 1),
            n => format!("s{}(t).diff(t, {n})", function + 1),
        }
    }

    fn at(&self, expression: &str, time: &str) -> String {
        format!("({expression}).subs(t, {time})")
    }

    fn integral(&self, integrand: &str, time: &str) -> String {
        format!("Integral({integrand}, ({time}, 0, t))")
    }
}
