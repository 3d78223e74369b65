//! Taylor arithmetic: exact derivatives of a tape, in any number type.

pub mod series;

mod expander;

pub(crate) use expander::Coefficients;
