//! Covers each segment with pieces, on a complex neighbourhood of which its functions are bounded.

use std::sync::{Arc, OnceLock};

use super::conditioning::{factored, too_steep};
use super::fault::{Cause, Fault, Work};
use super::pruning::{NEGLIGIBLE, pruned};
use super::segments::Segment;
use crate::enclosure::{Range, Region, ranges, rounding};
use crate::expression::{Kind, Operation, Tape};
use crate::spline::RESOLUTION;

/// The radius of the neighbourhood, over the width of the piece. It holds the Bernstein ellipse with
/// ρ = 8, so 32 Chebyshev nodes leave 8⁻³² = 1e-29 of the bound.
const RADII: f64 = 2.0;
/// How much larger than on the real axis a function may be there.
const GROWTH_LIMIT: f64 = 1e6;
/// The radius of the close neighbourhood, which stands for the real axis, over the wide one.
const CLOSE: f64 = 1.0 / 16.0;
/// Steps in a narrower piece would run out of digits.
const NARROWEST: f64 = 1e-13;
const PIECE_LIMIT: usize = 100_000;
const LARGEST_OUTPUT: f64 = 1e290;
/// Past e to this power, products of a node may leave the range of `f64`. Complex ones are squared.
const LARGEST_LOGARITHM: [f64; 2] = [460.0, 300.0];

/// A stretch of time on which the outputs are bounded.
#[derive(Debug)]
pub(super) struct Piece {
    pub(super) start: f64,
    pub(super) end: f64,
    /// If it starts at a sample, the time t of that.
    pub(super) knot: Option<f64>,
    pub(super) segment: usize,
    /// That of the segment, without the terms that underflow here, and arranged to keep its digits.
    pub(super) tape: Arc<Tape>,
    unpruned: OnceLock<Arc<Tape>>,
    /// Whether a value on the way to the outputs passes the range of `f64`.
    pub(super) overflows: bool,
    /// On a disc of this radius, each output is within `variation` of a constant.
    pub(super) radius: f64,
    pub(super) variation: f64,
    pub(super) bounds: Bounds,
}

impl Piece {
    /// The round-off of each output.
    pub(super) fn roundings(&self) -> Vec<f64> {
        rounding(&self.tape, &ranges(&self.tape, self.close_region()))
    }

    /// The tape for numbers that do not underflow, given the `whole` one of the segment.
    pub(super) fn unpruned<'a>(&'a self, whole: &'a Arc<Tape>) -> &'a Tape {
        if Arc::ptr_eq(whole, &self.tape) {
            return whole;
        }
        self.unpruned.get_or_init(|| {
            conditioned(whole, &ranges(whole, self.close_region())).map_or(whole.clone(), Arc::new)
        })
    }

    fn close_region(&self) -> Region {
        Region { start: self.start, end: self.end, radius: CLOSE * self.radius }
    }
}

/// What holds for every output and every time in a piece.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    /// The largest second derivative.
    pub curvature: f64,
    /// The largest modulus.
    pub size: f64,
    /// The largest round-off, in units of that of the working precision.
    pub rounding: f64,
    /// The largest part of that beyond the last few digits of the output itself.
    pub cancellation: f64,
}

struct Cover<'a> {
    pieces: Vec<Piece>,
    /// ∫|f| so far for each output. Against that, its tails need no bound of their own size.
    areas: Vec<f64>,
    /// The segments and rows of samples so far. Their pieces do not count against the limit.
    rows: usize,
    work: &'a mut Work,
}

pub(super) fn cover(segments: &[Segment], work: &mut Work) -> Result<Vec<Piece>, Fault> {
    let areas = vec![NEGLIGIBLE; segments[0].tape.outputs.len()];
    let mut cover = Cover { pieces: Vec::with_capacity(segments.len()), areas, rows: 0, work };
    for (index, Segment { start, tape, .. }) in segments.iter().enumerate() {
        let end = segments.get(index + 1).map_or(1.0, |next| next.start);
        let knots = knots(tape, *start, end);
        for (row, &(start, knot)) in knots.iter().enumerate() {
            let (end, first) = (knots.get(row + 1).map_or(end, |next| next.0), cover.pieces.len());
            cover.rows += 1;
            // A wider neighbourhood lets one step cross a short stretch.
            let wide = Region { start, end, radius: (32.0 * (end - start)).min(RADII) };
            if end - start > 0.25 || cover.attempt(index, &mut tape.clone(), wide).is_err() {
                cover.halve(index, tape.clone(), start, end)?;
            }
            cover.pieces[first].knot = knot;
        }
    }
    Ok(cover.pieces)
}

/// `start`, and each later fraction before `end` at which a tape has a sample, with the sample's t.
fn knots(tape: &Tape, start: f64, end: f64) -> Vec<(f64, Option<f64>)> {
    let times = tape.splines_in_use().flat_map(|(spline, _)| {
        let rows = spline.rows(start, end, tape.duration);
        spline.times[rows.start..rows.end].iter().map(|&time| (time / tape.duration, Some(time)))
    });
    let mut knots: Vec<_> = times.filter(|knot| knot.0 >= start - RESOLUTION).collect();
    knots.sort_by(|a, b| a.0.total_cmp(&b.0));
    knots.dedup_by(|later, earlier| later.0 - earlier.0 <= RESOLUTION);
    match knots.first_mut() {
        Some(first) if first.0 <= start + 1.5 * RESOLUTION => first.0 = start,
        _ => knots.insert(0, (start, None)),
    }
    knots
}

