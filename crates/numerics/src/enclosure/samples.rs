//! Enclosures of a spline.

use std::ops::Range;

use super::{Interval, Rectangle};
use crate::spline::Spline;

/// The values of a `derivative` at these times, which lie in `rows`. One row continues to complex times.
pub(super) fn values(
    spline: &Spline,
    derivative: usize,
    rows: Range<usize>,
    times: Rectangle,
) -> Option<Rectangle> {
    let on_row = |row: usize, times: Rectangle| {
        let since = times + Rectangle::real(Interval::point(-spline.times[row]));
        let terms = spline.polynomial(row, derivative, &0.0);
        let sum = terms.iter().rfold(Rectangle::real(Interval::ZERO), |sum, &term| {
            sum * since + Rectangle::real(Interval::point(term))
        });
        let error = f64::EPSILON * cancellation(spline, derivative, row, since.modulus().high);
        let sum = sum
            + if times.is_real() {
                Rectangle::real(Interval::around_zero(error))
            } else {
                Rectangle::around_zero(error)
            };
        Some(sum).filter(|_| error.is_finite())
    };
    if rows.len() == 1 {
        return on_row(rows.start, times);
    }
    let whole = |row: usize| {
        on_row(
            row,
            Rectangle::real(Interval { low: spline.times[row], high: spline.times[row + 1] }),
        )
    };
    let mut parts = rows.map(whole);
    let first = parts.next()?.filter(|_| times.is_real())?;
    parts.try_fold(first, |hull, part| Some(Rectangle::real(hull.re.hull(part?.re))))
}

/// The absolute error at these times, in units of round-off, if the time is off by `time_error`.
pub(super) fn rounding(
    spline: &Spline,
    derivative: usize,
    times: Rectangle,
    time_error: f64,
) -> f64 {
    let row = spline.row(times.re.middle(), 1.0);
    let since = (times + Rectangle::real(Interval::point(-spline.times[row]))).modulus().high;
    let size = |derivative| {
        spline
            .polynomial(row, derivative, &0.0)
            .iter()
            .rfold(0.0, |sum, term| sum * since + term.abs())
    };
    size(derivative + 1) * time_error
        + 2.0 * size(derivative)
        + cancellation(spline, derivative, row, since)
}

/// The units of round-off from forming a row's coefficients, this long after its start.
fn cancellation(spline: &Spline, derivative: usize, row: usize, since: f64) -> f64 {
    let width = spline.times[row + 1] - spline.times[row];
    let change = spline.polynomial(row, 0, &0.0)[1..]
        .iter()
        .rfold(0.0, |sum, term| (sum + term.abs()) * width);
    8.0 * change * (1.0 + since / width).powi(spline.degree() as i32)
        / width.powi(derivative as i32)
}
