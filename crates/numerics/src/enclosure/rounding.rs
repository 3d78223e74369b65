//! A bound on the round-off of a tape over a region, to first order.
//!
//! This is running error analysis (Higham, *Accuracy and Stability of Numerical Algorithms*, §3.3)
//! with ranges in place of values. Sums keep absolute errors and products relative ones, so both are
//! carried, and each limits the other.

use super::{Range, samples};
use crate::expression::{Kind, Operation, Tape};

/// The series of erf sums about this many terms beyond `f64`.
const ERF_ROUNDINGS: f64 = 32.0;

/// In units of the round-off of the working precision.
#[derive(Clone, Copy)]
struct Rounding {
    absolute: f64,
    relative: f64,
}

const UNKNOWN: f64 = f64::INFINITY;

/// The absolute error of each output, in units of round-off.
pub(crate) fn rounding(tape: &Tape, ranges: &[Option<Range>]) -> Vec<f64> {
    let mut errors: Vec<Rounding> = Vec::with_capacity(ranges.len());
    for (place, node) in tape.nodes.iter().enumerate() {
        let found = ranges[place].and_then(|range| {
            let (absolute, relative, roundings) = inherited(tape, place, ranges, &errors)?;
            // The recurrence that divides by a series loses the spread of that series.
            let divisor =
                node.operation.divisor().filter(|&divisor| tape.nodes[divisor].degree > 0);
            let spread = divisor
                .and_then(|divisor| ranges[divisor])
                .map_or(1.0, |range| range.largest_ratio(&range));
            let (absolute, relative, roundings) =
                (absolute * spread, relative * spread, roundings * spread);
            let own = if node.kind == Kind::Real { roundings } else { 3.0 * roundings };
            let modulus = range.modulus();
            // `min` passes over the NaN of 0·∞, and `UNKNOWN` is left.
            Some(Rounding {
                absolute: UNKNOWN
                    .min(absolute + own * modulus.high)
                    .min((relative + own) * modulus.high),
                relative: UNKNOWN.min(relative).min(absolute / modulus.low) + own,
            })
        });
        errors.push(found.unwrap_or(Rounding { absolute: UNKNOWN, relative: UNKNOWN }));
    }
    tape.outputs.iter().map(|&node| errors[node].absolute).collect()
}

/// The absolute and relative errors that a node takes from its operands, and how often it rounds.
fn inherited(
    tape: &Tape,
    place: usize,
    ranges: &[Option<Range>],
    errors: &[Rounding],
) -> Option<(f64, f64, f64)> {
    use Operation::*;
    let of = |node: usize| ranges[node].as_ref();
    let size = |node: usize| Some(of(node)?.modulus().high);
    // Reducing the argument costs as much as rounding it once more.
    let through = |a: usize, slope: f64| Some(slope * errors[a].absolute + slope * size(a)?);
    Some(match tape.nodes[place].operation {
        Float(_) => (0.0, 0.0, 0.0),
        Ratio(_) | Pi | Parameter => (0.0, 0.0, 1.0),
        // A reversed path rounds 1 − t/t_f.
        Fraction => (0.5, UNKNOWN, 0.0),
        Add(a, b) | Subtract(a, b) | Complex(a, b) => {
            let [to_a, to_b] = [of(a)?.largest_ratio(of(place)?), of(b)?.largest_ratio(of(place)?)];
            let share = |node: usize, own: f64, other: f64| {
                let by_absolute = errors[node].absolute / of(place)?.modulus().low;
                Some(UNKNOWN.min(errors[node].relative * own.min(1.0 + other)).min(by_absolute))
            };
            (
                errors[a].absolute + errors[b].absolute,
                share(a, to_a, to_b)? + share(b, to_b, to_a)?,
                1.0,
            )
        }
        Multiply(a, b) => (
            errors[a].absolute * size(b)? + errors[b].absolute * size(a)?,
            errors[a].relative + errors[b].relative,
            1.0,
        ),
        Divide(a, b) => (
            errors[a].absolute / of(b)?.modulus().low + errors[b].relative * size(place)?,
            errors[a].relative + errors[b].relative,
            1.0,
        ),
        Exp(a) => (UNKNOWN, errors[a].absolute + size(a)?, 1.0),
        Sqrt(a) => (UNKNOWN, errors[a].relative / 2.0, 1.0),
        Ln(a) => (errors[a].relative + 1.0, UNKNOWN, 1.0),
        Sin(a) => (through(a, size(place + 1)?)?, UNKNOWN, 1.0),
        Slope(sin) => {
            (through(tape.nodes[sin].operation.operands().next()?, size(sin)?)?, UNKNOWN, 1.0)
        }
        Atan(a, _) => (
            UNKNOWN.min(errors[a].absolute * of(a)?.atan()?.1).min(far_out(a, ranges, errors)?),
            UNKNOWN,
            2.0,
        ),
        Tanh(a) => (levelled(errors[a].absolute, of(a)?.tanh()?.1) + 1.0, UNKNOWN, 1.0),
        Erf(a, _) => (levelled(errors[a].absolute, of(a)?.erf()?.1), UNKNOWN, ERF_ROUNDINGS),
        Samples { spline, derivative, time } => (
            samples::rounding(
                &tape.splines[spline],
                derivative,
                of(time)?.values,
                errors[time].absolute,
            ),
            UNKNOWN,
            1.0,
        ),
        Promote(a) | Conj(a) | Variable(a, _) => (errors[a].absolute, errors[a].relative, 0.0),
        Re(a) | Im(a) => (errors[a].absolute, UNKNOWN, 0.0),
        AssumeReal(_) | Sign(_) | Select(..) | Abs(_) | Root(_) | Log(_) => return None,
    })
}

/// Where a function has levelled off, not even an argument that overflows moves it.
fn levelled(error: f64, slope: f64) -> f64 {
    if slope == 0.0 { 0.0 } else { error * slope }
}

/// For |z| > 2, the arc tangent changes by about the relative error of z, over z.
fn far_out(a: usize, ranges: &[Option<Range>], errors: &[Rounding]) -> Option<f64> {
    let least = ranges[a]?.modulus().low;
    Some(if least > 2.0 { 1.4 * errors[a].relative / least } else { UNKNOWN })
}
