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
        let mut names = Vec::new();
        self.push_names(&mut names);
        names
    }

    fn push_names<'a>(&'a self, names: &mut Vec<(&'a str, &'a Expr)>) {
        match &self.node {
            Node::Number(_) => {}
            Node::Name(name) => names.push((name, self)),
            Node::Call(_, arguments) => arguments.iter().for_each(|part| part.push_names(names)),
            Node::Negate(operand) => operand.push_names(names),
            Node::Power(base, exponent) => {
                base.push_names(names);
                exponent.push_names(names);
            }
            Node::Chain(first, rest) => {
                first.push_names(names);
                rest.iter().for_each(|(_, operand)| operand.push_names(names));
            }
        }
    }
}
