//! Keeps the Taylor recurrences of a tape accurate on a region.
//!
//! Dividing by a series amplifies round-off by up to the ratio of its largest and smallest modulus.

use crate::enclosure::Range;
use crate::expression::Tape;

/// The logarithm of the largest such ratio.
const STEEPEST: f64 = 4.0;

/// A node that divides by a series whose modulus varies too much over these ranges.
pub(super) fn too_steep(tape: &Tape, ranges: &[Option<Range>]) -> Option<usize> {
    let divisors = tape
        .nodes
        .iter()
        .map(|node| node.operation.divisor().filter(|&divisor| tape.nodes[divisor].degree > 0));
    divisors
        .into_iter()
        .position(|divisor| divisor.is_some_and(|divisor| steepness(ranges[divisor]) > STEEPEST))
}

/// The tape with its steep exponentials taken out of what it divides by.
pub(super) fn factored(tape: &Tape, ranges: &[Option<Range>]) -> Tape {
    let mut feeds_divisor = vec![false; tape.nodes.len()];
    for (place, node) in tape.nodes.iter().enumerate().rev() {
        let is_fed = feeds_divisor[place];
        node.operation.operands().for_each(|operand| feeds_divisor[operand] |= is_fed);
        node.operation.divisor().into_iter().for_each(|divisor| feeds_divisor[divisor] = true);
    }
    let size = |node: usize| ranges[node].map_or(f64::INFINITY, |range| range.log_modulus().high);
    let is_steep = |node: usize| {
        feeds_divisor[node] && (steepness(ranges[node]) > 1.0 || size(node).abs() > 100.0)
    };
    tape.factored(is_steep, |a, b| usize::from(size(b) > size(a)))
}

fn steepness(range: Option<Range>) -> f64 {
    range.map_or(f64::INFINITY, |range| f64::INFINITY.min(range.log_modulus().width()))
}
