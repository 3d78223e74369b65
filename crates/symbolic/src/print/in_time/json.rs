//! Series in time as lists of terms, in factors such as `a''(0)`, `(w1 - w2)(t)` and `E1`.

use std::collections::BTreeMap;

use epicycle_formula::Quantity;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::sheet::{Label, Sheet};
use crate::sorting::inserted;
use crate::{Matrix, Polynomial, Term, Variable};

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    heading: Value,
    integrals: BTreeMap<String, Series<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    omega: Vec<Rows<'a>>,
    #[serde(flatten)]
    matrices: BTreeMap<&'static str, Rows<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'a str>,
}

type Series<'a> = Vec<Summand<'a>>;
type Rows<'a> = Vec<Vec<Series<'a>>>;

#[derive(Serialize)]
struct Summand<'a> {
    order: i32,
    coefficient: [String; 2],
    factors: BTreeMap<&'a str, i32>,
}

pub(super) fn document(sheet: &Sheet) -> String {
    let names: BTreeMap<&Variable, String> =
        inserted(sheet.variables().into_iter().map(|variable| (variable, name(sheet, variable))));
    let term = |Term { monomial, coefficient }: &Term| Summand {
        order: monomial.order(),
        coefficient: [coefficient.re.to_string(), coefficient.im.to_string()],
        factors: inserted(
            monomial.factors().iter().map(|(variable, power)| (names[variable].as_str(), *power)),
        ),
    };
    let series = |series: &Polynomial| Vec::from_iter(series.terms().iter().map(term));
    let rows = |matrix: &Matrix| {
        Vec::from_iter(
            matrix.entries().chunks(matrix.dimension()).map(|row| row.iter().map(series).collect()),
        )
    };
    let integrals = sheet
        .integrals
        .in_order
        .iter()
        .map(|integral| (sheet.integrals.identifier(integral), series(integral.integrand())));
    let mut document = Document {
        heading: heading(sheet),
        integrals: inserted(integrals),
        omega: Vec::new(),
        matrices: BTreeMap::new(),
        explanation: sheet.explanation,
    };
    for (label, matrix) in &sheet.matrices {
        let key = match label {
            Label::Magnus(_) => {
                document.omega.push(rows(matrix));
                continue;
            }
            Label::Dyson(_) => "dyson",
            Label::Effective => "effective",
            Label::Hamiltonian => "hamiltonian",
            Label::Kick => "kick",
        };
        document.matrices.insert(key, rows(matrix));
    }
    serde_json::to_string(&document).expect("every key is a string")
}

fn heading(sheet: &Sheet) -> Value {
    let phases = &sheet.problem.phases;
    let weighted = |weights: &mut dyn Iterator<Item = String>| {
        let pairs = phases.frequencies.iter().zip(weights).filter(|(_, weight)| weight != "0");
        Value::from(Map::from_iter(
            pairs.map(|(frequency, weight)| (frequency.name.clone(), weight.into())),
        ))
    };
    let rates =
        phases.names.iter().cloned().zip(
            phases.rates.iter().map(|rate| weighted(&mut rate.iter().map(ToString::to_string))),
        );
    let gaps = sheet.variables().into_iter().filter_map(|variable| {
        match sheet.problem.quantity(variable)? {
            Quantity::Gap { weights, .. } => Some((
                phases.text_of(&weights),
                weighted(&mut weights.iter().map(ToString::to_string)),
            )),
            _ => None,
        }
    });
    json!({
        "form": if sheet.magnus.is_some() { "magnus" } else { "effective" },
        "magnus": sheet.magnus,
        "order": sheet.order,
        "variables": "paper",
        "slow": sheet.problem.slow_functions(),
        "frequencies": Map::from_iter(phases.frequencies.iter().map(|own| (own.name.clone(), json!(own.formula)))),
        "phases": Map::from_iter(rates),
        "gaps": Map::from_iter(gaps),
        "omitted": sheet.omission.as_ref().map(|(omission, _)| json!({"magnus": omission.magnus, "order": omission.order})),
    })
}

fn name(sheet: &Sheet, variable: &Variable) -> String {
    let (problem, time) = (sheet.problem, |at_start: bool| if at_start { "0" } else { "t" });
    let mut functions = problem
        .slow_functions()
        .iter()
        .chain(problem.phases.frequencies.iter().map(|own| &own.name));
    match (variable, problem.quantity(variable)) {
        (Variable::Integral(integral), _) => sheet.integrals.identifier(integral),
        (_, Some(Quantity::Phase(phase))) => problem.phases.names[phase].clone(),
        (_, Some(Quantity::Gap { weights, derivative, at_start })) => {
            match problem.phases.text_of(&weights) {
                sum if sum.contains(' ') => {
                    format!("({sum}){}({})", "'".repeat(derivative), time(at_start))
                }
                name => format!("{name}({})", time(at_start)),
            }
        }
        (_, Some(Quantity::Derivative { function, derivative, at_start })) => {
            format!(
                "{}{}({})",
                functions.nth(function).map_or("", String::as_str),
                "'".repeat(derivative),
                time(at_start)
            )
        }
        _ => variable.to_string(),
    }
}
