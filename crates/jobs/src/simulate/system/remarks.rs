//! What a user should know about the results.

use epicycle_runtime::{Method, Solver};

use super::{Equation, SystemRow};
use crate::simulate::Options;
use crate::simulate::report::{Remark, those_that_apply};

pub(super) fn warnings(options: &Options, rows: &[SystemRow]) -> Vec<String> {
    let cure = match rows.iter().any(|row| row.order.is_some()) {
        true if options.method == Method::Series => "--method exact does not rest on a series",
        true => "this is the series, since integrating would pass the limit on work",
        false => "more digits would pass the limit on work, or do not help",
    };
    let phase_error = rows.iter().filter_map(|row| row.phase_error).fold(0.0, f64::max);
    let remarks: [Remark<SystemRow>; 5] = [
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
        (
            &|row| row.phase_error.is_some_and(|error| error > options.tolerance.max(Solver::DEFAULT_TOLERANCE)),
            format!("the modes come so close or change so fast that their phases are only good to {phase_error:.0e}; moduli and shares are not affected"),
        ),
        (
            &SystemRow::has_lost_column,
            "a column is below 1e-290 of the largest, so its zeros only say that; as `initial` it gets a scale of its own".to_owned(),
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
    let remarks: [Remark<SystemRow>; 5] = [
        (
            &|row| row.modes_meet_at.is_some(),
            format!("two modes meet, or come too close to follow, at {when}; from there on only the lab frame is given"),
        ),
        (
            &|row| row.permutation.is_some() && row.target_mode.is_none() && row.levels() > 1 && !row.has_real_spectrum(),
            "H is constant, or no one mode gains most on this closed path, so the mean error has no meaning".to_owned(),
        ),
        (
            &|row| options.has_modes && row.equation == Equation::Schroedinger && row.flow.is_none() && row.modes_meet_at.is_none_or(|meeting| row.at < meeting),
            "a mode decays so far below the others that the flow between modes cannot be resolved; only the lab frame is given".to_owned(),
        ),
        (
            &|row| row.populations == Some(None),
            "the populations pass the range of f64; use the state or the density with its logarithmic scale".to_owned(),
        ),
        (&|_| options.order.filter(|_| options.method != Method::Series).or(options.magnus).is_some(), "--magnus has no effect on this file, and --order only with --method series".to_owned()),
    ];
    those_that_apply(remarks, rows)
}
