//! Describes how a formula differs: the difference, the suspects, the correction and the evidence.

use super::blame;
use super::comparison::Comparison;
use super::correction::corrected;
use super::subject::Subject;
use crate::algebra::{Monomial, Quantity, Style, Value};
use crate::evidence;
use crate::meaning::{Context, Evaluator, Interpretation, Orientation, Symbol};
use crate::report::{Discrepancy, Suspect};
use crate::source::Source;
use crate::syntax::{Expr, Name, Node};
use crate::tex::Function;

/// Returns the discrepancy and some notes on it. At least one of `cases` must differ.
pub(super) fn describe(
    subject: &Subject,
    right: &Expr,
    cases: &[Comparison],
    source: &Source,
) -> (Discrepancy, Vec<String>) {
    let differences = cases.iter().map(|case| (case, case.difference()));
    let failed: Vec<_> = differences.filter(|(_, difference)| !difference.is_empty()).collect();
    let (case, difference) = failed
        .iter()
        .min_by_key(|(_, difference)| difference.lowest_order())
        .expect("a case differs");
    let first_wrong_order = difference.lowest_order().filter(|_| !subject.is_frequency());
    let lowest = difference
        .filtered(|monomial| first_wrong_order.is_none_or(|order| monomial.order() == order));

    let mut notes = Vec::new();
    let suspects = if let Some(suspect) = small_remainder(right, case, difference, source) {
        vec![suspect]
    } else if let Some(diagnosis) = wrong_as_a_whole(subject, case) {
        vec![suspect(right, diagnosis, source)]
    } else {
        let (suspects, is_repaired) = blame::suspects(right, case, source);
        if is_repaired {
            notes.push("the changes to the terms at fault remove the whole difference".into());
        } else if suspects.is_empty() {
            notes.push(
                "no printed term accounts for the difference, so terms may be missing".into(),
            );
        }
        suspects
    };
    let style = style(right, case.context);
    let corrected = corrected(subject, cases, style);
    let evidence = match (subject.symbol, case.coverage.stated_order()) {
        (Symbol::Coefficient(..) | Symbol::Magnus(_) | Symbol::Flow(Some(_)), Some(order))
            if case.context.interpretation == Interpretation::Series =>
        {
            let derived = case.reference.clone().cut_at(Some(order + 1)).latex(Style::Compact);
            evidence::gather(&subject.left, right, &derived, order, case.context)
                .map_err(|why| notes.push(format!("there is no numerical evidence: {why}")))
                .ok()
        }
        _ => None,
    };
    if let (Some(evidence), Some(order)) = (&evidence, first_wrong_order)
        && evidence.printed_slope < -f64::from(order) - 0.5
    {
        notes.push(format!(
            "the terms of order {order} are too small to set the slope at these durations"
        ));
    }
    let case = case_name(case, subject, failed.len() < cases.len());
    let difference = lowest.latex(style);
    (Discrepancy { first_wrong_order, case, difference, suspects, corrected, evidence }, notes)
}

fn case_name(case: &Comparison, subject: &Subject, others_agree: bool) -> Option<String> {
    let chosen = case.context.case;
    let sign = if chosen.upper { "the upper sign" } else { "the lower sign" };
    let orientation =
        match (subject.is_long_time(), case.context.reference.gain(chosen.orientation)) {
            (true, gain) => {
                if gain > 0 {
                    "Im Λ > 0"
                } else {
                    "Im Λ < 0"
                }
            }
            _ => {
                if chosen.orientation > 0 {
                    "s = +1"
                } else {
                    "s = −1"
                }
            }
        };
    let names: Vec<_> =
        [sign, orientation].into_iter().zip(case.varies).filter(|n| n.1).map(|n| n.0).collect();
    (!names.is_empty()).then(|| names.join(" and ") + if others_agree { " only" } else { "" })
}

/// Compact if the formula is in the uₙ alone, and those mean what they do here.
fn style(right: &Expr, context: Context) -> Style {
    let first = Name { letter: 'u', index: "1".into(), ..Name::default() };
    let first = Evaluator::new(context).value(&Expr::new(Node::Name(first.into()), [], right.span));
    let is_ours =
        first.is_ok_and(|first| (&first - &Value::now(Quantity::Adiabaticity(1), 1)).is_empty());
    let uses = |letter| right.any_name(|name| name.letter == letter);
    if is_ours && uses('u') && !uses('θ') { Style::Compact } else { Style::Paper }
}

fn suspect(term: &Expr, diagnosis: String, source: &Source) -> Suspect {
    let (line, last_line) = (source.line(term.span), source.last_line(term.span));
    Suspect { line, last_line, term: source.quote(term.span), wrong_dimension: false, diagnosis }
}

/// The O(…), if its only fault is that it does not grow with the gain.
fn small_remainder(
    right: &Expr,
    case: &Comparison,
    difference: &Value,
    source: &Source,
) -> Option<Suspect> {
    let (_, growth) = case.coverage.leading_growth?;
    let remainder = case.coverage.remainders.iter().map(Monomial::order).min()?;
    let is_term = |term: &&Expr| term.any(&|part| part.node == Node::Call(Function::Order));
    let term = right
        .operands
        .iter()
        .find(is_term)
        .filter(|_| difference.lowest_order() >= Some(remainder))?;
    let factor = Value::now(Quantity::Gain, growth).latex(Style::Paper);
    Some(suspect(
        term,
        format!("the leading term is right, but this remainder lacks the factor {factor}"),
        source,
    ))
}

/// How a V_I is wrong, if it is a multiple of the true one for this or for the other orientation.
fn wrong_as_a_whole(subject: &Subject, case: &Comparison) -> Option<String> {
    let Symbol::Perturbation { good, orientation } = subject.symbol else { return None };
    if let Some(factor) = case.reference.ratio_to(&case.printed) {
        return Some(format!("it lacks the factor {}", factor.latex(Style::Paper)));
    }
    let (reference, Orientation::Arrow(s)) = (case.context.reference, orientation) else {
        return None;
    };
    let factor = case.printed.ratio_to(&reference.perturbation(good, reference.gain(-s)))?;
    Some(format!(
        "it is {} times the formula for the opposite orientation",
        factor.latex(Style::Paper)
    ))
}
