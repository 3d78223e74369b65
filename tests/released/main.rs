//! Every documented item of 0.1.0, by its released path and with its released type.
//!
//! What breaks this crate breaks someone's program. So add to it, and change nothing in it.

// Signatures are spelt out as they were released, with lifetimes that only the body uses.
#![allow(clippy::type_complexity, clippy::extra_unused_lifetimes)]

mod check;
mod codegen;
mod derivations;
mod experiment;
mod generated;
mod kernel;
mod kernel_file;
mod pins;
mod runtime;
mod symbolic;
