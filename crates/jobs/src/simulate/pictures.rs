//! What the plots of loops and of systems share. Results that are not reliable are left out.

use super::Row;
use super::sweep::Sweep;
use crate::plot::{Axis, Chart, Curve, Map};

/// Rows against one variable.
pub(super) struct Series<'a, R> {
    name: &'a str,
    axis: Axis,
    rows: Vec<&'a R>,
}

impl<'a, R: Row> Series<'a, R> {
    /// Against the variable `name`, which is shown as `label`.
    pub(super) fn new(name: &'a str, label: &str, rows: &'a [R]) -> Self {
        let mut rows: Vec<&R> = rows.iter().collect();
        rows.sort_by(|a, b| a.variable(name).total_cmp(&b.variable(name)));
        Self {
            name,
            axis: axis(label, &Vec::from_iter(rows.iter().map(|row| row.variable(name)))),
            rows,
        }
    }

    pub(super) fn rows(&self) -> &[&'a R] {
        &self.rows
    }

    pub(super) fn chart(&self, y: Axis) -> Chart {
        Chart::new(self.axis.clone(), y)
    }

    pub(super) fn curve(&self, label: &str, value: impl Fn(&R) -> Option<f64>) -> Curve {
        let point = |row: &&R| {
            (row.variable(self.name), value(row).filter(|_| row.is_reliable()).unwrap_or(f64::NAN))
        };
        Curve::new(label, self.rows.iter().map(point))
    }
}

/// A value over two sweeps, which are shown as `labels`, in colours along the axis `colour`.
pub(super) fn map<R: Row>(
    sweeps: [&Sweep; 2],
    labels: [&str; 2],
    rows: &[R],
    colour: Axis,
    value: impl Fn(&R) -> Option<f64>,
) -> Chart {
    let cells = rows
        .iter()
        .filter(|row| row.is_reliable())
        .filter_map(|row| Some((sweeps.map(|sweep| row.variable(&sweep.name)), value(row)?)));
    let [x, y] = [0, 1].map(|which| axis(labels[which], &sweeps[which].values));
    Chart::new(x, y).with_map(Map::new(
        sweeps.map(|sweep| sweep.values.clone()),
        cells.collect(),
        colour,
    ))
}

/// Logarithmic if the values span decades and are spaced to match.
fn axis(label: &str, values: &[f64]) -> Axis {
    let (low, high) = values
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), value| (value.min(low), value.max(high)));
    let in_lowest_quarter =
        values.iter().filter(|value| **value < low + (high - low) / 4.0).count();
    if low > 0.0 && high > 30.0 * low && 2 * in_lowest_quarter >= values.len() {
        Axis::log(label)
    } else {
        Axis::linear(label)
    }
}
