//! Tapes, Rust and C give the right values, also in the cases that trip code generators.

mod build_script;
mod c;
mod cases;
mod rust;
mod tape;
