//! A value over a grid, shown by colour.

use super::axis::Axis;
use super::canvas::{Anchor, Canvas, Point};
use super::panel::{FRAME_PEN, LABEL_SIZE, TICK_SIZE};

/// From dark to light, evenly in lightness, so that it also reads in grey.
const RAMP: [[f64; 3]; 5] = [
    [28.0, 20.0, 70.0],
    [20.0, 84.0, 140.0],
    [24.0, 148.0, 140.0],
    [140.0, 200.0, 100.0],
    [250.0, 240.0, 130.0],
];
const SHADES: usize = 64;
/// The height of the colour bar with its labels.
pub(super) const BAR_HEIGHT: f64 = 36.0;

/// Cells that have no value stay white.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Map {
    /// The x and the y of the grid, rising.
    grid: [Vec<f64>; 2],
    cells: Vec<([f64; 2], f64)>,
    colour: Axis,
}

impl Map {
    /// Each of the `cells` is a point of the `grid` with its value.
    pub(crate) fn new(mut grid: [Vec<f64>; 2], cells: Vec<([f64; 2], f64)>, colour: Axis) -> Self {
        for values in &mut grid {
            values.sort_by(f64::total_cmp);
            values.dedup();
        }
        Self { grid, cells, colour }
    }

    /// The coordinates of the cells' edges along one `axis`, halfway between the values.
    pub(super) fn edges(&self, which: usize, axis: &Axis) -> Vec<f64> {
        let centres: Vec<f64> =
            self.grid[which].iter().map(|&value| axis.coordinate(value).unwrap_or(0.0)).collect();
        let inner: Vec<f64> = centres.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        let beyond = |centre: f64, edge: Option<&f64>, alone: f64| {
            edge.map_or(centre + alone, |edge| 2.0 * centre - edge)
        };
        [
            &[beyond(centres[0], inner.first(), -0.5)],
            &inner[..],
            &[beyond(centres[centres.len() - 1], inner.last(), 0.5)],
        ]
        .concat()
    }

    /// Draws the cells between `edges` in the canvas's coordinates, and the colour bar above them.
    pub(super) fn draw(&self, canvas: &mut Canvas, [across, up]: [Vec<f64>; 2]) {
        let ends = self
            .colour
            .ends(self.cells.iter().filter_map(|cell| self.colour.coordinate(cell.1)), 0.0);
        let share = |coordinate: f64| (coordinate - ends.0) / (ends.1 - ends.0);
        let mut shades = vec![vec![None; self.grid[0].len()]; self.grid[1].len()];
        for (place, value) in &self.cells {
            let [x, y] =
                [0, 1].map(|which| self.grid[which].partition_point(|known| *known < place[which]));
            shades[y][x] = self
                .colour
                .coordinate(*value)
                .map(|value| ((share(value) * SHADES as f64) as usize).min(SHADES - 1));
        }
        // One path for each shade, with neighbours joined, keeps a large map small.
        let mut boxes: Vec<Vec<[Point; 2]>> = vec![Vec::new(); SHADES];
        for (y, row) in shades.iter().enumerate() {
            let mut x = 0;
            for run in row.chunk_by(|a, b| a == b) {
                if let Some(shade) = run[0] {
                    boxes[shade].push([(across[x], up[y]), (across[x + run.len()], up[y + 1])]);
                }
                x += run.len();
            }
        }
        let (left, right, top, bottom) = (across[0], across[across.len() - 1], 14.0, 20.0);
        let along = |share: f64| left + share * (right - left);
        for (shade, boxes) in boxes.iter_mut().enumerate() {
            let [from, to] = [shade, shade + 1].map(|edge| along(edge as f64 / SHADES as f64));
            boxes.push([(from, top), (to, bottom)]);
            canvas.boxes(boxes, &colour(shade));
        }
        canvas.text((along(0.5), top - 4.0), Anchor::Middle, LABEL_SIZE, &self.colour.label);
        for tick in self.colour.ticks(ends) {
            let Some(label) = &tick.label else { continue };
            let at = along(share(tick.coordinate));
            canvas.line(&[(at, bottom), (at, bottom + 2.0)], FRAME_PEN);
            canvas.text((at, bottom + 11.0), Anchor::Middle, TICK_SIZE, label);
        }
    }
}

fn colour(shade: usize) -> String {
    let position = (shade as f64 + 0.5) / SHADES as f64 * (RAMP.len() - 1) as f64;
    let (from, to) = (RAMP[position as usize], RAMP[position as usize + 1]);
    let [red, green, blue] = [0, 1, 2]
        .map(|part| (from[part] + position.fract() * (to[part] - from[part])).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
