//! Turns derived series into optimised Rust, C or a tape.
//!
//! A [`Series`] holds the terms of a Magnus or Dyson expansion, and a [`Function`] any named
//! polynomials. Each is optimised once, into a straight-line program that all three targets share.
//! [`Build`] does the whole job from a build script.
//!
//! ```
//! use epicycle_codegen::{Effort, Series};
//! use epicycle_kernel::{Complex64, Input};
//! use epicycle_symbolic::{Orders, Problem};
//!
//! let problem = Problem::paper();
//! let derived = problem.magnus(Orders::new(1, 1)?)?;
//! let series = Series::magnus(&problem, &derived, Effort::Quick)?;
//! assert!(series.rust("first")?.contains("pub static FIRST"));
//!
//! // At first order, f₊ = E·v − w.
//! let f = series.tape().kernel().evaluate_with(|input| match input {
//!     Input::Phase => Complex64::from(2.0),
//!     Input::InversePhase => Complex64::from(0.5),
//!     Input::Slow { .. } => Complex64::from(3.0),
//!     _ => Complex64::from(1.0),
//! });
//! assert_eq!(f[0], Complex64::from(5.0));
//! # Ok::<(), epicycle_codegen::Error>(())
//! ```

mod build_script;
mod cost;
mod dataflow;
mod emit;
mod error;
mod flat;
mod function;
mod name;
mod optimise;
mod outputs;
mod pressure;
mod program;
mod schedule;
mod series;
mod series_program;

pub use build_script::Build;
pub use cost::Cost;
pub use error::Error;
pub use function::Function;
pub use name::check_name;
pub use optimise::Effort;
pub use series::Series;
