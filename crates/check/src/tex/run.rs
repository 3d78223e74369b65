//! A position in the tokens of a formula, and the ways to take an argument from there.

use super::item::Mark;
use super::token::{Kind, Token, text_of};
use crate::source::Span;

/// For each open brace, where it closes.
pub(super) fn partners(tokens: &[Token]) -> Vec<Option<usize>> {
    let mut partners = vec![None; tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open => open.push(index),
            Kind::Close => open.pop().into_iter().for_each(|start| partners[start] = Some(index)),
            _ => {}
        }
    }
    partners
}

/// The tokens from `next` to `end`, inside `depth` pairs of braces.
#[derive(Clone, Copy)]
pub(super) struct Run<'t, 'a> {
    pub(super) tokens: &'t [Token<'a>],
    pub(super) partners: &'t [Option<usize>],
    pub(super) next: usize,
    pub(super) end: usize,
    pub(super) depth: usize,
}

impl<'t, 'a> Run<'t, 'a> {
    pub(super) fn new(tokens: &'t [Token<'a>], partners: &'t [Option<usize>]) -> Self {
        Self { tokens, partners, next: 0, end: tokens.len(), depth: 0 }
    }

    pub(super) fn peek(&mut self) -> Option<Kind<'a>> {
        let rest = &self.tokens[self.next..self.end];
        self.next += rest.iter().take_while(|token| token.kind == Kind::Space).count();
        self.tokens[self.next..self.end].first().map(|token| token.kind)
    }

    pub(super) fn eat(&mut self, character: char) -> bool {
        let found = self.peek() == Some(Kind::Char(character));
        self.next += usize::from(found);
        found
    }

    pub(super) fn last_span(&self) -> Span {
        let shown = self.tokens[..self.next].iter().rfind(|token| token.kind != Kind::Space);
        shown.map_or_else(Span::default, |token| token.span)
    }

    pub(super) fn part(&self, next: usize, end: usize) -> Self {
        Self { next, end, depth: self.depth + 1, ..*self }
    }

    /// One token, or the inside of one pair of braces.
    pub(super) fn argument(&mut self) -> Self {
        let is_present = self.peek().is_some();
        let start = self.next;
        if let Some(&Some(close)) = self.partners[start..self.end].first() {
            self.next = close + 1;
            return self.part(start + 1, close);
        }
        self.next += usize::from(is_present);
        self.part(start, self.next)
    }

    /// A short optional argument without braces in it.
    pub(super) fn optional(&mut self) -> Option<Self> {
        self.peek().filter(|&kind| kind == Kind::Char('['))?;
        let near = self.tokens[self.next..self.end].iter().take(24);
        let length = (near.take_while(|token| token.kind != Kind::Open))
            .position(|token| token.kind == Kind::Char(']'))?;
        let inside = self.part(self.next + 1, self.next + length);
        self.next += length + 1;
        Some(inside)
    }

    /// Drops an argument, unless its brace is never closed.
    pub(super) fn discard(&mut self) -> Option<Mark> {
        self.eat('*');
        if self.peek() != Some(Kind::Open) || self.partners[self.next].is_some() {
            self.argument();
        }
        None
    }

    pub(super) fn text(&self) -> String {
        text_of(&self.tokens[self.next..self.end])
    }
}
