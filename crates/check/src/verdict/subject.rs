//! Recognises a statement by its left side.

use crate::meaning::{Definitions, Interpretation, Symbol};
use crate::source::Diagnostic;
use crate::syntax::{Expr, Name, Node, parse};
use crate::tex::{Function, Item, Mark, Relation, Statement};

/// A left side that can be derived.
pub(super) struct Subject {
    pub(super) left: Expr,
    pub(super) name: Name,
    pub(super) symbol: Symbol,
}

impl Subject {
    /// Fails if the left side is broken in a way that may hide a subject.
    pub(super) fn of(statement: &Statement) -> Result<Option<Self>, Diagnostic> {
        let read =
            |items: &[Item]| parse(items, statement.span).map(|parsed| Self::new(parsed.expr));
        let subject = read(&statement.left).or_else(|fault| {
            if hides(statement, |items| matches!(read(items), Ok(Some(_)))) {
                Err(fault)
            } else {
                Ok(None)
            }
        })?;
        let is_claim = statement.steps.first().is_some_and(|step| step.relation != Relation::Other);
        Ok(subject.filter(|subject| {
            is_claim && (subject.symbol != Symbol::Flow(None) || is_expansion(statement))
        }))
    }

    pub(super) fn new(left: Expr) -> Option<Self> {
        let squared = modulus_squared(&left);
        let is_entry = matches!(left.node, Node::Entry(..));
        let named =
            if is_entry { left.operands[0].unbracketed() } else { squared.unwrap_or(&left) };
        let name = named.name()?.clone();
        let symbol = Symbol::of(&name).filter(|symbol| match symbol {
            Symbol::Element(..) => squared.is_some(),
            Symbol::Magnus(_) | Symbol::Flow(_) | Symbol::Control => squared.is_none(),
            Symbol::Coefficient(..) | Symbol::Efficiency | Symbol::Perturbation { .. } => {
                left.name().is_some()
            }
            _ => false,
        })?;
        // The control vanishes at both ends by design, and the long-time limits do not hold at the start.
        let is_special = match name.time.as_deref() {
            Some("0") => !matches!(symbol, Symbol::Magnus(_) | Symbol::Coefficient(..)),
            time => time == Some("tf") && symbol == Symbol::Control,
        };
        (name.dots == 0 && !is_special).then_some(Self { left, name, symbol })
    }

    /// Whether other problems use this name too.
    pub(super) fn is_shared(&self) -> bool {
        matches!(self.symbol, Symbol::Magnus(_) | Symbol::Efficiency | Symbol::Control)
    }

    pub(super) fn time(&self) -> &str {
        self.name.time.as_deref().unwrap_or("t")
    }

    /// Whether only the fastest growing terms count.
    pub(super) fn is_long_time(&self) -> bool {
        matches!(self.symbol, Symbol::Element(..) | Symbol::Efficiency)
    }

    /// Whether it is a dynamical matrix, which is a frequency and no series.
    pub(super) fn is_frequency(&self) -> bool {
        matches!(self.symbol, Symbol::Control | Symbol::Perturbation { .. })
    }

    /// The most general interpretation in which `right` can be held against it.
    pub(super) fn interpretation(&self, right: &Expr, definitions: &Definitions) -> Interpretation {
        let is_formal = |name: &Name| {
            (name.is('ε') || name.is('I')) && definitions.find(name, right.span).is_none()
        };
        let uses_only = |allowed: fn(Symbol) -> bool| {
            let is_foreign = |name: &Name| {
                let is_known = Symbol::of(name).map_or(is_formal(name), |symbol| {
                    matches!(
                        symbol,
                        Symbol::ImaginaryUnit
                            | Symbol::Identity
                            | Symbol::Magnus(_)
                            | Symbol::Flow(_)
                    ) || allowed(symbol)
                });
                !is_known || name.dots > 0
            };
            !right.any_name(is_foreign)
                && !right.any(&|part| {
                    matches!(part.node, Node::Integral { .. } | Node::Derivative { .. })
                })
        };
        let has_entries = |part: &Expr| matches!(part.node, Node::Matrix | Node::Entry(..));
        if !matches!(self.symbol, Symbol::Flow(_)) {
            Interpretation::Series
        } else if uses_only(|_| false) && !self.left.any(&has_entries) && !right.any(&has_entries) {
            Interpretation::FreeAlgebra
        } else if uses_only(|symbol| matches!(symbol, Symbol::Coefficient(..) | Symbol::Pauli(_))) {
            Interpretation::Symbols
        } else {
            Interpretation::Series
        }
    }
}

/// Whether a left side that cannot be read starts or ends with a subject, or is past a limit.
pub(super) fn hides(statement: &Statement, is_subject: impl Fn(&[Item]) -> bool) -> bool {
    let left = &statement.left[..];
    let is_past_limit = |item: &Item| matches!(&item.mark, Mark::Fault(reason) if reason.contains("past the limit"));
    let ends =
        (2..=left.len().min(8)).flat_map(|length| [&left[..length], &left[left.len() - length..]]);
    // Only what cannot be read at all may stand before it, or it would be a part of another left side.
    let is_unread = |item: &Item| matches!(item.mark, Mark::Fault(_) | Mark::Words(_));
    let has_end = ends.enumerate().any(|(index, items)| {
        is_subject(items)
            && (index % 2 == 0 && items.len() <= 4
                || left.iter().any(is_unread) && !statement.steps.is_empty())
    });
    has_end || left.iter().any(is_past_limit)
}

/// The x of |x|².
fn modulus_squared(expr: &Expr) -> Option<&Expr> {
    let (Node::Power, [base, exponent]) = (&expr.node, &expr.operands[..]) else { return None };
    let is_square = exponent.node == Node::Number(2.into());
    (is_square && base.node == Node::Call(Function::Abs)).then(|| &base.operands[0])
}

/// Whether a statement on Φ_I expands it, rather than defines it or one of its truncations.
fn is_expansion(statement: &Statement) -> bool {
    let has = |symbols: &str| {
        let mut items = statement.steps.iter().flat_map(|step| &step.items);
        items.any(|item| item.symbol().is_some_and(|symbol| symbols.contains(symbol)))
    };
    let is_approximate = statement.steps.iter().any(|step| step.relation == Relation::Approximate);
    let is_truncated = is_approximate || has("Oεσ𝟙") || (has("…") && has("Ωf"));
    is_truncated && !has("∑Φ")
}
