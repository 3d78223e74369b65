//! Searches on an interval of time, down to the last digit.

/// Where a function with one dip in `low..=high` is smallest.
pub fn minimum(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..90 {
        let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
        if function(left) < function(right) {
            high = right;
        } else {
            low = left;
        }
    }
    low
}

/// The first time in `low..=high` at which `holds`, which is true at `low`, is false.
pub fn end_of(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = low.midpoint(high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}
