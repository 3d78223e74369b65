//! The verdicts that documents get.

mod documents;
mod edits;
mod hostile;
mod identities;
mod own_problem;
mod paper;
mod restyled;
mod round_trip;
mod spellings;
mod unguessed;

use epicycle_check::{Checker, Discrepancy, Equation, Obstacle, Verdict, check};
use epicycle_derivations::PAPER_FORMULAS;

/// The equation of `document` with the greatest verdict.
#[track_caller]
fn worst(document: &str) -> Equation {
    let equations = check(document).unwrap().equations;
    equations.into_iter().max_by_key(|equation| equation.verdict).unwrap()
}

#[track_caller]
fn assert_verdict(document: &str, expected: Verdict) {
    let equation = worst(document);
    assert_eq!(equation.verdict, expected, "{document}\n{equation:#?}");
}

#[track_caller]
fn discrepancy(document: &str) -> Discrepancy {
    worst(document).findings.into_iter().find_map(|finding| finding.discrepancy).expect(document)
}

#[track_caller]
fn obstacle(document: &str) -> Obstacle {
    let equation = worst(document);
    assert_eq!(equation.verdict, Verdict::Unread, "{document:.200}");
    equation.findings.into_iter().find_map(|finding| finding.obstacle).unwrap()
}

/// The built-in macros, one to a line or more, and the body of the built-in equation `label`.
fn paper_formula(label: &str) -> (String, &'static str) {
    let blocks = || PAPER_FORMULAS.split("\n\n");
    let macros: Vec<_> = blocks().filter(|block| block.contains(r"\newcommand")).collect();
    let block = blocks().find(|block| block.contains(&format!("{{{label}}}"))).unwrap();
    (macros.join("\n") + "\n", &block[block.find(r"\begin").unwrap()..])
}

fn paper_document(label: &str) -> String {
    let (macros, body) = paper_formula(label);
    macros + body
}
