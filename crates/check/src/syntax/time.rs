//! The names of times.

use std::borrow::Cow;

use crate::tex::{Item, Mark, spelling};

/// The letters that can name a time.
const TIMES: &str = "tτsx";

/// The time that `items` start with, and how many items spell it.
pub(super) fn leading_time(items: &[Item]) -> Option<(String, usize)> {
    let letter = items
        .first()?
        .symbol()
        .filter(|&c| c == '0' || TIMES.contains(c) || ('ａ'..='ｚ').contains(&c))?;
    let parts = items[1..].iter().take(4).map_while(|item| match &item.mark {
        Mark::Symbol('\'') => Some("'".to_owned()),
        Mark::Subscript(index) => spelling(index),
        Mark::Superscript(primes) => spelling(primes).filter(|s| s.chars().all(|c| c == '\'')),
        _ => None,
    });
    let parts: Vec<String> = parts.collect();
    Some((format!("{letter}{}", parts.concat()), 1 + parts.len()))
}

/// The time that `items` spell, if they hold nothing else.
pub(super) fn whole_time(items: &[Item]) -> Option<String> {
    leading_time(items).filter(|&(_, length)| length == items.len()).map(|(time, _)| time)
}

/// In ∫f(u) du, a letter that is usually a function is a time. There it is put in its wide form.
pub(super) fn with_other_times(items: &[Item]) -> Cow<'_, [Item]> {
    let is_measure = |at: &usize| {
        let has_script = matches!(
            items.get(at + 2).map(|item| &item.mark),
            Some(Mark::Subscript(_) | Mark::Superscript(_) | Mark::Symbol('/'))
        );
        items[*at].symbol() == Some('d')
            && !has_script
            && items[..*at].iter().any(|item| item.symbol() == Some('∫'))
    };
    let is_other = |letter: &char| "ruvwyz".contains(*letter);
    let measures = (0..items.len().saturating_sub(1))
        .filter(|&at| items[at + 1].symbol().is_some_and(|letter| is_other(&letter)));
    let letters: String =
        measures.take(16).filter(is_measure).filter_map(|at| items[at + 1].symbol()).collect();
    if letters.is_empty() {
        Cow::Borrowed(items)
    } else {
        Cow::Owned(widened(items, &letters, false))
    }
}

fn widened(items: &[Item], letters: &str, is_script: bool) -> Vec<Item> {
    let item = |(at, own): (usize, &Item)| {
        let (before, after) =
            (at.checked_sub(1).map(|at| &items[at].mark), items.get(at + 1).map(|item| &item.mark));
        let is_time = matches!(
            (before, after),
            (Some(Mark::Symbol('d')), _) | (Some(Mark::Open('(')), Some(Mark::Close('(')))
        ) || is_script && items.len() == 1;
        let mark = match &own.mark {
            Mark::Symbol(letter) if is_time && letters.contains(*letter) => {
                Mark::Symbol(char::from_u32(u32::from(*letter) + 0xFEE0).unwrap_or(*letter))
            }
            Mark::Fraction(above, below) => {
                Mark::Fraction(widened(above, letters, false), widened(below, letters, false))
            }
            Mark::Superscript(inner) => Mark::Superscript(widened(inner, letters, true)),
            other => other.clone(),
        };
        Item { mark, span: own.span }
    };
    items.iter().enumerate().map(item).collect()
}
