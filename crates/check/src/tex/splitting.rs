//! Cuts a display into statements, and groups them under their labels.

use std::ops::Range;

use super::display::Display;
use super::item::{Item, Mark};
use super::layout::lay_out;
use super::statement::{Group, Statement, is_operator, is_punctuation, relation};

type Recogniser<'a> = &'a dyn Fn(&[Item]) -> bool;

pub(super) fn groups(display: &Display, is_left_side: Recogniser) -> Vec<Group> {
    let items = lay_out(display.tokens);
    let fault =
        (!display.closed).then(|| display.opening.diagnostic("this formula is never closed"));
    let group = |rows: &[Item], span, statements| Group {
        labels: labels(rows),
        span,
        inline: display.inline,
        statements,
    };
    let found =
        |range: Range<usize>| Some((range.clone(), Statement::new(&items[range], fault.clone())?));
    let (ranges, mut statements): (Vec<_>, Vec<_>) =
        ranges(&items, is_left_side).into_iter().filter_map(found).unzip();
    Statement::share_conditions(&mut statements);
    let statements = ranges.into_iter().zip(statements);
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

fn ranges(items: &[Item], is_left_side: Recogniser) -> Vec<Range<usize>> {
    let relations: Vec<usize> =
        (0..items.len()).filter(|&i| relation(&items[i]).is_some()).collect();
    let cuts = relations.windows(2).filter_map(|pair| {
        let start = pair[0] + 1;
        Some(start + new_left_side(&items[start..pair[1]], is_left_side)?)
    });
    let bounds: Vec<usize> = [0].into_iter().chain(cuts).chain([items.len()]).collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Where, between two relations, one statement ends and the left side of another begins.
fn new_left_side(items: &[Item], is_left_side: Recogniser) -> Option<usize> {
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
        // A condition in brackets, after a wide space.
        if depth == -1
            && items[cut].mark == Mark::Open('(')
            && separator.mark == Mark::Gap
            && !items[..cut].iter().rfind(|item| !item.is_layout()).is_none_or(is_operator)
        {
            return Some(cut);
        }
        if depth != 0 || !separates || is_decimal || items[cut].is_layout() {
            continue;
        }
        let earlier = items[..cut].iter().rposition(|item| !item.is_layout())?;
        let punctuated = is_punctuation(&items[earlier]);
        let continues = is_operator(&items[earlier]) || is_operator(&items[cut]);
        if punctuated || !continues && (!relation_starts_row || is_left_side(&items[cut..end])) {
            return Some(cut);
        }
        if items[earlier..cut].iter().any(|item| item.mark == Mark::RowBreak) {
            return None;
        }
    }
    None
}
