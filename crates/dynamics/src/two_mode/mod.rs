//! The paper's system, D = −(Δ + iΓ/2)σz + gσx, whose modes are known in closed form.

mod flow;
mod loops;
mod path;

pub use flow::{Exchange, Flow, MeanError, Method, Simulation, Solver, dyson_infidelity};
pub use loops::{Circle, Control, Controlled, FormulaLoop, Loop, Orientation, harmonics};
pub use path::{Mode, Path, Point};
