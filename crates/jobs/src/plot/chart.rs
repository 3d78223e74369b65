//! A chart: curves in a frame, under a legend.

use super::axis::{Axis, Tick};
use super::canvas::{Anchor, Canvas, Point};
use super::curve::Curve;
use super::label;
use super::legend::Legend;
use super::map::{BAR_HEIGHT, Map};
use super::panel::{self, FRAME_PEN, LABEL_SIZE, PANEL_HEIGHT, PANEL_WIDTH, Panel, TICK_SIZE};

/// Curves on a pair of axes.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Chart {
    x: Axis,
    y: Axis,
    curves: Vec<Curve>,
    map: Option<Map>,
    equal_scales: bool,
    is_padded: bool,
}

/// The place of an axis: which coordinates lie at which positions of the canvas.
struct Span {
    ends: (f64, f64),
    positions: (f64, f64),
}

impl Span {
    fn position(&self, coordinate: f64) -> f64 {
        let fraction = (coordinate - self.ends.0) / (self.ends.1 - self.ends.0);
        // Renderers drop lines that run very far outside the picture.
        self.positions.0 + fraction.clamp(-1e3, 1e3) * (self.positions.1 - self.positions.0)
    }

    fn units_per_point(&self) -> f64 {
        (self.ends.1 - self.ends.0) / (self.positions.1 - self.positions.0).abs()
    }

    fn widen_to(&mut self, units_per_point: f64) {
        let middle = (self.ends.0 + self.ends.1) / 2.0;
        let half = units_per_point * (self.positions.1 - self.positions.0).abs() / 2.0;
        self.ends = (middle - half, middle + half);
    }
}

impl Chart {
    /// A chart with no curves yet.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, curves: Vec::new(), map: None, equal_scales: false, is_padded: false }
    }

    /// Adds a curve, on top of the others.
    pub fn with(mut self, mut curve: Curve) -> Self {
        curve.colour.get_or_insert(self.curves.len());
        self.curves.push(curve);
        self
    }

    /// Fills the frame with a map, in place of a legend.
    pub(crate) fn with_map(self, map: Map) -> Self {
        Self { map: Some(map), ..self }
    }

    /// Widens one axis so that a circle looks round.
    pub fn equal_scales(self) -> Self {
        Self { equal_scales: true, ..self.padded() }
    }

    /// Leaves a margin at both sides, as a path needs.
    pub fn padded(self) -> Self {
        Self { is_padded: true, ..self }
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        panel::document(std::slice::from_ref(self))
    }

    fn coordinates(&self, (x, y): Point) -> Option<Point> {
        self.x.coordinate(x).zip(self.y.coordinate(y))
    }

    fn spans(&self, top: f64) -> (Span, Span) {
        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let x_margin = if self.is_padded { 0.05 } else { 0.0 };
        let x_ends = self.x.ends(points().filter_map(|p| self.x.coordinate(p.0)), x_margin);
        let y_ends = self.y.ends(points().filter_map(|&p| Some(self.coordinates(p)?.1)), 0.05);
        let ends = |edges: Vec<f64>| (edges[0], edges[edges.len() - 1]);
        let (x_ends, y_ends) = self.map.as_ref().map_or((x_ends, y_ends), |map| {
            (ends(map.edges(0, &self.x)), ends(map.edges(1, &self.y)))
        });
        let left = 21.0 + widest_label(&self.y.ticks(y_ends)).max(20.0);
        let right = PANEL_WIDTH - (widest_label(&self.x.ticks(x_ends)) / 2.0 + 2.0).max(10.0);
        let mut x = Span { ends: x_ends, positions: (left, right) };
        let mut y = Span { ends: y_ends, positions: (PANEL_HEIGHT - 30.0, top) };
        if self.equal_scales {
            let common = x.units_per_point().max(y.units_per_point());
            x.widen_to(common);
            y.widen_to(common);
        }
        (x, y)
    }

    fn draw_frame(&self, canvas: &mut Canvas, x: &Span, y: &Span) {
        let ((left, right), (bottom, top)) = (x.positions, y.positions);
        let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
        canvas.line(&[&corners[..], &corners[..2]].concat(), FRAME_PEN);
        let length = |tick: &Tick| if tick.label.is_some() { 3.5 } else { 1.8 };
        for tick in self.x.ticks(x.ends) {
            let at = x.position(tick.coordinate);
            canvas.line(&[(at, bottom), (at, bottom - length(&tick))], FRAME_PEN);
            canvas.line(&[(at, top), (at, top + length(&tick))], FRAME_PEN);
            if let Some(label) = &tick.label {
                canvas.text((at, bottom + 11.0), Anchor::Middle, TICK_SIZE, label);
            }
        }
        for tick in self.y.ticks(y.ends) {
            let at = y.position(tick.coordinate);
            canvas.line(&[(left, at), (left + length(&tick), at)], FRAME_PEN);
            canvas.line(&[(right, at), (right - length(&tick), at)], FRAME_PEN);
            if let Some(label) = &tick.label {
                canvas.text((left - 3.0, at + 2.8), Anchor::End, TICK_SIZE, label);
            }
        }
        let below = ((left + right) / 2.0, bottom + 24.0);
        canvas.text(below, Anchor::Middle, LABEL_SIZE, &self.x.label);
        canvas.upward_text((12.0, (top + bottom) / 2.0), LABEL_SIZE, &self.y.label);
    }
}

