//! The parser's position in the items, and what it has met so far.

use super::expr::Expr;
use super::time::with_other_times;
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::tex::{Item, Mark};

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

/// An expression, with what had to be assumed to read it.
pub(crate) struct Parsed {
    pub(crate) expr: Expr,
    /// Spellings that were read in their evident sense.
    pub(crate) notes: Vec<Diagnostic>,
    /// A misprint that was passed over. The formula may be refuted in spite of it, but not confirmed.
    pub(crate) typo: Option<Diagnostic>,
    /// The other readings, each with the doubt that it settles otherwise and its place.
    pub(crate) alternatives: Vec<(Doubt, Span, Parsed)>,
}

/// Where print has two readings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// Whether an integral reaches over last factors that name no time.
    Integral,
    /// How many factors a slash divides by.
    Slash,
    /// Whether a bar evaluates a whole product, or its last factor.
    Bar,
}

/// Parses all of `items`. If there are none, the fault is placed at `place`.
pub(crate) fn parse(items: &[Item], place: Span) -> Result<Parsed> {
    let items = &*with_other_times(items);
    let read = |unusual: Option<Doubt>| {
        let mut parser = Parser { last: place, unusual, ..Parser::default() };
        let expr = parser.inside(items, place, Parser::sum)?;
        Ok((
            Parsed { expr, notes: parser.notes, typo: parser.typo, alternatives: Vec::new() },
            parser.doubts,
        ))
    };
    let (usual, doubts) = read(None)?;
    let alternatives = doubts
        .into_iter()
        .filter_map(|(doubt, span)| Some((doubt, span, read(Some(doubt)).ok()?.0)));
    Ok(Parsed { alternatives: alternatives.collect(), ..usual })
}

#[derive(Default)]
pub(super) struct Parser<'a> {
    pub(super) rest: &'a [Item],
    /// The place of the item that was taken last.
    pub(super) last: Span,
    pub(super) notes: Vec<Diagnostic>,
    pub(super) typo: Option<Diagnostic>,
    /// The first place of each kind of doubt, and the kind that gets its other reading.
    doubts: Vec<(Doubt, Span)>,
    unusual: Option<Doubt>,
    /// The size of the finite sums so far.
    pub(super) written_out: usize,
    depth: usize,
    /// Whether a plain bar closes a modulus, rather than opens one.
    pub(super) in_modulus: bool,
}

impl<'a> Parser<'a> {
    /// Notes a doubt, and tells whether to take the less usual reading.
    pub(super) fn takes_other_reading(&mut self, doubt: Doubt, span: Span) -> bool {
        if self.doubts.iter().all(|(own, _)| *own != doubt) {
            self.doubts.push((doubt, span));
        }
        self.unusual == Some(doubt)
    }

    pub(super) fn unexpected<T>(&self) -> Result<T> {
        self.here().fault(match self.mark() {
            None => "something is missing here".into(),
            Some(Mark::Fault(reason)) => reason.clone(),
            Some(Mark::Close(_)) => "this bracket closes nothing, or comes too early".into(),
            Some(Mark::Symbol(c)) => format!("“{}” is not expected here", c.escape_debug()),
            Some(Mark::Words(words)) => format!("the text “{words}” cannot be read as mathematics"),
            Some(Mark::Matrix(_)) => "a matrix must be square".into(),
            Some(Mark::Subscript(_) | Mark::Superscript(_)) => {
                "this script belongs to nothing".into()
            }
            Some(_) => "this is not expected here".into(),
        })
    }

    /// Reads all of `items`, which are a part of the item at `place`.
    pub(super) fn inside<T>(
        &mut self,
        items: &'a [Item],
        place: Span,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = (self.rest, self.last, self.in_modulus);
        (self.rest, self.last, self.in_modulus) = (items, place, false);
        let result = read(self)?;
        if !self.rest.is_empty() {
            return self.unexpected();
        }
        (self.rest, self.last, self.in_modulus) = outer;
        Ok(result)
    }

    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.depth > limits::NESTING {
            let limit = limits::NESTING;
            return self.here().fault(format!("the formula nests past the limit of {limit}"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub(super) fn mark(&self) -> Option<&'a Mark> {
        self.rest.first().map(|item| &item.mark)
    }

    pub(super) fn symbol(&self) -> Option<char> {
        self.rest.first()?.symbol()
    }

    pub(super) fn here(&self) -> Span {
        self.rest.first().map_or(self.last, |item| item.span)
    }

    pub(super) fn take(&mut self) {
        self.skip(1);
    }

    pub(super) fn skip(&mut self, count: usize) {
        let (taken, rest) = self.rest.split_at(count);
        self.last = taken.last().map_or(self.last, |item| item.span);
        self.rest = rest;
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        let found = self.symbol() == Some(symbol);
        self.skip(usize::from(found));
        found
    }

    pub(super) fn subscript(&mut self) -> Option<&'a [Item]> {
        let Mark::Subscript(items) = self.mark()? else { return None };
        self.take();
        Some(items)
    }

    pub(super) fn superscript(&mut self) -> Option<&'a [Item]> {
        let Mark::Superscript(items) = self.mark()? else { return None };
        self.take();
        Some(items)
    }
}
