//! TeX's tokens. Comments and verbatim text yield none.

use crate::source::Span;

/// Environments whose bodies hold no mathematics to check, and may hold anything else.
const IGNORED: [&str; 7] =
    ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "thebibliography"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Char(char),
    /// A control sequence, without its backslash.
    Command(&'a str),
    Open,
    Close,
    Space,
    /// Stands for the call of a macro that never stops expanding.
    Runaway,
    /// A command whose definition cannot be read, or depends on a test that is not carried out.
    Doubt(&'a str),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) span: Span,
    /// How many macro calls, one inside the other, produced this token.
    pub(super) depth: u8,
}

pub(super) fn tokenize(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    let mut at_is_letter = false;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (kind, length) = match first {
            '%' => (None, rest.find('\n').unwrap_or(rest.len())),
            '{' => (Some(Kind::Open), 1),
            '}' => (Some(Kind::Close), 1),
            '\\' => command(rest, at_is_letter),
            _ if first.is_whitespace() => {
                let blank = &rest[..rest.len() - rest.trim_start().len()];
                let paragraph = blank.matches('\n').nth(1).is_some();
                (Some(if paragraph { Kind::Command("par") } else { Kind::Space }), blank.len())
            }
            _ => (Some(Kind::Char(first)), first.len_utf8()),
        };
        match kind {
            Some(Kind::Command("makeatletter")) => at_is_letter = true,
            Some(Kind::Command("makeatother")) => at_is_letter = false,
            Some(kind) => {
                let span = Span { start: start as u32, end: (start + length) as u32 };
                tokens.push(Token { kind, span, depth: 0 });
            }
            None => {}
        }
        start += length;
    }
    tokens
}

/// The command at the start of `text` and its length, or the length of the text that it hides.
fn command(text: &str, at_is_letter: bool) -> (Option<Kind<'_>>, usize) {
    let is_letter = |c: char| c.is_ascii_alphabetic() || (at_is_letter && c == '@');
    let body = &text[1..];
    let letters = body.len() - body.trim_start_matches(is_letter).len();
    let length = if letters > 0 { letters } else { body.chars().next().map_or(0, char::len_utf8) };
    let (name, after) = body.split_at(length);
    let hidden = match name {
        "verb" => Some(inline_verbatim(after)),
        "begin" => ignored_environment(after),
        _ => None,
    };
    match hidden {
        Some(hidden) => (None, 1 + length + hidden),
        None if name.trim().is_empty() => (Some(Kind::Space), 1 + length),
        None => (Some(Kind::Command(name)), 1 + length),
    }
}

fn inline_verbatim(text: &str) -> usize {
    let mut characters = text.strip_prefix('*').unwrap_or(text).chars();
    let fence = characters.next();
    characters.find(|&c| Some(c) == fence || c == '\n');
    text.len() - characters.as_str().len()
}

fn ignored_environment(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('{')?;
    let is_named = |name: &&str| inside.strip_prefix(name).is_some_and(|s| s.starts_with('}'));
    let end = format!("\\end{{{}}}", IGNORED.into_iter().find(is_named)?);
    Some(text.find(&end).map_or(text.len(), |offset| offset + end.len()))
}

/// Tokens as plain text, for labels and the names of environments.
pub(super) fn text_of(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        match token.kind {
            Kind::Char(c) if !c.is_control() => text.push(c),
            Kind::Command(name) => text.extend(["\\", name]),
            Kind::Doubt(name) => text.extend(["\\", name]),
            Kind::Space => text.push(' '),
            _ => {}
        }
    }
    text.trim().to_owned()
}
