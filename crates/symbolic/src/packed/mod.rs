//! Series as the rewrite rules compute with them: three machine words to a monomial, integers over
//! a common denominator, and matrices as real coordinates in the generator's own algebra.

mod algebra;
mod alphabet;
mod block;
mod combination;
mod element;
mod export;
mod import;
mod integer;
mod key;
mod mirror;
mod primitive;
mod product;

pub(crate) use algebra::{Algebra, Multiplication};
pub(crate) use alphabet::Alphabet;
pub(crate) use element::{Element, Summand};
pub(crate) use export::Exporter;
pub(crate) use import::import;
pub(crate) use product::Truncation;
