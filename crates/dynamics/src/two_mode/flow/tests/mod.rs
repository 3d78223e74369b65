mod circle;
mod honesty;
mod invariants;

use crate::two_mode::{Flow, FormulaLoop, Method, Orientation, Path, Solver};

fn formulas(duration: f64, delta: &str, g: &str) -> FormulaLoop {
    FormulaLoop::new(1.0, duration, delta, g).unwrap()
}

fn forward(source: &impl crate::two_mode::Loop) -> Path {
    Path::new(source, Orientation::Forward).unwrap()
}

fn precise(path: &Path, time: f64) -> Flow {
    Solver::new(Method::Exact).with_tolerance(1e-14).flow(path, time).unwrap()
}

/// The largest relative error of an entry.
fn error(flow: &Flow, truth: &Flow) -> f64 {
    let factor = (flow.log_scale - truth.log_scale).exp();
    let pairs = flow.matrix.as_flattened().iter().zip(truth.matrix.as_flattened());
    pairs.map(|(a, b)| (a * factor / b - 1.0).norm().min(1e300)).fold(0.0, f64::max)
}
