//! From the items of one side of an equation to its expression tree.

mod calculus;
mod cursor;
mod display;
mod expr;
mod name;
mod parser;
mod summation;
mod time;

pub(crate) use cursor::{Doubt, Parsed, parse};
pub(crate) use expr::{Expr, Name, Node, Sign};
pub(crate) use summation::counted;
