//! The few SVG elements that plots are made of. Lengths are in points, with y downwards.

use super::label;

pub(super) type Point = (f64, f64);

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// How a line is drawn.
#[derive(Clone, Copy)]
pub(super) struct Pen<'a> {
    pub(super) colour: &'a str,
    pub(super) width: f64,
    /// An SVG dash array.
    pub(super) dashes: &'a str,
}

impl<'a> Pen<'a> {
    pub(super) const fn solid(colour: &'a str, width: f64) -> Self {
        Self { colour, width, dashes: "none" }
    }
}

/// How the first line of every picture ends.
const STYLE: &str =
    r#"stroke-linejoin="round" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif">"#;

/// Whether a text is a picture as epicycle draws them.
pub(crate) fn is_ours(text: &str) -> bool {
    text.lines().next().is_some_and(|line| line.starts_with("<svg ") && line.ends_with(STYLE))
}

pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
             viewBox=\"0 0 {width} {height}\" {STYLE}\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
            2.0 * width,
            2.0 * height,
        ))
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    /// Draws further to the right.
    pub(super) fn shifted(&mut self, right: f64, draw: impl FnOnce(&mut Self)) {
        self.0 += &format!("<g transform=\"translate({right})\">\n");
        draw(self);
        self.0 += "</g>\n";
    }

    /// Draws only what falls in the rectangle with these corners.
    pub(super) fn clipped(&mut self, from: Point, to: Point, draw: impl FnOnce(&mut Self)) {
        let ((x, y), width, height) = (from, to.0 - from.0, to.1 - from.1);
        // A nested viewport clips without an id, which could clash where figures are inlined.
        self.0 += &format!(
            "<svg x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" \
             viewBox=\"{x:.2} {y:.2} {width:.2} {height:.2}\">\n"
        );
        draw(self);
        self.0 += "</svg>\n";
    }

    pub(super) fn line(&mut self, points: &[Point], pen: Pen) {
        let Pen { colour, width, dashes } = pen;
        self.0 += &format!(
            "<polyline fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" \
             stroke-dasharray=\"{dashes}\" points=\"{}\"/>\n",
            coordinates(points)
        );
    }

    /// Filled rectangles, each given by two opposite corners.
    pub(super) fn boxes(&mut self, boxes: &[[Point; 2]], colour: &str) {
        self.0 += &format!("<path fill=\"{colour}\" shape-rendering=\"crispEdges\" d=\"");
        self.0.extend(
            boxes.iter().map(|[(x, y), (right, top)]| {
                format!("M{x:.2} {y:.2}H{right:.2}V{top:.2}H{x:.2}z")
            }),
        );
        self.0 += "\"/>\n";
    }

    /// A translucent polygon.
    pub(super) fn facet(&mut self, corners: &[Point], colour: &str) {
        self.0 += &format!(
            "<polygon fill=\"{colour}\" fill-opacity=\"0.45\" stroke=\"{colour}\" \
             stroke-width=\"0.15\" points=\"{}\"/>\n",
            coordinates(corners)
        );
    }

    pub(super) fn arrowhead(&mut self, corners: &[Point], colour: &str) {
        self.0 += &format!(
            "<polygon class=\"arrow\" fill=\"{colour}\" points=\"{}\"/>\n",
            coordinates(corners)
        );
    }

    pub(super) fn dot(&mut self, (x, y): Point, radius: f64, colour: &str) {
        self.0 +=
            &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    pub(super) fn text(&mut self, (x, y): Point, anchor: Anchor, size: f64, text: &str) {
        self.placed_text(&format!("translate({x:.2} {y:.2})"), anchor, size, text);
    }

    /// Centred text that reads upwards.
    pub(super) fn upward_text(&mut self, (x, y): Point, size: f64, text: &str) {
        let transform = format!("translate({x:.2} {y:.2}) rotate(-90)");
        self.placed_text(&transform, Anchor::Middle, size, text);
    }

    fn placed_text(&mut self, transform: &str, anchor: Anchor, size: f64, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        self.0 += &format!(
            "<text transform=\"{transform}\" text-anchor=\"{anchor}\" font-size=\"{size}\" \
             xml:space=\"preserve\">{}</text>\n",
            label::markup(text, size)
        );
    }
}

/// The points as text, less those that lie too close to the one before to be seen.
fn coordinates(points: &[Point]) -> String {
    let mut shown: Vec<Point> = Vec::new();
    for (index, &(x, y)) in points.iter().enumerate() {
        let hidden = shown.last().is_some_and(|last| (x - last.0).hypot(y - last.1) < 0.2);
        if !hidden || index + 1 == points.len() {
            shown.push((x, y));
        }
    }
    shown.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}
