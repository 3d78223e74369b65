//! Each epicycle command as a function from options to a report.
//!
//! The command line and the Python module both call these functions, so they agree on defaults,
//! field names and messages. This crate is their plumbing and no public interface: programs use
//! `epicycle-runtime`, `epicycle-symbolic`, `epicycle-codegen` and `epicycle-check`.
//!
//! ```
//! use epicycle_jobs::loops::LoopOptions;
//! use epicycle_jobs::simulate::{self, Options, Simulation};
//!
//! let path = LoopOptions { duration: Some(50.0), ..Default::default() };
//! let outcome = simulate::run(&Options { path, ..Default::default() }, &|_| ());
//! assert!(matches!(outcome, Ok(Simulation::Loop(report)) if report.table()[0].reliable));
//! ```

pub mod check;
pub mod derive;
pub mod design;
pub mod eval;
pub mod figures;
pub mod files;
pub mod generate;
pub mod loops;
pub mod plot;
pub mod simulate;

mod error;
mod input;
mod interaction;
mod number;
mod table;

pub use error::Error;
pub use input::Source;
pub use number::{assignment, number};
pub use table::{Rows, Table};

/// Receives a line on the state of long work. Each line supersedes the one before, and an empty one only
/// says that the work goes on. A caller that wants to stop the work may unwind from here.
pub type Progress<'a> = &'a (dyn Fn(&str) + Sync);

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/effective.md")]
#[doc = include_str!("../../../docs/evaluate.md")]
#[doc = include_str!("../../../docs/loops.md")]
#[doc = include_str!("../../../docs/systems.md")]
struct Manual;
