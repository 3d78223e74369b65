//! The time of a kink or jump, to any precision.

use super::fault::{Cause, Fault};
use super::model::nearest_zero;
use crate::enclosure::{Region, ranges, rounding};
use crate::expression::{Choice, Tape};
use crate::number::{Extended, Field, Lanewise, Real};

/// The `f64` time of a simple zero is within this of the true one.
const ROUGHNESS: f64 = 8.0 * f64::EPSILON;

#[derive(Debug)]
pub(super) struct Kink {
    /// The choice that changes.
    pub(super) origin: usize,
    /// Its condition, and log₂ of the units of round-off in that.
    condition: (Tape, f64),
    /// The zero as a double-double, and log₂ of its uncertainty.
    time: ([f64; 2], f64),
    /// If other choices change at times that an `f64` cannot tell from this one, a bound on the
    /// integral of the outputs between.
    pub(super) overlooked: f64,
}

impl Kink {
    /// The kink at about `time` between two sets of choices, if a condition changes its sign.
    pub(super) fn between(
        original: &Tape,
        [before, after]: [&[Option<Choice>]; 2],
        time: f64,
    ) -> Result<Option<Self>, Fault> {
        let is_switched = |&origin: &usize| {
            matches!(
                [before[origin], after[origin]],
                [Some(Choice::Side { .. }), Some(_)] | [Some(_), Some(Choice::Side { .. })]
            ) && before[origin] != after[origin]
        };
        let switched: Vec<usize> = (0..before.len()).filter(is_switched).collect();
        let Some(&origin) = switched.first() else { return Ok(None) };
        let around = Region::real(time - ROUGHNESS, time + ROUGHNESS);
        // A condition that only jumps because another one does has no zero here.
        let mut zeros: Vec<Self> = switched
            .iter()
            .filter_map(|&origin| Self::at_zero(original, before, origin, around))
            .collect();
        zeros.sort_by(|a, b| a.time.1.total_cmp(&b.time.1));
        let mut zeros = zeros.into_iter();
        let Some(mut kink) = zeros.next() else {
            let (condition, time) = ((Tape::default(), 0.0), ([time, 0.0], ROUGHNESS.log2()));
            return Ok(Some(Self { origin, condition, time, overlooked: 0.0 }));
        };

        let [high, low] = kink.time.0;
        let gaps = zeros.map(|Self { time: (other, uncertainty), .. }| {
            ((other[0] - high) + (other[1] - low)).abs() - 4.0 * uncertainty.exp2()
        });
        let gap = gaps.fold(0.0, f64::max);
        if gap > 0.0 {
            let mut open = before.to_vec();
            switched.iter().for_each(|&origin| open[origin] = None);
            let either = original.chosen(&open, &original.outputs);
            let ranges = ranges(&either, around);
            let radii = either
                .outputs
                .iter()
                .map(|&node| ranges[node].map_or(f64::INFINITY, |range| range.values.radius()));
            kink.overlooked = 4.0 * gap * radii.fold(0.0, f64::max);
        }
        match kink.overlooked.is_finite() {
            true => Ok(Some(kink)),
            false => Err(Fault { cause: Cause::CloseJumps, origin, time }),
        }
    }

    fn at_zero(
        original: &Tape,
        choices: &[Option<Choice>],
        origin: usize,
        around: Region,
    ) -> Option<Self> {
        let tape = original.chosen(choices, &[original.nodes[origin].operation.condition()?]);
        let tape =
            Some(tape).filter(Tape::is_analytic).map(|tape| tape.real_part(tape.outputs[0]))?;
        let (rounding, time) =
            (rounding(&tape, &ranges(&tape, around))[0].log2(), around.start.midpoint(around.end));
        let (zero, uncertainty) = nearest_zero(&tape, &Extended::ZERO.like(time), rounding)?;
        let is_here = uncertainty < -16.0
            && (zero.to_f64() - time).abs() <= ROUGHNESS + 8.0 * uncertainty.exp2();
        is_here.then(|| Self {
            origin,
            condition: (tape, rounding),
            time: (zero.to_parts(), uncertainty),
            overlooked: 0.0,
        })
    }

    pub(super) fn has_zero(&self) -> bool {
        !self.condition.0.nodes.is_empty()
    }

    /// The time at the precision of `like`, and log₂ of its uncertainty.
    pub(super) fn time<R: Real>(&self, like: &R) -> (R, f64) {
        let ((tape, rounding), (parts, uncertainty)) = (&self.condition, self.time);
        let known = like.with_parts(parts);
        let refined = (!like.fits_machine() && self.has_zero())
            .then(|| nearest_zero(tape, &known, *rounding));
        refined.flatten().unwrap_or((known, uncertainty.max(-(like.bits() as f64))))
    }
}
