//! Exact arithmetic on the constants of a tape, so that it means the same at every precision.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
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

/// The shortest decimal that rounds to a value, unless that is plainly the value itself.
pub(super) fn shortest_decimal(value: f64) -> Option<RBig> {
    if !value.is_finite() || value.abs() < 1e5 && (value * 1024.0).fract() == 0.0 {
        return None;
    }
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(value);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let exponent = exponent.parse::<isize>().ok()?
        - mantissa.split_once('.').map_or(0, |(_, places)| places.len()) as isize;
    let digits = mantissa
        .bytes()
        .filter(u8::is_ascii_digit)
        .fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0'));
    let (digits, power) = (
        IBig::from(digits * value.signum() as i128),
        UBig::from(10u8).pow(exponent.unsigned_abs()),
    );
    Some(if exponent < 0 { RBig::from_parts(digits, power) } else { (digits * power).into() })
}

#[test]
fn a_decimal_is_the_one_that_was_typed() {
    for (value, above, below) in
        [(0.3, 3, 10u64), (-1.25e-7, -1, 8_000_000), (1e17, 100_000_000_000_000_000i64, 1)]
    {
        assert_eq!(shortest_decimal(value), Some(RBig::from_parts(above.into(), below.into())));
    }
    assert_eq!(shortest_decimal(0.5), None);
}
