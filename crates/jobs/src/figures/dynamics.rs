//! Fig. 2: the uncorrected circle.

use std::f64::consts::{PI, TAU};

use epicycle_runtime::{Circle, Exchange, Flow, Orientation, Path, Solver, dyson_infidelity};
use rayon::prelude::*;

use super::figure::{DURATION, Figure, Figures, MEAN_ERROR, TIME, at_duration};
use crate::Error;
use crate::plot::{Axis, Chart, Curve, Role, Stroke};
use crate::table::{Table, evenly};

/// The paper's Γt_f.
const SLOW: f64 = 50.0;
/// The entries of Φ by their row and column. On this loop the gain mode is +, the first.
const ENTRIES: [(&str, usize, usize); 4] = [("GG", 0, 0), ("LG", 1, 0), ("GL", 0, 1), ("LL", 1, 1)];

pub(super) fn figures() -> Figures {
    let path = Path::new(&Circle::new(SLOW), Orientation::Forward)?;
    let flows = Solver::default().prepare(&path, &evenly(0.0, 1.0, 1001))?.flows(SLOW)?;
    let squares = Trace {
        column: "abs2_phi",
        label: |entry| format!("|Φ_{{{entry}}}|^{{2}}"),
        value: |flow, i, j| flow.matrix[i][j].norm_sqr() * (2.0 * flow.log_scale).exp(),
        axis: Axis::log("Squared entries of the flow").range(1e-6, 1e16),
    };
    let shares = Trace {
        column: "p",
        label: |entry| format!("$P_{{{entry}}}$"),
        value: |flow, i, j| flow.probabilities()[i][j],
        axis: Axis::log("Share of the energy").range(1e-6, 2.0),
    };
    Ok(vec![
        squares.figure("fig2a", "the squared entries of the flow in time", &flows),
        shares.figure("fig2b", "the shares of the energy in time", &flows),
        infidelity(&path)?,
        starting_points()?,
    ])
}

/// A quantity that each entry of Φ has at each time.
struct Trace {
    column: &'static str,
    label: fn(&str) -> String,
    value: fn(&Flow, usize, usize) -> f64,
    axis: Axis,
}

impl Trace {
    fn figure(self, name: &'static str, title: &'static str, flows: &[Flow]) -> Figure {
        let mut data = Table::new("time", flows.iter().map(|flow| flow.time));
        let mut chart = Chart::new(Axis::linear(at_duration(TIME, SLOW)), self.axis);
        for (entry, i, j) in ENTRIES {
            let column = format!("{}_{entry}", self.column);
            let value =
                |flow: &Flow| if flow.reliable { (self.value)(flow, i, j) } else { f64::NAN };
            data.push(&column, flows.iter().map(value));
            let curve = Curve::new((self.label)(entry), data.points("time", &column));
            chart = chart.with(curve.entry(i, j));
        }
        Figure { name, title, svg: chart.to_svg(), data }
    }
}

fn infidelity(path: &Path) -> Result<Figure, Error> {
    let durations = evenly(2.0, 100.0, 99);
    let at =
        |&duration: &f64| Ok(dyson_infidelity(path, 4, duration, &[1.0])?[0].unwrap_or(f64::NAN));
    let values = durations.par_iter().map(at).collect::<Result<Vec<_>, Error>>()?;
    let mut data = Table::new("duration", durations);
    data.push("infidelity", values);
    let chart =
        Chart::new(Axis::linear(DURATION).range(0.0, 100.0), Axis::log("Error $δ$Φ_{I}^{(4)}"))
            .with(Curve::new("", data.points("duration", "infidelity")));
    let title = "the error of the fourth-order approximation against the duration";
    Ok(Figure { name: "fig2c", title, svg: chart.to_svg(), data })
}

fn starting_points() -> Result<Figure, Error> {
    let mut angles = [evenly(0.0, 6.0, 301), evenly(6.02, TAU, 14), vec![PI]].concat();
    angles.sort_by(f64::total_cmp);
    let at = |&alpha: &f64| {
        let error =
            Exchange::new(&Circle::new(SLOW).with_alpha(alpha))?.mean_error(&Solver::default())?;
        Ok(if error.reliable { error.value } else { f64::NAN })
    };
    let errors = angles.par_iter().map(at).collect::<Result<Vec<_>, Error>>()?;
    let mut data = Table::new("alpha", angles);
    data.push("mean_error", errors);
    let points = data.points("alpha", "mean_error").into_iter().map(|(x, y)| (x / PI, y));
    let chart = Chart::new(
        Axis::linear(at_duration("Starting angle $α/π$", SLOW)),
        Axis::log(MEAN_ERROR).range(1e-4, 1.0),
    )
    .with(Curve::new("", points).role(Role::Uncorrected).stroke(Stroke::Solid));
    let title = "the mean error against the starting angle";
    Ok(Figure { name: "fig2d", title, svg: chart.to_svg(), data })
}
