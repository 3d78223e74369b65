//! The legend. It stands above the frame, where it can hide no data.

use super::canvas::{Anchor, Canvas};
use super::curve::Curve;
use super::label;
use super::panel::{PANEL_WIDTH, TICK_SIZE};

const ROW_HEIGHT: f64 = 11.0;
const MOST_ROWS: usize = 6;
const SAMPLE_LENGTH: f64 = 14.0;

/// The labelled curves, in rows that fit a panel.
pub(super) struct Legend<'a>(Vec<Vec<&'a Curve>>);

impl<'a> Legend<'a> {
    pub(super) fn new(curves: impl Iterator<Item = &'a Curve>) -> Self {
        let entries: Vec<_> = curves.filter(|curve| !curve.label.is_empty()).collect();
        let in_rows = |count: usize| entries.chunks(entries.len().div_ceil(count).max(1));
        let fits = |count: &usize| in_rows(*count).all(|row| width(row) < PANEL_WIDTH - 10.0);
        Self(in_rows((1..MOST_ROWS).find(fits).unwrap_or(MOST_ROWS)).map(<[_]>::to_vec).collect())
    }

    pub(super) fn height(&self) -> f64 {
        7.0 + ROW_HEIGHT * self.0.len() as f64
    }

    /// Draws each row as nearly centred on `centre` as the panel allows.
    pub(super) fn draw(&self, canvas: &mut Canvas, centre: f64) {
        for (index, row) in self.0.iter().enumerate() {
            let y = 8.0 + ROW_HEIGHT * index as f64;
            let mut x = (centre - width(row) / 2.0 + 4.0).min(PANEL_WIDTH - width(row));
            for curve in row {
                curve.draw_sample(canvas, (x + SAMPLE_LENGTH / 2.0, y), SAMPLE_LENGTH);
                let start = (x + SAMPLE_LENGTH + 3.0, y + 2.8);
                canvas.text(start, Anchor::Start, TICK_SIZE, &curve.label);
                x += width(&[curve]);
            }
        }
    }
}

fn width(row: &[&Curve]) -> f64 {
    row.iter().map(|curve| SAMPLE_LENGTH + 11.0 + label::width(&curve.label, TICK_SIZE)).sum()
}
