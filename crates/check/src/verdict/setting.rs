//! What the rest of a document says about the paper's names: that it speaks of them at all, that it means
//! something else by one, or that it assumes more than the paper does.

use std::cell::Cell;

use crate::limits;
use crate::meaning::{Case, Context, Evaluator, Symbol};
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node, parse};
use crate::tex::{Accent, Item, Mark, Relation, Statement, spelling, symbols};

/// Whether a statement holds a name that hardly any other problem has.
pub(super) fn shows_problem(statement: &Statement) -> bool {
    let mut sides =
        [&statement.left].into_iter().chain(statement.steps.iter().map(|step| &step.items));
    sides.any(|side| has_sign(side))
}

fn has_sign(items: &[Item]) -> bool {
    items.iter().enumerate().any(|(at, item)| {
        let next = || {
            items[at + 1..]
                .iter()
                .take(2)
                .filter_map(|item| spelling(std::slice::from_ref(item)))
                .collect::<String>()
        };
        match &item.mark {
            Mark::Symbol('f') => {
                ["_z^(", "_+^(", "_-^(", "_±^(", "_∓^("].iter().any(|form| next().starts_with(form))
                    || next().starts_with("^(") && next().contains('_')
            }
            Mark::Symbol('Φ') => {
                next().contains("_I") || next().contains("_G") || next().contains("_L")
            }
            Mark::Symbol('D') => next().starts_with("_I"),
            Mark::Symbol('Γ') => next().starts_with("t_f"),
            Mark::Accent(Accent::Dots(_), inner) if symbols(inner) == ['θ'] => {
                symbols(items).contains(&'λ')
            }
            Mark::Matrix(rows) => rows.iter().flatten().any(|entry| has_sign(entry)),
            Mark::Fraction(above, below) => has_sign(&[&above[..], below].concat()),
            Mark::Accent(_, inner) | Mark::Superscript(inner) => {
                has_sign(inner) || symbols(inner).windows(2).any(|pair| pair == ['i', 'Λ'])
            }
            _ => false,
        }
    })
}

/// The symbol that `statement` defines otherwise than the paper, with the reason.
pub(super) fn conflict(statement: &Statement, context: Context) -> Option<(Symbol, Diagnostic)> {
    let step = statement
        .steps
        .first()
        .filter(|step| step.relation == Relation::Equal && statement.condition.is_none())?;
    let left = parse(&statement.left, statement.span).ok()?.expr;
    let name = left
        .name()
        .filter(|name| name.dots == 0 && !matches!(name.time.as_deref(), Some("0" | "tf")))?;
    let symbol = Symbol::of(name).filter(|symbol| {
        matches!(symbol, Symbol::Slow('Λ', 0) | Symbol::Pauli(_) | Symbol::Generator)
    })?;
    let is_ours = |upper: bool| {
        let (work, right) = (Cell::new(limits::WORK), parse(&step.items, step.span).ok()?.expr);
        let mut evaluator = Evaluator::new(Context {
            time: name.time.as_deref().unwrap_or("t"),
            work: &work,
            case: Case { upper, orientation: 1 },
            place: statement.span,
            ..context
        });
        Some((&evaluator.value(&left).ok()? - &evaluator.value(&right).ok()?).is_empty())
    };
    let reason = match (symbol, is_ours(true).zip(is_ours(false))) {
        (_, Some((true, true))) | (Symbol::Pauli(_) | Symbol::Generator, None) => return None,
        (Symbol::Slow(..), _) => {
            "formulas can be read only with the paper's Λ, which is ∫λ dt".to_owned()
        }
        _ => format!("formulas can be read only with the paper's {name}, and this is another"),
    };
    Some((symbol, step.span.diagnostic(reason)))
}

/// The place of `statement`, if it ties θ̇, λ or u down, as “λ̇ = 0” or “u(t_f) = −u(0)” does.
pub(super) fn assumption(statement: &Statement) -> Option<Span> {
    let step = statement.steps.first().filter(|step| step.relation == Relation::Equal)?;
    let left = parse(&statement.left, statement.span).ok()?.expr;
    let name = left.name().filter(|name| {
        name.accent.is_none()
            && (name.letter == 'u' || "θλ".contains(name.letter) && name.index.is_empty())
    })?;
    let is_fixed =
        |name: &Name| name.is_constant() || matches!(name.time.as_deref(), Some("0" | "tf"));
    let is_tied = match (parse(&step.items, step.span), &step.items[..]) {
        (_, [Item { mark: Mark::Words(words), .. }]) => words.starts_with("const"),
        (Ok(right), _) if name.dots > 0 || name.letter == 'u' && name.time.is_some() => {
            is_constant(&right.expr, is_fixed)
        }
        // λ = 0 names the exceptional point, where no series holds.
        (Ok(right), _) => {
            name.letter == 'λ'
                && name.time.as_deref().is_none_or(|time| time == "t")
                && (right.expr.name().is_some_and(is_fixed)
                    || matches!(&right.expr.node, Node::Number(rate) if !rate.is_zero()))
        }
        _ => false,
    };
    is_tied.then_some(statement.span)
}

fn is_constant(expr: &Expr, is_fixed: impl Fn(&Name) -> bool) -> bool {
    !expr.any_name(|name| !is_fixed(name))
        && !expr.any(&|part| matches!(part.node, Node::Integral { .. }))
}
