//! Flows and control loops around exceptional points.
//!
//! A [`Loop`] states Δ(t) and g(t): the paper's [`Circle`], a [`FormulaLoop`], or a type of your
//! own. A [`Path`] checks it and continues λ and θ along it. A [`Solver`] then gives the [`Flow`]
//! with an estimate of its error.
//!
//! ```
//! use epicycle_runtime::{Circle, Mode, Orientation, Path, Solver};
//!
//! let path = Path::new(&Circle::new(3000.0), Orientation::Forward)?;
//! assert_eq!(path.gain_mode(), Some(Mode::Plus));
//!
//! let flow = Solver::default().flow(&path, 1.0)?;
//! assert!(flow.reliable && flow.error_estimate < 1e-9);
//! // The gain is e^1025, and either start ends in the gain mode.
//! assert_eq!(flow.log_scale.round(), 1025.0);
//! assert!(flow.probabilities()[Mode::Plus.index()].iter().all(|&share| share > 0.999_999));
//! # Ok::<(), epicycle_runtime::Error>(())
//! ```

pub mod control;

mod error;
mod expansion;
mod flow;
mod loops;
mod number;
mod path;
mod quadrature;
mod search;
mod taylor;

pub use epicycle_generated as compiled;
pub use error::Error;
pub use expansion::{Evaluator, SlowFunctions, Validity};
pub use flow::{Exchange, Flow, MeanError, Method, Simulation, Solver, dyson_infidelity};
pub use loops::{Circle, Control, Controlled, FormulaLoop, Loop, Orientation};
pub use num_complex::Complex64;
pub use path::{Mode, Path, Point};
pub use taylor::Expr;
