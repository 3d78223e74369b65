//! The plot of a trace, a sweep or a map.

use std::f64::consts::LOG10_E;

use super::LoopRow;
use crate::plot::{Axis, Chart, Stroke};
use crate::simulate::pictures::{Series, map};
use crate::simulate::sweep::Sweep;

const ENTRIES: [&str; 4] = ["++", "+−", "−+", "−−"];

pub(in crate::simulate) fn charts(sweeps: &[Sweep], rows: &[LoopRow]) -> Vec<Chart> {
    let is_circle = rows.iter().all(|row| row.radius.is_some());
    let label = |name: &str| match name {
        "duration" => "Γ$t_{f}$".to_owned(),
        "alpha" if is_circle => "$α$".to_owned(),
        "radius" if is_circle => "$r$/Γ".to_owned(),
        _ => name.to_owned(),
    };
    let mean_error = |row: &LoopRow| row.mean_error.filter(|_| row.mean_error_reliable);
    let series = match sweeps {
        [] => Series::new("at", "$t/t_{f}$", rows),
        [sweep] => Series::new(&sweep.name, &label(&sweep.name), rows),
        [x, y, ..] => {
            let labels = [&*label(&x.name), &*label(&y.name)];
            let eta = map([x, y], labels, rows, Axis::log("$η$"), |row| Some(row.eta));
            return vec![map([x, y], labels, rows, Axis::log("$ε̄$"), mean_error), eta];
        }
    };
    let entries = |y: Axis, value: &dyn Fn(&LoopRow, usize) -> f64| {
        ENTRIES.into_iter().enumerate().fold(series.chart(y), |chart, (entry, label)| {
            chart.with(
                series.curve(label, |row| Some(value(row, entry))).entry(entry / 2, entry % 2),
            )
        })
    };

    let mut charts = vec![if sweeps.is_empty() {
        entries(Axis::exponents("|Φ_{$ij$}|^{2}"), &|row, entry| {
            2.0 * (row.flow.as_flattened()[entry].norm().log10() + row.log_scale * LOG10_E)
        })
    } else {
        (series.chart(Axis::log("Error of the exchange")))
            .with(series.curve("$ε̄$", mean_error).colour(6))
            .with(series.curve("$η$", |row| Some(row.eta)).colour(4).stroke(Stroke::Dashed))
    }];
    charts.push(entries(Axis::log("$P_{ij}$"), &|row, entry| {
        row.probabilities.as_flattened()[entry]
    }));
    if rows.iter().any(|row| row.infidelity.is_some()) {
        charts
            .push(series.chart(Axis::log("$δ$Φ_{I}")).with(series.curve("", |row| row.infidelity)));
    }
    charts
}
