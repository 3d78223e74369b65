//! The syntax tree of a formula.

use dashu_ratio::RBig;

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
