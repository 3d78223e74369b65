//! What a user should know about the results.

use epicycle_runtime::Method;

use super::LoopRow;
use crate::simulate::Options;
use crate::simulate::report::{Remark, those_that_apply};

pub(super) fn warnings(options: &Options, rows: &[LoopRow]) -> Vec<String> {
    let is_after_kink = |row: &LoopRow| {
        row.method != Method::Exact && row.first_kink.is_some_and(|kink| kink <= row.at)
    };
    let is_adaptive = matches!(options.method, Method::Auto | Method::Exact);
    let cure =
        if is_adaptive { "more digits would pass the limit on work" } else { "use --method auto" };
    let kink = rows.iter().find_map(|row| row.first_kink).unwrap_or_default();
    let remarks: [Remark<LoopRow>; 6] = [
        (
            &|row| !row.reliable && is_after_kink(row),
            format!(
                "the flow is not reliable: no series holds past the kink at t/tf = {kink:.6}; {cure}"
            ),
        ),
        (
            &|row| !row.reliable && !is_after_kink(row),
            format!("the flow is not reliable, and may have no right digit; {cure}"),
        ),
        (
            &|row| is_adaptive && row.reliable && row.error_estimate > options.tolerance,
            format!("the tolerance {:e} is not met; {cure}", options.tolerance),
        ),
        (
            &|row| row.mean_error.is_none(),
            "the mean error is missing: the flows at t_f are out of reach".to_owned(),
        ),
        (
            &|row| row.reliable && row.mean_error.is_some() && !row.mean_error_reliable,
            format!("the mean error rests on a flow at t_f that is not reliable; {cure}"),
        ),
        (
            &|row| options.infidelity && row.infidelity.is_none(),
            "the infidelity is missing: amplified round-off spoils its quadrature".to_owned(),
        ),
    ];
    those_that_apply(remarks, rows)
}

pub(super) fn notes(options: &Options, rows: &[LoopRow]) -> Vec<String> {
    let is_dyson = options.method == Method::Dyson;
    let gamma = rows.first().map_or(1.0, |row| row.gamma);
    let remarks: [Remark<LoopRow>; 7] = [
        (
            &|row| row.values.contains_key("duration") && gamma != 1.0,
            format!("the sweep's `duration` is Γt_f, while the file's is t_f; with Γ = {gamma:?}, each row gives t_f as `tf`"),
        ),
        (
            &|row| row.windings.is_none(),
            "the path is open: it does not end where it starts, so it has no winding number".to_owned(),
        ),
        (&|row| row.windings == Some([0, 0]), "the loop encloses no exceptional point".to_owned()),
        (
            &|row| row.windings.is_some_and(|windings| !windings.contains(&0)),
            "the loop encloses both exceptional points".to_owned(),
        ),
        (
            &|row| row.gain_mode.is_none(),
            "Im Λ(t_f) = 0, so neither mode gains; η and the mean error take + for s = 1 and − for s = -1"
                .to_owned(),
        ),
        (
            &|_| options.order.is_some() && !is_dyson && options.method != Method::Series,
            "--order has no effect without --method series or dyson".to_owned(),
        ),
        (
            &|_| options.magnus.is_some() && !is_dyson && !options.infidelity,
            "--magnus has no effect without --method dyson or --infidelity".to_owned(),
        ),
    ];
    those_that_apply(remarks, rows)
}
