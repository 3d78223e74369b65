//! Exact arithmetic on the constants of a tape, so that it means the same at every precision.

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

use super::Operation;

/// A longer fraction is left to be computed at the working precision.
const BIT_LIMIT: usize = 2048;

/// The result of an arithmetic operation, if it is an `f64` without rounding.
pub(super) fn exact_float(operation: Operation, x: f64, y: f64) -> Option<f64> {
    let sum = |y: f64| (x + y, (x + y) - x == y && (x + y) - y == x);
    let (value, exact) = match operation {
        Operation::Add(..) => sum(y),
        Operation::Subtract(..) => sum(-y),
        Operation::Multiply(..) => (x * y, x.mul_add(y, -(x * y)) == 0.0),
        _ => (x / y, (x / y).mul_add(y, -x) == 0.0),
    };
    // The test of a product fails to see an error that underflows.
    let is_safe = [value, x, y].iter().all(|part| *part == 0.0 || part.abs() > 1e-150);
    (exact && is_safe).then_some(value)
}

/// The same as a fraction, if that is short and within the range of `f64`.
pub(super) fn exact_ratio(operation: Operation, x: &RBig, y: &RBig) -> Option<RBig> {
    let value = match operation {
        Operation::Add(..) => x + y,
        Operation::Subtract(..) => x - y,
        Operation::Multiply(..) => x * y,
        _ if y.is_zero() => return None,
        _ => x / y,
    };
    let (above, below) = (value.numerator().bit_len(), value.denominator().bit_len());
    (above + below <= BIT_LIMIT && above.abs_diff(below) < 900).then_some(value)
}
