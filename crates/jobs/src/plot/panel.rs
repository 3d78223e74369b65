//! The panels of a figure: their size, their type, and how they make one document.

use super::canvas::{Canvas, Pen};

/// The size of a panel in points: one column of a two-column journal.
pub(super) const PANEL_WIDTH: f64 = 246.0;
pub(super) const PANEL_HEIGHT: f64 = 190.0;
pub(super) const LABEL_SIZE: f64 = 9.0;
pub(super) const TICK_SIZE: f64 = 8.0;
pub(super) const FRAME_PEN: Pen = Pen::solid("black", 0.6);

/// Something that fills one panel of a figure.
pub(super) trait Panel {
    fn draw(&self, canvas: &mut Canvas);
}

pub(super) fn document(panels: &[impl Panel]) -> String {
    let mut canvas = Canvas::new(PANEL_WIDTH * panels.len() as f64, PANEL_HEIGHT);
    for (column, panel) in panels.iter().enumerate() {
        canvas.shifted(PANEL_WIDTH * column as f64, |canvas| panel.draw(canvas));
    }
    canvas.finish()
}
