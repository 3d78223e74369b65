//! Surfaces in three dimensions, seen from a fixed direction.

use super::axis::Axis;
use super::canvas::{Anchor, Canvas, Pen, Point};
use super::curve::{Curve, PALETTE};
use super::legend;
use super::panel::{self, FRAME_PEN, LABEL_SIZE, Panel, TICK_SIZE};

const AZIMUTH: f64 = 0.6;
const ELEVATION: f64 = 0.38;
/// Where the centre of the box lies on the canvas, and the length of half an edge.
const CENTRE: Point = (137.0, 96.0);
const HALF_EDGE: f64 = 66.0;
const HEIGHT: f64 = 0.62;
const GRID_PEN: Pen = Pen::solid("#d0d0d0", 0.4);

pub(crate) type Place = [f64; 3];

/// Translucent sheets in a box, with curves drawn over them.
pub(crate) struct Surface {
    axes: [Axis; 3],
    facets: Vec<(Vec<Place>, usize)>,
    curves: Vec<(Curve, Vec<Place>)>,
    sheet_keys: Vec<Curve>,
}

impl Surface {
    /// An empty box. Each axis needs a range.
    pub(crate) fn new(axes: [Axis; 3]) -> Self {
        Self { axes, facets: Vec::new(), curves: Vec::new(), sheet_keys: Vec::new() }
    }

    /// Adds the sheet through a grid of places, in this colour of the palette.
    pub(crate) fn with_sheet(mut self, label: &str, grid: &[Vec<Place>], colour: usize) -> Self {
        self.sheet_keys.push(Curve::new(label, []).colour(colour));
        for rows in grid.windows(2) {
            for (near, far) in rows[0].windows(2).zip(rows[1].windows(2)) {
                self.facets.push((vec![near[0], near[1], far[1], far[0]], colour));
            }
        }
        self
    }

    /// Adds a line through the places, with the label and the look of `style`.
    pub(crate) fn with_curve(mut self, style: Curve, places: Vec<Place>) -> Self {
        self.curves.push((style, places));
        self
    }

    /// The surfaces side by side in one SVG document.
    pub(crate) fn row(surfaces: &[Self]) -> String {
        panel::document(surfaces)
    }

    fn ends(&self, axis: usize) -> (f64, f64) {
        self.axes[axis].ends(std::iter::empty(), 0.0)
    }

    /// The place within a box that runs from −1 to 1.
    fn boxed(&self, place: Place) -> Place {
        std::array::from_fn(|axis| {
            let (low, high) = self.ends(axis);
            2.0 * (place[axis] - low) / (high - low) - 1.0
        })
    }

    fn outline(&self, places: &[Place]) -> Vec<Point> {
        places.iter().map(|&place| project(self.boxed(place))).collect()
    }

    /// Draws each axis along an edge of the box, and its grid on the floor or the far walls.
    fn draw_axes(&self, canvas: &mut Canvas) {
        let grid_line = |axis: usize, at: f64| match axis {
            0 => [[at, -1.0, -1.0], [at, 1.0, -1.0], [at, 1.0, 1.0]],
            1 => [[1.0, at, -1.0], [-1.0, at, -1.0], [-1.0, at, 1.0]],
            _ => [[-1.0, -1.0, at], [-1.0, 1.0, at], [1.0, 1.0, at]],
        };
        let label_offsets = [
            ((-5.0, 10.0), Anchor::Middle),
            ((6.0, 7.0), Anchor::Start),
            ((-4.0, 2.8), Anchor::End),
        ];
        for (axis, ((right, down), anchor)) in label_offsets.into_iter().enumerate() {
            let on_edge = |at: f64| project(grid_line(axis, at)[0]);
            for tick in self.axes[axis].ticks(self.ends(axis)) {
                let Some(label) = &tick.label else { continue };
                let at = self.boxed([tick.coordinate; 3])[axis];
                canvas.line(&grid_line(axis, at).map(project), GRID_PEN);
                let (x, y) = on_edge(at);
                canvas.text((x + right, y + down), anchor, TICK_SIZE, label);
            }
            canvas.line(&[on_edge(-1.0), on_edge(1.0)], FRAME_PEN);
            let ((x, y), label) = (on_edge(0.0), &self.axes[axis].label);
            match axis {
                0 => canvas.text((x - 14.0, y + 23.0), Anchor::Middle, LABEL_SIZE, label),
                1 => canvas.text((x + 22.0, y + 17.0), Anchor::Start, LABEL_SIZE, label),
                _ => canvas.upward_text((x - 27.0, y), LABEL_SIZE, label),
            }
        }
    }
}

fn project([x, y, z]: Place) -> Point {
    let (sin, cos) = AZIMUTH.sin_cos();
    let up = (y * cos - x * sin) * ELEVATION.sin() + HEIGHT * z * ELEVATION.cos();
    (CENTRE.0 + HALF_EDGE * (x * cos + y * sin), CENTRE.1 - HALF_EDGE * up)
}

fn distance_from_viewer([x, y, z]: Place) -> f64 {
    let (sin, cos) = AZIMUTH.sin_cos();
    (y * cos - x * sin) * ELEVATION.cos() - HEIGHT * z * ELEVATION.sin()
}

impl Panel for Surface {
    fn draw(&self, canvas: &mut Canvas) {
        let keys = self.sheet_keys.iter().chain(self.curves.iter().map(|(curve, _)| curve));
        legend::Legend::new(keys).draw(canvas, CENTRE.0);
        self.draw_axes(canvas);
        let depth = |corners: &[Place]| -> f64 {
            corners.iter().map(|&place| distance_from_viewer(self.boxed(place))).sum()
        };
        let mut facets: Vec<_> = self.facets.iter().collect();
        facets.sort_by(|a, b| depth(&b.0).total_cmp(&depth(&a.0)));
        for (corners, colour) in facets {
            canvas.facet(&self.outline(corners), PALETTE[*colour]);
        }
        for (curve, places) in &self.curves {
            curve.draw(canvas, &self.outline(places));
        }
    }
}
