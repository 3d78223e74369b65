//! The derived formula in LaTeX, to the order and in the variables of the printed one.

use epicycle_symbolic::shared::latex;

use super::comparison::Comparison;
use super::subject::Subject;
use crate::algebra::{Atom, Monomial, Quantity, Style, Value, latex_rows, latex_terms};
use crate::meaning::{Interpretation, Mode, Orientation, Symbol};
use crate::syntax::Node;

/// `cases` holds the upper sign before the lower, or s = +1 before s = −1.
pub(super) fn corrected(subject: &Subject, cases: &[Comparison], style: Style) -> String {
    let first = &cases[0];
    let mut order =
        first.coverage.stated_order().filter(|_| first.reference.known_below().is_some());
    // Show the leading term even if the printed formula stops before it.
    order = order
        .map(|order| order.max(first.reference.monomials().next().map_or(order, Monomial::order)));
    let part = |case: &Comparison, order: Option<i32>| {
        case.reference.clone().cut_at(order.map(|order| order + 1))
    };
    if subject.is_long_time() {
        // Past the leading order, the limits depend on which mode gains.
        order = first.reference.lowest_order();
    }
    let row = |left: String, mut terms: Vec<String>| {
        terms.extend(order.map(|order| remainder(first, order + 1)));
        format!(
            "  {left} &{} {}",
            if subject.is_long_time() { "\\sim" } else { "=" },
            latex_rows(&terms)
        )
    };
    let single = |case: &Comparison| {
        row(
            left_side(subject, Some(case)),
            latex_terms(&part(case, order), None, style).unwrap_or_default(),
        )
    };
    let other =
        cases.iter().find(|case| case.reference != first.reference && !subject.is_long_time());
    let rows = match other {
        None => single(first),
        Some(other) => (subject.name.index == "±")
            .then(|| latex_terms(&part(first, order), Some(&part(other, order)), style))
            .flatten()
            .map_or_else(
                || format!("{}, \\\\\n{}", single(first), single(other)),
                |terms| row(left_side(subject, None), terms),
            ),
    };
    format!("\\begin{{align*}}\n{rows}\n\\end{{align*}}")
}

fn remainder(case: &Comparison, order: i32) -> String {
    if case.context.interpretation != Interpretation::Series {
        return format!("+ \\mathcal{{O}}\\left(\\epsilon^{{{order}}}\\right)");
    }
    let growth = case.coverage.leading_growth.map_or(0, |(_, growth)| growth);
    let remainder =
        &Value::now(Quantity::Gain, growth) * &Value::power_of(Atom::Remainder(order), 1);
    format!("+ {}", remainder.latex(Style::Paper))
}

/// The left side for one case, or else for both signs.
fn left_side(subject: &Subject, case: Option<&Comparison>) -> String {
    let tag = |n: Option<i32>| n.map(|n| format!("^{{({n})}}")).unwrap_or_default();
    let whole = match subject.symbol {
        Symbol::Coefficient(k, axis) => {
            let axis = match (axis, case.map(|case| case.context.case.upper)) {
                ('±', None) => "\\pm".into(),
                ('±', Some(true)) | ('∓', Some(false)) => "+".into(),
                ('±' | '∓', _) => "-".into(),
                _ => axis.to_string(),
            };
            format!("f_{axis}^{{({k})}}(t)")
        }
        Symbol::Magnus(k) => format!("\\Omega_{{{k}}}(t)"),
        Symbol::Flow(n) => format!("\\Phi_I{}(t)", tag(n)),
        Symbol::Element(n, modes) => {
            let [row, column] = modes.map(|mode| if mode == Mode::Gain { 'G' } else { 'L' });
            format!("\\left|\\Phi_{{{row},{column}}}{}(t)\\right|^2", tag(n))
        }
        Symbol::Efficiency => "\\eta(t)".into(),
        Symbol::Perturbation { good, orientation } => {
            let s = match orientation {
                Orientation::Arrow(s) => s,
                Orientation::Either => case.map_or(1, |case| case.context.case.orientation),
            };
            let kind = if good { "good" } else { "bad" };
            let arrow = if s > 0 { "right" } else { "left" };
            format!("V_{{\\mathrm{{{kind}}},I}}^{{\\circlearrow{arrow}}}(t)")
        }
        _ => "W_I(t)".into(),
    };
    match subject.left.node {
        Node::Entry(row, column) => latex::entry(&whole, (row, column)),
        _ => whole,
    }
}
