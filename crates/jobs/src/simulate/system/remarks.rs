//! What a user should know about the results.

use super::SystemRow;
use crate::simulate::Options;
use crate::simulate::report::{Remark, those_that_apply};

pub(super) fn warnings(options: &Options, rows: &[SystemRow]) -> Vec<String> {
    let cure = "more digits would pass the limit on work, or do not help";
    let remarks: [Remark<SystemRow>; 3] = [
        (
            &|row| !row.reliable,
            format!("the result is not reliable, and may have no right digit; {cure}"),
        ),
        (
            &|row| row.reliable && row.error_estimate > options.tolerance,
            format!("the tolerance {:e} is not met; {cure}", options.tolerance),
        ),
        (
            &|row| row.target_mode.is_some() && row.mean_error == Some(None),
            "the mean error is missing: the flows at t_f do not meet the tolerance".to_owned(),
        ),
    ];
    those_that_apply(remarks, rows)
}

pub(super) fn notes(options: &Options, rows: &[SystemRow]) -> Vec<String> {
    let meeting =
        rows.iter().find_map(|row| Some(row.modes_meet_at? * row.duration)).unwrap_or_default();
    let first = if options.sweeps.is_empty() { "" } else { ", in the first of them" };
    // Seven digits hide those of the search.
    let when = format!("t = {}{first}", meeting as f32);
    let remarks: [Remark<SystemRow>; 4] = [
        (
            &|row| row.modes_meet_at.is_some(),
            format!("two modes meet, or come too close to follow, at {when}; from there on only the lab frame is given"),
        ),
        (
            &|row| row.permutation.is_some() && row.target_mode.is_none() && row.levels() > 1 && !row.has_real_spectrum(),
            "no one mode gains most on this closed path, so the mean error has no meaning".to_owned(),
        ),
        (
            &|row| row.populations == Some(None),
            "the populations pass the range of f64; use the state or the density with its logarithmic scale".to_owned(),
        ),
        (&|_| options.order.or(options.magnus).is_some(), "--order and --magnus have no effect on this file".to_owned()),
    ];
    those_that_apply(remarks, rows)
}
