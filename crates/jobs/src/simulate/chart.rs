//! The plot of a trace or a sweep. Results that are not reliable are left out.

use std::f64::consts::LOG10_E;

use super::{Row, Variable};
use crate::plot::{self, Axis, Chart, Curve, Stroke};

const ENTRIES: [&str; 4] = ["++", "+−", "−+", "−−"];

pub(super) fn svg(variable: Variable, rows: &[Row]) -> String {
    let mut rows: Vec<&Row> = rows.iter().collect();
    rows.sort_by(|a, b| variable.of(a).total_cmp(&variable.of(b)));
    let curve = |label: &str, value: &dyn Fn(&Row) -> Option<f64>| {
        let point = |row: &&Row| {
            (variable.of(row), value(row).filter(|_| row.reliable).unwrap_or(f64::NAN))
        };
        Curve::new(label, rows.iter().map(point))
    };
    let chart = |y: Axis| Chart::new(axis(variable, &rows), y);
    let entries = |y: Axis, value: &dyn Fn(&Row, usize) -> f64| {
        ENTRIES.into_iter().enumerate().fold(chart(y), |chart, (entry, label)| {
            let stroke = if entry % 2 == 0 { Stroke::Solid } else { Stroke::Dashed };
            chart.with(curve(label, &|row| Some(value(row, entry))).stroke(stroke))
        })
    };

    let mut charts = vec![if variable == Variable::At {
        entries(Axis::exponents("|Φ_{$ij$}|^{2}"), &|row, entry| {
            2.0 * (row.flow.as_flattened()[entry].norm().log10() + row.log_scale * LOG10_E)
        })
    } else {
        chart(Axis::log("Error of the exchange"))
            .with(curve("$ε̄$", &|row| row.mean_error.filter(|_| row.mean_error_reliable)))
            .with(curve("$η$", &|row| Some(row.eta)).stroke(Stroke::Dashed))
    }];
    charts.push(entries(Axis::log("$P_{ij}$"), &|row, entry| {
        row.probabilities.as_flattened()[entry]
    }));
    if rows.iter().any(|row| row.infidelity.is_some()) {
        charts.push(chart(Axis::log("$δ$Φ_{I}")).with(curve("", &|row| row.infidelity)));
    }
    plot::row(&charts)
}

fn axis(variable: Variable, rows: &[&Row]) -> Axis {
    let is_wide = matches!(rows, [first, .., last] if last.duration > 30.0 * first.duration);
    match variable {
        Variable::At => Axis::linear("$t/t_{f}$"),
        Variable::Duration if is_wide => Axis::log("Γ$t_{f}$"),
        Variable::Duration => Axis::linear("Γ$t_{f}$"),
        Variable::Alpha => Axis::linear("$α$"),
        Variable::Radius => Axis::linear("$r$/Γ"),
    }
}