impl Cover<'_> {
    fn halve(
        &mut self,
        segment: usize,
        mut tape: Arc<Tape>,
        start: f64,
        end: f64,
    ) -> Result<(), Fault> {
        let region = Region { start, end, radius: RADII * (end - start) };
        let Err(output) = self.attempt(segment, &mut tape, region) else { return Ok(()) };
        // Huge parts that cancel would each need pieces as short as their own scale.
        if let Some(mut better) = with_cancellation(&tape, region).map(Arc::new)
            && self.attempt(segment, &mut better, region).is_ok()
        {
            return Ok(());
        }
        let origin = tape.nodes[output].origin;
        if end - start < NARROWEST {
            let ranges = ranges(&tape, region);
            return Err(match ranges[output] {
                Some(range) if range.modulus().high > LARGEST_OUTPUT => {
                    Fault { cause: Cause::NotFinite, origin, time: start }
                }
                _ => Fault::singular(&tape, &ranges, output, start),
            });
        }
        if self.pieces.len() > PIECE_LIMIT + 4 * self.rows || !self.work.allows(&tape, 4) {
            return Err(Fault { cause: Cause::TooFast, origin, time: start });
        }
        self.halve(segment, tape.clone(), start, start.midpoint(end))?;
        self.halve(segment, tape, start.midpoint(end), end)
    }

    /// Adds the piece, or names an output that is not bounded well enough. Prunes `tape` either way.
    fn attempt(
        &mut self,
        segment: usize,
        tape: &mut Arc<Tape>,
        region: Region,
    ) -> Result<(), usize> {
        let mut wide = ranges(tape, region);
        if let Some(shorter) = pruned(tape, &wide) {
            wide = ranges(&shorter, region);
            *tape = shorter.into();
        }
        let variation = |ranges: &[Option<Range>], node: usize| {
            ranges[node]
                .map_or(f64::INFINITY, |range| range.values.radius().min(range.modulus().high))
        };
        if let Some(&node) =
            tape.outputs.iter().find(|&&node| variation(&wide, node) > LARGEST_OUTPUT)
        {
            return Err(node);
        }
        let close_region = Region { radius: CLOSE * region.radius, ..region };
        let (close, outputs) = (ranges(tape, close_region), &tape.outputs);
        let size = |node: usize| close[node].map_or(f64::INFINITY, |range| range.modulus().high);
        for (&node, &area) in outputs.iter().zip(&self.areas) {
            if size(node) > LARGEST_OUTPUT
                || variation(&wide, node) > GROWTH_LIMIT * size(node).max(area)
            {
                return Err(node);
            }
        }
        let largest =
            |of: &dyn Fn(usize) -> f64| outputs.iter().map(|&node| of(node)).fold(0.0, f64::max);

        let better =
            conditioned(tape, &close).map(|tape| (ranges(&tape, close_region), Arc::new(tape)));
        let (own, own_tape) =
            better.as_ref().map_or((&close, &*tape), |(ranges, tape)| (ranges, tape));
        if too_steep(own_tape, own).is_some() {
            return Err(too_steep(tape, &close).unwrap_or(outputs[0]));
        }
        let (roundings, width) = (rounding(own_tape, own), region.end - region.start);
        if let Some(output) = roundings.iter().position(|rounding| !rounding.is_finite()) {
            return Err(tape.outputs[output]);
        }
        let cancellations = roundings
            .iter()
            .zip(&tape.outputs)
            .map(|(rounding, &node)| rounding - 4.0 * size(node));
        self.pieces.push(Piece {
            start: region.start,
            end: region.end,
            knot: None,
            segment,
            tape: own_tape.clone(),
            unpruned: OnceLock::new(),
            overflows: better.is_some() && overflows(own_tape, own),
            radius: region.radius,
            variation: largest(&|node| variation(&wide, node)),
            bounds: Bounds {
                curvature: 2.0 * largest(&|node| variation(&close, node))
                    / (CLOSE * region.radius).powi(2),
                size: largest(&size),
                rounding: roundings.iter().copied().fold(0.0, f64::max),
                cancellation: cancellations.fold(0.0, f64::max),
            },
        });
        self.areas
            .iter_mut()
            .zip(&tape.outputs)
            .for_each(|(area, &node)| *area += width * size(node));
        Ok(())
    }
}

/// The tape with its exponentials taken out, if it divides one huge value by another.
fn with_cancellation(tape: &Tape, region: Region) -> Option<Tape> {
    let quotients = || {
        tape.nodes.iter().filter_map(|node| match node.operation {
            Operation::Divide(a, b) if tape.nodes[a].degree > 0 && tape.nodes[b].degree > 0 => {
                Some([a, b])
            }
            _ => None,
        })
    };
    let ranges = quotients().next().map(|_| ranges(tape, region))?;
    let is_huge = |node: &usize| ranges[*node].is_some_and(|range| range.log_modulus().low > 30.0);
    quotients().any(|parts| parts.iter().all(is_huge)).then(|| factored(tape, &ranges))
}

/// A better way to compute the same, if the tape needs one.
fn conditioned(tape: &Tape, ranges: &[Option<Range>]) -> Option<Tape> {
    (too_steep(tape, ranges).is_some() || overflows(tape, ranges)).then(|| factored(tape, ranges))
}

fn overflows(tape: &Tape, ranges: &[Option<Range>]) -> bool {
    tape.nodes.iter().zip(ranges).any(|(node, range)| {
        let limit = LARGEST_LOGARITHM[usize::from(node.kind == Kind::Complex)];
        let is_tiny = match node.operation {
            Operation::Divide(_, a) | Operation::Sqrt(a) | Operation::Ln(a) => {
                ranges[a].is_none_or(|range| range.log_modulus().low < -limit)
            }
            _ => false,
        };
        is_tiny
            || range.is_none_or(|range| {
                range.modulus().high > 1e100 && range.log_modulus().high > limit
            })
    })
}
