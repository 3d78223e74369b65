//! Chooses the steps of each block of lanes.

use epicycle_numerics::functions::Functions;
use epicycle_numerics::number::{Field, LANES, Lanes};

use super::Abreast;

/// The most Taylor coefficients of the generator.
pub(super) const TERMS: usize = 20;
/// The largest product of a step and the generator, and the one that is aimed at.
pub(super) const ANGLES: [f64; 2] = [4.6, 3.8];
/// No step takes more of the radius, so that the tail of a series is about its first term.
const LARGEST_SHARE: f64 = 0.25;

/// One for each lane. Spare lanes have no width.
pub(super) struct Steps {
    pub(super) starts: Lanes,
    pub(super) widths: Lanes,
    pub(super) end: f64,
    /// One whose formula serves all of them.
    pub(super) piece: usize,
    /// The Taylor coefficients that leave out less than the round-off.
    pub(super) terms: usize,
    /// That of an output, with what is left out, in units of round-off.
    pub(super) rounding: f64,
}

impl Steps {
    /// Rounding their starts shifts the generator no more than the rounding of any time does.
    pub(super) fn second_halves(&self) -> Self {
        let widths = self.widths.scaled(0.5);
        Self { starts: self.starts.plus(&widths), widths, ..*self }
    }
}

pub(super) struct Plan<'a> {
    functions: &'a Functions,
    /// The least error of an output that matters, in units of round-off.
    finest: f64,
    reached: f64,
    end: f64,
    /// The norm of the generator that is expected.
    speed: f64,
}

impl<'a> Plan<'a> {
    pub(super) fn new(equation: &Abreast<'a>, end: f64, speed: f64) -> Self {
        Self {
            functions: equation.functions,
            finest: equation.scale.recip(),
            reached: 0.0,
            end,
            speed,
        }
    }

    /// The next steps, which may be refused.
    pub(super) fn next(&self) -> Option<Steps> {
        let (functions, mut time) =
            (self.functions, Some(self.reached).filter(|time| *time < self.end)?);
        let (first, edges) = (functions.piece_at(time), functions.edges());
        let mut steps = Steps {
            starts: Lanes([time; LANES]),
            widths: Lanes::ZERO,
            end: time,
            piece: first,
            terms: 1,
            rounding: 0.0,
        };
        let (mut lane, mut piece) = (0, first);
        loop {
            let ((radius, variation), edge) =
                (functions.reach(piece), edges[piece + 1].min(self.end));
            let is_last = edge == self.end || !functions.are_alike(first, piece + 1);
            let allowed = functions.bounds(piece).rounding.max(self.finest);
            // The tail is at most variation·shareⁿ/(1 − share).
            let bits = 53.0 + (variation / (allowed * (1.0 - LARGEST_SHARE))).log2().max(-52.0);
            let longest = (radius * LARGEST_SHARE.min((-bits / TERMS as f64).exp2()))
                .min(ANGLES[1] / self.speed);
            let mut count = ((edge - time) / longest).ceil().max(1.0);
            if is_last {
                // Spare lanes cost as much as full ones, and shorter steps take fewer terms.
                count = ((lane as f64 + count) / LANES as f64).ceil() * LANES as f64 - lane as f64;
            }
            let (start, width) = (time, (edge - time) / count);
            steps.terms =
                steps.terms.max((bits / (radius / width).log2()).ceil() as usize).min(TERMS);
            steps.rounding = steps.rounding.max(2.0 * allowed);
            for step in 1..=count.min((LANES - lane) as f64) as usize {
                let next = if step as f64 == count { edge } else { start + width * step as f64 };
                (steps.starts.0[lane], steps.widths.0[lane]) = (time, next - time);
                (time, lane) = (next, lane + 1);
            }
            if lane == LANES || is_last {
                return Some(Steps { end: time, ..steps });
            }
            piece += 1;
        }
    }

    pub(super) fn accept(&mut self, steps: &Steps) {
        self.reached = steps.end;
    }

    pub(super) fn adapt(&mut self, speed: f64) {
        self.speed = speed;
    }

    /// A guess on the low side.
    pub(super) fn steps_left(&self) -> f64 {
        (self.end - self.reached) * self.speed / (1.5 * ANGLES[1])
    }
}
