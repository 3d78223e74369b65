//! One curve of a chart.

use super::canvas::{Canvas, Pen, Point};

/// The colours of Okabe and Ito, which colour-blind readers can tell apart.
pub(super) const PALETTE: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/// How a curve is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    /// An unbroken line.
    Solid,
    /// A line of dashes.
    Dashed,
    /// A line of dots.
    Dotted,
    /// A dot at each point, and no line.
    Markers,
    /// A cross at each point, and no line.
    Crosses,
}

/// Points joined by a line. It breaks at points that the axes cannot show, such as NaN.
#[derive(Debug, Clone)]
pub struct Curve {
    pub(super) label: String,
    pub(super) points: Vec<Point>,
    pub(super) colour: Option<usize>,
    stroke: Stroke,
}

impl Curve {
    /// A solid curve. An empty label keeps it out of the legend.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { label: label.into(), points, colour: None, stroke: Stroke::Solid }
    }

    /// Draws the curve in this way.
    pub fn stroke(self, stroke: Stroke) -> Self {
        Self { stroke, ..self }
    }

    /// Takes this entry of the palette, in place of the next one: blue, red, green, purple,
    /// orange, light blue, black.
    pub fn colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }

    /// Draws an unbroken stretch of the curve, given in the canvas's coordinates.
    pub(super) fn draw(&self, canvas: &mut Canvas, points: &[Point]) {
        let colour = PALETTE[self.colour.unwrap_or(0) % PALETTE.len()];
        let pen = Pen::solid(colour, 1.1);
        match self.stroke {
            Stroke::Crosses => {
                for &(x, y) in points {
                    canvas.line(&[(x - 2.5, y - 2.5), (x + 2.5, y + 2.5)], pen);
                    canvas.line(&[(x - 2.5, y + 2.5), (x + 2.5, y - 2.5)], pen);
                }
            }
            // A line through one point would not show.
            _ if self.stroke == Stroke::Markers || points.len() == 1 => {
                points.iter().for_each(|&point| canvas.dot(point, 1.6, colour));
            }
            Stroke::Dashed => canvas.line(points, Pen { dashes: "4 2.5", ..pen }),
            Stroke::Dotted => canvas.line(points, Pen { dashes: "1.1 1.7", ..pen }),
            _ => canvas.line(points, pen),
        }
    }

    /// Draws the legend's sample of the curve, centred on a point.
    pub(super) fn draw_sample(&self, canvas: &mut Canvas, (x, y): Point, length: f64) {
        match self.stroke {
            Stroke::Markers | Stroke::Crosses => self.draw(canvas, &[(x, y)]),
            _ => self.draw(canvas, &[(x - length / 2.0, y), (x + length / 2.0, y)]),
        }
    }
}
