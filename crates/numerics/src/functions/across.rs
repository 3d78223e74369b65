//! Bounds that hold for complex values of the parameter, at real times.

use super::Functions;
use crate::enclosure::{Rectangle, Region, ranges_across};

/// The least number of slices in the whole duration.
const SLICES: f64 = 16.0;
/// How often one of them may be halved.
const HALVINGS: usize = 6;

/// What bounds some quantity by the enclosures of the outputs, if it can.
type Bound<'a> = &'a mut dyn FnMut(&[Rectangle]) -> Option<f64>;

impl Functions {
    /// The outputs at one time for all values of the `parameter`, unless one may be singular there.
    pub fn enclosures_at(&self, time: f64, parameter: Rectangle) -> Option<Vec<Rectangle>> {
        self.enclosures(self.piece_at(time), [time, time], parameter)
    }

    /// A bound on the integral from 0 to `end` of what `bound` bounds. It shows that the outputs are
    /// analytic in the `parameter` at all those times.
    pub fn integral_bound(&self, end: f64, parameter: Rectangle, bound: Bound) -> Option<f64> {
        let mut total = 0.0;
        for (piece, ends) in self.edges().windows(2).enumerate().filter(|(_, ends)| ends[0] < end) {
            let (start, width) = (ends[0], ends[1].min(end) - ends[0]);
            let count = (SLICES * width).ceil();
            let edge = |index: usize| start + width * (index as f64 / count);
            for slice in 0..count as usize {
                let times = [edge(slice), edge(slice + 1)];
                total += self.slice_bound(piece, times, parameter, bound, HALVINGS)?;
            }
        }
        Some(total)
    }

    fn slice_bound(
        &self,
        piece: usize,
        [start, end]: [f64; 2],
        parameter: Rectangle,
        bound: Bound,
        halvings: usize,
    ) -> Option<f64> {
        let whole = self.enclosures(piece, [start, end], parameter).and_then(|all| bound(&all));
        if let Some(whole) = whole.filter(|whole| whole.is_finite()) {
            return Some(whole * (end - start));
        }
        let (middle, halvings) = (start.midpoint(end), halvings.checked_sub(1)?);
        let early = self.slice_bound(piece, [start, middle], parameter, bound, halvings)?;
        Some(early + self.slice_bound(piece, [middle, end], parameter, bound, halvings)?)
    }

    fn enclosures(
        &self,
        piece: usize,
        [start, end]: [f64; 2],
        parameter: Rectangle,
    ) -> Option<Vec<Rectangle>> {
        // A term that is negligible for real values need not be for complex ones.
        let tape = self.whole_tape(self.piece(piece));
        if tape.splines_in_use().any(|(_, time)| tape.reads_parameter(time)) {
            return None;
        }
        let (start, end) = if self.is_reversed { (1.0 - end, 1.0 - start) } else { (start, end) };
        let ranges = ranges_across(tape, Region::real(start, end), Some(parameter));
        tape.outputs.iter().map(|&node| Some(ranges[node]?.values)).collect()
    }
}
