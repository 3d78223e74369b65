//! Finds a time among rising ones.

/// The last of the rising `values` that is not above `time`, or the first. Trying `hint` and its
/// successor first makes a pass over sorted times linear.
#[inline(always)]
pub fn locate(values: &[f64], time: f64, hint: usize) -> usize {
    let holds = |index: usize| {
        values.get(index).is_some_and(|&start| start <= time)
            && values.get(index + 1).is_none_or(|&end| time < end)
    };
    if holds(hint) {
        hint
    } else if holds(hint + 1) {
        hint + 1
    } else {
        values.partition_point(|&start| start <= time).saturating_sub(1)
    }
}
