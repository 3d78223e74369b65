//! Flows and control loops around exceptional points.
//!
//! A [`System`] states any H(t), as a [`FormulaSystem`] or a type of your own, and
//! [`Solver::evolve`] gives its flow, its modes and its state.
//!
//! The paper's two-mode system has faster methods and designs. A [`Loop`] states Δ(t) and g(t):
//! the paper's [`Circle`], a [`FormulaLoop`], or a type of your own. A [`Path`] checks it and
//! continues λ and θ along it. A [`Solver`] then gives the [`Flow`] with an estimate of its error.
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

mod evaluator;

pub use epicycle_control as control;
pub use epicycle_dynamics::system::{
    AdiabaticFrame, Evolution, FormulaSystem, Modes, Operator, Snapshot, State, System, Unwound,
};
pub use epicycle_dynamics::two_mode::{
    Circle, Control, Controlled, Exchange, Flow, FormulaLoop, Loop, MeanError, Method, Mode,
    Orientation, Path, Point, Simulation, Solver, dyson_infidelity,
};
pub use epicycle_evaluation::{SlowFunctions, Validity};
pub use epicycle_generated as compiled;
pub use epicycle_numerics::{Error, Expr};
pub use evaluator::Evaluator;
pub use num_complex::Complex64;
