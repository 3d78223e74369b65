//! From the items of one side of an equation to its expression tree.

mod calculus;
mod cursor;
mod expr;
mod name;
mod parser;
mod summation;

pub(crate) use cursor::{Parsed, parse};
pub(crate) use expr::{Expr, Name, Node};
pub(crate) use summation::counted;
