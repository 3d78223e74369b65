//! A chain of relations, and what stands around it.

use super::item::{Item, Mark};
use super::layout::visible;
use super::start::from_zero;
use super::words;
use crate::source::{Diagnostic, Span};

/// The statements that get one verdict together.
pub(crate) struct Group {
    /// A chain may have a label on each of its rows.
    pub(crate) labels: Vec<String>,
    pub(crate) span: Span,
    pub(crate) inline: bool,
    pub(crate) statements: Vec<Statement>,
}

/// A chain such as a = b ≈ c.
pub(crate) struct Statement {
    pub(crate) left: Vec<Item>,
    pub(crate) steps: Vec<Step>,
    pub(crate) span: Span,
    /// What is wrong with the display around it.
    pub(crate) fault: Option<Diagnostic>,
    /// Under which its display states it.
    pub(crate) condition: Option<Condition>,
    /// Whether the text after it makes a condition of the next statement.
    opens_condition: bool,
    is_bracketed: bool,
}

/// Something like “for s = 1” in a display.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Condition {
    pub(crate) span: Span,
    /// Whether it only fixes the time.
    pub(crate) is_time: bool,
}

pub(crate) struct Step {
    pub(crate) relation: Relation,
    /// The place of the relation.
    pub(crate) span: Span,
    pub(crate) items: Vec<Item>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Approximate,
    Proportional,
    /// An inequality, a limit or a membership.
    Other,
}

impl Statement {
    pub(super) fn new(items: &[Item], mut fault: Option<Diagnostic>) -> Option<Self> {
        let (mut kept, mut starts_row) = (Vec::<Item>::new(), true);
        for item in items {
            let repeats = starts_row
                && kept
                    .iter()
                    .rfind(|own| !own.is_layout())
                    .is_some_and(|last| last.mark == item.mark);
            starts_row = item.mark == Mark::RowBreak || starts_row && item.is_layout();
            match item.symbol() {
                // A sign that ends one row may be repeated at the start of the next.
                Some('*' | '=') if repeats => {}
                Some('-' | '±' | '∓') if repeats => {
                    fault =
                        Some(item.span.diagnostic("this sign may repeat or negate the one before"))
                }
                _ => kept.push(item.clone()),
            }
        }
        let (mut shown, mut opens_condition) = (visible(kept), false);
        // A text after a sign, such as “c.c.”, is a term and no remark.
        while let [.., before, last] = &shown[..]
            && is_harmless(last)
            && !is_operator(before)
        {
            opens_condition |=
                matches!(&last.mark, Mark::Words(text) if words::opens_condition(text));
            shown.pop();
        }
        let first = shown.iter().position(|item| relation(item).is_some()).unwrap_or(0);
        let count = |mark: Mark| shown[..first].iter().filter(|item| item.mark == mark).count();
        let is_unclosed = |open: char| count(Mark::Open(open)) > count(Mark::Close(open));
        let is_lead = |item: &&Item| {
            is_harmless(item)
                || matches!(item.mark, Mark::Open(open @ ('{' | '(')) if is_unclosed(open))
        };
        let lead = shown[..first].iter().take_while(is_lead).count();
        let is_bracketed = shown[..lead].iter().any(|item| item.mark == Mark::Open('('));
        shown.drain(..lead);
        if is_bracketed && shown.pop_if(|last| last.mark == Mark::Close('(')).is_none() {
            fault = shown
                .first()
                .map(|first| first.span.diagnostic("a bracket before this is never closed"));
        }
        let span = shown.first()?.span.to(shown.last()?.span);
        let mut statement = Self {
            left: Vec::new(),
            steps: Vec::new(),
            span,
            fault,
            condition: None,
            opens_condition,
            is_bracketed,
        };
        for item in from_zero(shown) {
            let (is_right, side) = match statement.steps.last_mut() {
                Some(step) => (true, &mut step.items),
                None => (false, &mut statement.left),
            };
            match relation(&item) {
                Some(relation) => {
                    side.pop_if(|colon| colon.symbol() == Some(':'));
                    statement.steps.push(Step { relation, span: item.span, items: Vec::new() });
                }
                None if is_right && side.is_empty() && item.symbol() == Some(':') => {}
                None => side.push(item),
            }
        }
        Some(statement)
    }

    /// Marks all statements of a display if one of them is a condition.
    pub(super) fn share_conditions(statements: &mut [Self]) {
        let condition = |(index, own): (usize, &Self)| {
            let is_announced =
                index > 0 && (statements[index - 1].opens_condition || own.is_bracketed);
            let (left, step) = (super::spelling(&own.left).unwrap_or_default(), own.steps.first()?);
            let is_start = super::spelling(&step.items).is_some_and(|right| right == "0")
                && own.steps.len() == 1;
            let is_time = left == "t" && (step.relation == Relation::Equal || is_start);
            // An inequality or a limit speaks of where the series holds.
            let is_condition =
                is_time || (is_announced || left == "s") && step.relation == Relation::Equal;
            is_condition.then_some(Condition { span: own.span, is_time })
        };
        let found = statements
            .iter()
            .enumerate()
            .filter_map(condition)
            .min_by_key(|condition| condition.is_time);
        statements.iter_mut().for_each(|statement| statement.condition = found);
    }
}

pub(super) fn relation(item: &Item) -> Option<Relation> {
    Some(match item.symbol()? {
        '=' => Relation::Equal,
        '≈' => Relation::Approximate,
        '∝' => Relation::Proportional,
        '<' | '>' | '→' | '≠' | '∈' => Relation::Other,
        _ => return None,
    })
}

pub(super) fn is_operator(item: &Item) -> bool {
    matches!(item.symbol(), Some('+' | '-' | '±' | '∓' | '*' | '/'))
}

pub(super) fn is_punctuation(item: &Item) -> bool {
    matches!(item.mark, Mark::Symbol(',' | '.' | ';' | '⇒') | Mark::Words(_))
}

fn is_harmless(item: &Item) -> bool {
    if let Mark::Words(text) = &item.mark { words::is_harmless(text) } else { is_punctuation(item) }
}
