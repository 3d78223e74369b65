//! One curve of a chart.

use super::canvas::{Canvas, Pen, Point};

/// The colours of Okabe and Ito, which colour-blind readers can tell apart.
pub(super) const PALETTE: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/// How a curve is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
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

/// A kind of loop, with its place in the palette. It has that colour in every picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Refined = 0,
    Magnus = 1,
    Robust = 2,
    Uncorrected = 6,
}

/// The shares of a curve's length at which it has an arrow. A reversed path gets its own elsewhere.
const ARROWS: [f64; 3] = [0.14, 0.42, 0.72];
/// In points. Arrows would hide a shorter curve, whose direction may be only round-off.
const SHORTEST_WITH_ARROWS: f64 = 20.0;

/// Points joined by a line. It breaks at points that the axes cannot show, such as NaN.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Curve {
    pub(super) label: String,
    pub(super) points: Vec<Point>,
    #[serde(serialize_with = "colour_code")]
    pub(super) colour: Option<usize>,
    stroke: Stroke,
    has_arrows: bool,
}

fn colour_code<S: serde::Serializer>(colour: &Option<usize>, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(PALETTE[colour.unwrap_or(0) % PALETTE.len()])
}

impl Curve {
    /// A solid curve. An empty label keeps it out of the legend.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { label: label.into(), points, colour: None, stroke: Stroke::Solid, has_arrows: false }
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

    /// Shows the direction in which the points run.
    pub fn arrows(self) -> Self {
        Self { has_arrows: true, ..self }
    }

    /// Takes the colour and the stroke of a kind of loop.
    pub(crate) fn role(self, role: Role) -> Self {
        self.colour(role as usize).stroke(if role == Role::Uncorrected {
            Stroke::Dashed
        } else {
            Stroke::Solid
        })
    }

    /// Takes the colour and the stroke that an entry of a 2×2 matrix has in every picture.
    pub(crate) fn entry(self, row: usize, column: usize) -> Self {
        self.colour(2 * row + column).stroke([Stroke::Solid, Stroke::Dashed][column])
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
        if self.has_arrows {
            draw_arrows(canvas, points, colour);
        }
    }

    /// Draws the legend's sample of the curve, centred on a point.
    pub(super) fn draw_sample(&self, canvas: &mut Canvas, (x, y): Point, length: f64) {
        match self.stroke {
            Stroke::Markers | Stroke::Crosses => self.draw(canvas, &[(x, y)]),
            _ => Self { has_arrows: false, ..self.clone() }
                .draw(canvas, &[(x - length / 2.0, y), (x + length / 2.0, y)]),
        }
    }
}

/// The exceptional points and the start of a path.
pub(crate) fn path_marks(start: Option<Point>, exceptional: Vec<Point>) -> Vec<Curve> {
    let marks = [
        ("Exceptional point", exceptional, Stroke::Crosses),
        ("Start", Vec::from_iter(start), Stroke::Markers),
    ];
    let present = marks.into_iter().filter(|(_, points, _)| !points.is_empty());
    present
        .map(|(label, points, stroke)| {
            Curve::new(label, points).role(Role::Uncorrected).stroke(stroke)
        })
        .collect()
}

fn draw_arrows(canvas: &mut Canvas, points: &[Point], colour: &str) {
    let length = |pair: &[Point]| (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1);
    let total: f64 = points.windows(2).map(length).sum();
    if total < SHORTEST_WITH_ARROWS {
        return;
    }
    for share in ARROWS {
        let mut passed = 0.0;
        let mut reaches = |pair: &&[Point]| {
            passed += length(pair);
            passed > share * total
        };
        if let Some(pair @ &[(from_x, from_y), (x, y)]) = points.windows(2).find(&mut reaches) {
            let (along, down) = ((x - from_x) / length(pair), (y - from_y) / length(pair));
            let corner = |ahead: f64, aside: f64| {
                (x + ahead * along - aside * down, y + ahead * down + aside * along)
            };
            canvas.arrowhead(&[corner(3.5, 0.0), corner(-2.5, 2.4), corner(-2.5, -2.4)], colour);
        }
    }
}