fn widest_label(ticks: &[Tick]) -> f64 {
    let labels = ticks.iter().filter_map(|tick| tick.label.as_deref());
    labels.map(|text| label::width(text, TICK_SIZE)).fold(0.0, f64::max)
}

impl Panel for Chart {
    fn draw(&self, canvas: &mut Canvas) {
        let legend = Legend::new(self.curves.iter());
        let (x, y) = self.spans(if self.map.is_some() { BAR_HEIGHT } else { legend.height() });
        let ((left, right), (bottom, top)) = (x.positions, y.positions);
        legend.draw(canvas, (left + right) / 2.0);
        if let Some(map) = &self.map {
            let positions = |edges: Vec<f64>, span: &Span| {
                edges.into_iter().map(|edge| span.position(edge)).collect()
            };
            map.draw(
                canvas,
                [positions(map.edges(0, &self.x), &x), positions(map.edges(1, &self.y), &y)],
            );
        }
        self.draw_frame(canvas, &x, &y);
        let place = |&point: &Point| {
            self.coordinates(point).map(|(across, up)| (x.position(across), y.position(up)))
        };
        canvas.clipped((left, top), (right, bottom), |canvas| {
            for curve in &self.curves {
                let placed: Vec<_> = curve.points.iter().map(place).collect();
                for stretch in placed.split(Option::is_none).filter(|part| !part.is_empty()) {
                    curve.draw(canvas, &stretch.iter().flatten().copied().collect::<Vec<_>>());
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(values: &[f64]) -> String {
        let points = values.iter().enumerate().map(|(index, &value)| (index as f64, value));
        Chart::new(Axis::linear("x"), Axis::log("y")).with(Curve::new("", points)).to_svg()
    }

    #[test]
    fn a_curve_breaks_where_it_cannot_be_shown() {
        let svg = svg(&[1.0, 2.0, 0.0, 3.0, 4.0, f64::NAN, 5.0]);
        assert_eq!(svg.matches("stroke=\"#0072b2\"").count(), 2);
        assert_eq!(svg.matches("<circle").count(), 1);
    }

    #[test]
    fn degenerate_data_give_finite_coordinates() {
        for values in [&[][..], &[1.0], &[2.0, 2.0], &[0.0, -1.0], &[f64::INFINITY, 5e-324, 1e308]]
        {
            let svg = svg(values);
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{values:?}");
        }
    }

    #[test]
    fn a_long_trace_gives_a_small_file() {
        let values: Vec<f64> = (0..100_000).map(|n| 2.0 + (f64::from(n) * 1e-4).sin()).collect();
        assert!(svg(&values).len() < 60_000);
    }
}
