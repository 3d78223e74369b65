//! The error of the series against the duration, for several orders.

use epicycle_runtime::{Circle, Flow, Method, Orientation, Path, Solver};
use rayon::prelude::*;

use super::figure::{DURATION, Figure, Figures};
use crate::Error;
use crate::plot::{Axis, Chart, Curve, Stroke};
use crate::table::{Table, evenly};

const ORDERS: [usize; 5] = [2, 4, 6, 8, 12];

pub(super) fn figures() -> Figures {
    let durations: Vec<f64> = evenly(1.0, 2.7, 171).into_iter().map(|x| 10f64.powf(x)).collect();
    let path = Path::new(&Circle::new(1.0), Orientation::Forward)?;
    let final_flows = |solver: Solver| -> Result<Vec<Flow>, Error> {
        let simulation = solver.prepare(&path, &[1.0])?;
        durations.par_iter().map(|&duration| Ok(simulation.flows(duration)?[0])).collect()
    };
    let exact = final_flows(Solver::new(Method::Exact).with_tolerance(1e-14))?;

    let series = ORDERS.map(|order| {
        let solver = Solver::new(Method::Series).with_order(order);
        (format!("series_{order}"), format!("$N$ = {order}"), Stroke::Solid, solver)
    });
    let paper = "Φ^{(4)} of the paper".to_owned();
    let dyson = ("dyson_4".to_owned(), paper, Stroke::Dashed, Solver::new(Method::Dyson));
    let mut data = Table::new("duration", durations.clone());
    let errors = Axis::log("Largest relative error in Φ($t_{f}$)").range(1e-16, 1.0);
    let mut chart = Chart::new(Axis::log(DURATION), errors);
    for (column, label, stroke, solver) in series.into_iter().chain([dyson]) {
        data.push(&column, final_flows(solver)?.iter().zip(&exact).map(relative_error));
        chart = chart.with(Curve::new(label, data.points("duration", &column)).stroke(stroke));
    }
    let title = "the error of the series against the duration, by order";
    Ok(vec![Figure { name: "convergence", title, svg: chart.to_svg(), data }])
}

/// The largest relative error of an entry.
fn relative_error((flow, exact): (&Flow, &Flow)) -> f64 {
    let scale = (flow.log_scale - exact.log_scale).exp();
    let entries = flow.matrix.as_flattened().iter().zip(exact.matrix.as_flattened());
    entries.map(|(entry, exact)| (scale * entry - exact).norm() / exact.norm()).fold(0.0, f64::max)
}
