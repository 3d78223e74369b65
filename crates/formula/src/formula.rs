//! An infix formula and its syntax tree.

use std::fmt;

use dashu_ratio::RBig;

use crate::{Error, lexer, parser};

/// The longest formula, in bytes.
const LENGTH_LIMIT: usize = 20_000;

/// A parsed formula, which keeps its text to point into it when an error is found later.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Formula {
    text: String,
    root: Expr,
}

/// A part of a formula.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expr {
    /// What the part is.
    pub node: Node,
    /// The byte of the text at which it starts.
    pub offset: usize,
}

/// The kinds of part. A tree is at most a few hundred nodes deep, so recursion on it is safe.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Node {
    /// A decimal literal, exactly.
    Number(RBig),
    /// A name. `π` is given as `pi`; what any name means is up to the caller.
    Name(String),
    /// A function with its arguments.
    Call(String, Vec<Expr>),
    /// Unary minus, which binds more loosely than a power.
    Negate(Box<Expr>),
    /// A base and its exponent.
    Power(Box<Expr>, Box<Expr>),
    /// A first operand and the operations applied to it, from left to right.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
}

/// An operation of a [`Node::Chain`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
}

impl Formula {
    /// Parses a formula of at most 20,000 bytes, nested at most 64 deep.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if text.len() > LENGTH_LIMIT {
            let cause = format!("the formula is longer than the limit of {LENGTH_LIMIT} bytes");
            return Err(Error::new(cause));
        }
        let root = parser::parse(text, lexer::tokens(text)?)?;
        Ok(Self { text: text.to_owned(), root })
    }

    /// The formula as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The whole syntax tree.
    pub fn root(&self) -> &Expr {
        &self.root
    }

    /// An error that quotes the formula and points at `part`.
    pub fn error(&self, part: &Expr, cause: impl fmt::Display) -> Error {
        Error::pointing(&self.text, part.offset, cause)
    }
}

impl Expr {
    /// Each use of a name in this part, from left to right. Functions are not included.
    pub fn names(&self) -> Vec<(&str, &Expr)> {
        match &self.node {
            Node::Number(_) => Vec::new(),
            Node::Name(name) => vec![(name, self)],
            Node::Call(_, arguments) => arguments.iter().flat_map(Expr::names).collect(),
            Node::Negate(operand) => operand.names(),
            Node::Power(base, exponent) => [base.names(), exponent.names()].concat(),
            Node::Chain(first, rest) => {
                let rest = rest.iter().flat_map(|(_, operand)| operand.names());
                first.names().into_iter().chain(rest).collect()
            }
        }
    }
}
