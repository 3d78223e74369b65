//! Cuts a display into statements, and groups them under their labels.

use std::ops::Range;

use super::display::Display;
use super::item::{Item, Mark};
use super::layout::lay_out;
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

pub(super) fn groups(display: &Display) -> Vec<Group> {
    let items = lay_out(display.tokens);
    let fault =
        (!display.closed).then(|| display.opening.diagnostic("this formula is never closed"));
    let group = |rows: &[Item], span, statements| Group {
        labels: labels(rows),
        span,
        inline: display.inline,
        statements,
    };
    let statements = ranges(&items)
        .into_iter()
        .filter_map(|range| Some((range.clone(), Statement::new(&items[range], fault.clone())?)));
    if labels(&items).len() < 2 {
        let span = items.last().map_or(display.opening, |last| display.opening.to(last.span));
        let statements = statements.map(|(_, statement)| statement).collect();
        return vec![group(&items, span, statements)];
    }
    // Each label names its rows. Statements that share a row share its label.
    let mut groups: Vec<Group> = Vec::new();
    let mut rows = 0..0;
    for (range, statement) in statements {
        let first = range.start + items[range.clone()].iter().take_while(|i| i.is_layout()).count();
        if let Some(shared) = groups.last_mut().filter(|_| rows.contains(&first)) {
            shared.span = shared.span.to(statement.span);
            shared.statements.push(statement);
            continue;
        }
        let last = range.end - items[range].iter().rev().take_while(|i| i.is_layout()).count();
        let is_break = |item: &Item| item.mark == Mark::RowBreak;
        rows = items[..first].iter().rposition(is_break).map_or(0, |found| found + 1)
            ..items[last..].iter().position(is_break).map_or(items.len(), |found| last + found);
        groups.push(group(&items[rows.clone()], statement.span, vec![statement]));
    }
    groups
}

fn labels(items: &[Item]) -> Vec<String> {
    let label = |item: &Item| match &item.mark {
        Mark::Label(label) => Some(label.clone()),
        _ => None,
    };
    items.iter().filter_map(label).collect()
}

impl Statement {
    fn new(items: &[Item], mut fault: Option<Diagnostic>) -> Option<Self> {
        let mut shown: Vec<Item> = Vec::new();
        let mut row_start = 0;
        for item in items {
            let repeats =
                row_start == shown.len() && shown.last().is_some_and(|l| l.mark == item.mark);
            match item.symbol() {
                // A sign that ends one row may be repeated at the start of the next.
                Some('*' | '=') if repeats => {}
                Some('-' | '±' | '∓') if repeats => {
                    fault =
                        Some(item.span.diagnostic("this sign may repeat or negate the one before"));
                }
                _ if item.mark == Mark::RowBreak => row_start = shown.len(),
                _ if item.is_layout() => {}
                _ => shown.push(item.clone()),
            }
        }
        // A text after a sign, such as “c.c.”, is a term and no remark.
        while matches!(&shown[..], [.., before, last] if is_punctuation(last) && !is_operator(before))
        {
            shown.pop();
        }
        let span = shown.first()?.span.to(shown.last()?.span);
        let mut statement = Self { left: Vec::new(), steps: Vec::new(), span, fault };
        for item in shown {
            let side =
                statement.steps.last_mut().map_or(&mut statement.left, |step| &mut step.items);
            match relation(&item) {
                Some(relation) => {
                    side.pop_if(|colon| colon.symbol() == Some(':'));
                    statement.steps.push(Step { relation, span: item.span, items: Vec::new() });
                }
                None => side.push(item),
            }
        }
        Some(statement)
    }
}

fn ranges(items: &[Item]) -> Vec<Range<usize>> {
    let relations: Vec<usize> =
        (0..items.len()).filter(|&i| relation(&items[i]).is_some()).collect();
    let cuts = relations.windows(2).filter_map(|pair| {
        let start = pair[0] + 1;
        Some(start + new_left_side(&items[start..pair[1]])?)
    });
    let bounds: Vec<usize> = [0].into_iter().chain(cuts).chain([items.len()]).collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Where, between two relations, one statement ends and the left side of another begins.
fn new_left_side(items: &[Item]) -> Option<usize> {
    let end = items.iter().rposition(|item| !item.is_layout())? + 1;
    let relation_starts_row = items[end..].iter().any(|item| item.mark == Mark::RowBreak);
    let mut depth = 0;
    for cut in (1..end).rev() {
        match items[cut].mark {
            Mark::Close(_) => depth += 1,
            Mark::Open(_) => depth -= 1,
            _ => {}
        }
        let separator = &items[cut - 1];
        let separates = separator.is_layout() || is_punctuation(separator);
        let is_decimal =
            separator.symbol() == Some('.') && items[cut].symbol().is_some_and(char::is_numeric);
        if depth != 0 || !separates || is_decimal || items[cut].is_layout() {
            continue;
        }
        let earlier = items[..cut].iter().rposition(|item| !item.is_layout())?;
        let punctuated = is_punctuation(&items[earlier]);
        let continues = is_operator(&items[earlier]) || is_operator(&items[cut]);
        if punctuated || !(continues || relation_starts_row) {
            return Some(cut);
        }
        if items[earlier..cut].iter().any(|item| item.mark == Mark::RowBreak) {
            return None;
        }
    }
    None
}

fn relation(item: &Item) -> Option<Relation> {
    Some(match item.symbol()? {
        '=' => Relation::Equal,
        '≈' => Relation::Approximate,
        '∝' => Relation::Proportional,
        '<' | '>' | '→' | '≠' | '∈' => Relation::Other,
        _ => return None,
    })
}

fn is_operator(item: &Item) -> bool {
    matches!(item.symbol(), Some('+' | '-' | '±' | '∓' | '*' | '/'))
}

fn is_punctuation(item: &Item) -> bool {
    matches!(item.mark, Mark::Symbol(',' | '.' | ';') | Mark::Words(_))
}
