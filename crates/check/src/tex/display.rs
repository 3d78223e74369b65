//! Finds the stretches of a document that are set as mathematics.

use super::token::{Kind, Token, text_of};
use crate::limits;
use crate::source::{Diagnostic, Span};

/// The environments that display mathematics, each with its number of arguments.
const ENVIRONMENTS: [(&str, usize); 13] = [
    ("equation", 0),
    ("align", 0),
    ("gather", 0),
    ("multline", 0),
    ("eqnarray", 0),
    ("flalign", 0),
    ("displaymath", 0),
    ("dmath", 0),
    ("numcases", 0),
    ("subnumcases", 0),
    ("alignat", 1),
    ("IEEEeqnarray", 1),
    ("empheq", 1),
];

/// One stretch of mathematics.
pub(super) struct Display<'t, 'a> {
    pub(super) tokens: &'t [Token<'a>],
    /// The place of the delimiter that opens it.
    pub(super) opening: Span,
    pub(super) inline: bool,
    pub(super) closed: bool,
}

#[derive(PartialEq)]
enum Delimiter {
    Begin(String),
    End(String),
    Dollars,
    Dollar,
    Paragraph,
}

/// Returns the displays, and warnings about what is not read.
pub(super) fn find<'t, 'a>(tokens: &'t [Token<'a>]) -> (Vec<Display<'t, 'a>>, Vec<Diagnostic>) {
    let (mut displays, mut warnings) = (Vec::new(), Vec::new());
    let mut is_document = false;
    let mut rest = tokens;
    while let [first, after @ ..] = rest {
        match first.kind {
            Kind::Runaway => warnings.push(first.span.diagnostic(runaway())),
            Kind::Command(name) if super::include::COMMANDS.contains(&name) => {
                warnings.push(first.span.diagnostic("the file that is included here is not read: it is not in the document's folder"));
            }
            Kind::Command("begin" | "end") if braced(after).0 == "document" => {
                is_document = true;
                if first.kind == Kind::Command("end") {
                    break;
                }
            }
            _ => {}
        }
        rest = match delimiter(rest) {
            Some((Delimiter::End(_) | Delimiter::Paragraph, _)) | None => after,
            Some((opener, body)) => {
                let (display, after) = enclosed(opener, first.span, body);
                displays.push(display);
                after
            }
        };
    }
    if let ([first, ..], true) = (tokens, displays.is_empty() && !is_document) {
        displays.push(Display { tokens, opening: first.span, inline: false, closed: true });
    }
    (displays, warnings)
}

pub(super) fn runaway() -> String {
    let limit = limits::MACRO_DEPTH;
    format!("this macro is recursive: its calls nest past the limit of {limit}")
}

/// The display whose body starts at `body`, and the tokens after it.
fn enclosed<'t, 'a>(
    opener: Delimiter,
    opening: Span,
    body: &'t [Token<'a>],
) -> (Display<'t, 'a>, &'t [Token<'a>]) {
    let inline = opener == Delimiter::Dollar || opener == Delimiter::Begin("(".into());
    let closer = match opener {
        Delimiter::Begin(name) => Delimiter::End(name),
        dollars => dollars,
    };
    let display = |end, closed| Display { tokens: &body[..end], opening, inline, closed };
    for end in 0..body.len() {
        if closer == Delimiter::Dollar && body[end].kind == Kind::Char('$') {
            return (display(end, true), &body[end + 1..]);
        }
        match delimiter(&body[end..]) {
            Some((found, after)) if found == closer => return (display(end, true), after),
            Some((Delimiter::Begin(name) | Delimiter::End(name), _)) if name != "(" => {
                return (display(end, false), &body[end..]);
            }
            Some((Delimiter::Paragraph, after)) if inline => return (display(end, false), after),
            _ => {}
        }
    }
    (display(body.len(), false), &[])
}

/// The delimiter of mathematics at the start of `tokens`, and the tokens after it.
fn delimiter<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(Delimiter, &'t [Token<'a>])> {
    let (first, after) = tokens.split_first()?;
    let found = match first.kind {
        Kind::Char('$') if after.first().is_some_and(|next| next.kind == first.kind) => {
            return Some((Delimiter::Dollars, &after[1..]));
        }
        Kind::Char('$') => Delimiter::Dollar,
        Kind::Command("par") => Delimiter::Paragraph,
        Kind::Command(name @ ("[" | "(")) => Delimiter::Begin(name.into()),
        Kind::Command("]") => Delimiter::End("[".into()),
        Kind::Command(")") => Delimiter::End("(".into()),
        Kind::Command(side @ ("begin" | "end")) => {
            let (name, after) = braced(after);
            let is_named = |(known, _): &(&str, usize)| *known == name.trim_end_matches('*');
            let (_, arguments) = ENVIRONMENTS.into_iter().find(is_named)?;
            return Some(match side {
                "begin" if arguments > 0 => (Delimiter::Begin(name), braced(after).1),
                "begin" => (Delimiter::Begin(name), after),
                _ => (Delimiter::End(name), after),
            });
        }
        _ => return None,
    };
    Some((found, after))
}

/// The text in the next pair of braces, if that is near, and the tokens after it.
fn braced<'t, 'a>(tokens: &'t [Token<'a>]) -> (String, &'t [Token<'a>]) {
    let near = |kind| tokens.iter().take(80).position(|token| token.kind == kind);
    match (near(Kind::Open), near(Kind::Close)) {
        (Some(open), Some(close)) if open < close => {
            (text_of(&tokens[open..close]), &tokens[close + 1..])
        }
        _ => (String::new(), tokens),
    }
}
