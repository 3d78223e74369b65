//! Drops the terms of a tape that underflow on a region.
//!
//! The halves of the region inherit the shorter tape, so a train of n pulses costs n log n and not
//! n². This is the tape shortening of Keeter (2020), applied to sums.

use crate::enclosure::Range;
use crate::expression::{Operation, Tape};

/// An output may change by this much, which is about where an `f64` underflows.
pub(super) const NEGLIGIBLE: f64 = 1e-300;

/// The shorter tape, if there is anything to drop.
pub(super) fn pruned(tape: &Tape, ranges: &[Option<Range>]) -> Option<Tape> {
    let is_tiny = |node: usize| {
        tape.nodes[node].degree > 0
            && ranges[node].is_some_and(|range| range.values.re.magnitude() < NEGLIGIBLE)
    };
    if !(0..tape.nodes.len()).any(is_tiny) {
        return None;
    }
    // The logarithm of the absolute error that each node may have, from the outputs down.
    let mut allowed = vec![f64::INFINITY; tape.nodes.len()];
    tape.outputs.iter().for_each(|&node| allowed[node] = NEGLIGIBLE.ln());
    let mut is_dropped = vec![false; tape.nodes.len()];
    let log_size =
        |node: usize| ranges[node].map_or(f64::INFINITY, |range| range.log_modulus().high);
    for (place, node) in tape.nodes.iter().enumerate().rev() {
        let own = allowed[place];
        is_dropped[place] = own.is_finite() && is_tiny(place) && log_size(place) < own;
        if is_dropped[place] || own == f64::INFINITY {
            continue;
        }
        for (which, operand) in node.operation.operands().enumerate() {
            use Operation::*;
            let gain = match node.operation {
                Add(..) | Subtract(..) | Promote(_) | Complex(..) | Re(_) | Im(_) | Conj(_) => 0.0,
                Multiply(a, b) => log_size([b, a][which]),
                Divide(_, b) if which == 0 => {
                    ranges[b].map_or(f64::INFINITY, |b| -b.log_modulus().low)
                }
                _ => f64::INFINITY,
            };
            allowed[operand] = allowed[operand].min(own - gain.max(0.0));
        }
    }
    is_dropped.contains(&true).then(|| tape.pruned(|node| is_dropped[node]))
}
