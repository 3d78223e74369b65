//! The paper's system, D = −(Δ + iΓ/2)σz + gσx, whose modes are known in closed form.

mod adiabatic;
mod flow;
mod loops;
mod path;

pub use crate::{Method, Orientation, Solver};
pub use adiabatic::adiabatic_functions;
pub use flow::{
    Exchange, Flow, InterpolatedLoop, MeanError, Passage, Simulation, dyson_infidelity,
};
pub use loops::{Circle, Control, Controlled, FormulaLoop, Loop, LoopTemplate};
pub use path::{Mode, Path, Point};
