//! From the items of one side of an equation to its expression tree.

mod calculus;
mod expr;
mod name;
mod parser;

pub(crate) use expr::{Expr, Name, Node};
pub(crate) use parser::{Parsed, parse};
