//! What a user should be told about a design.

use super::options::{DEFAULT_ORDER, Method, Options};
use super::report::Report;

/// An improvement by less than this factor is worth a hint.
const MODEST: f64 = 10.0;

pub(super) fn warnings(options: &Options, report: &Report) -> Vec<String> {
    let Report { error_before: before, error_after: after, peak, .. } = report;
    let mut warnings = Vec::new();
    let asked = options.order.unwrap_or(DEFAULT_ORDER);
    if let Some(reached) = report.system.as_ref().map(|system| system.order).filter(|&n| n < asked)
    {
        warnings.push(format!(
            "order {} does not help: it diverges, with fields over a hundred times the size of the \
             loop, so this design stops at order {reached}",
            reached + 1
        ));
    }
    if after >= before {
        warnings.push(match options.method {
            Method::Refine => {
                "no correction was found that helps, so the loop stays as it is".into()
            }
            Method::Magnus => format!(
                "this correction does not help: the mean error is {after:.2e} with it and \
                 {before:.2e} without; try another --order, or --method refine"
            ),
        });
    }
    let miscalibrated = report.error_miscalibrated[0].max(report.error_miscalibrated[1]);
    if report.helps && miscalibrated > *before {
        warnings.push(format!(
            "this design is fragile: with the fields 1% off the mean error is {miscalibrated:.2e}, \
             which is worse than with no correction"
        ));
    }
    if !report.keeps_windings {
        let change =
            "the corrected path does not wind about the exceptional points as the loop does";
        warnings.push(format!("{change}, so this correction does not help; try --method refine"));
    }
    if let Some(bound) = options.max_amplitude.filter(|bound| peak > bound) {
        warnings.push(format!(
            "the peak field of {peak:.3} Γ passes --max-amplitude {bound}, which only --method \
             refine can keep"
        ));
    }
    if options.method == Method::Refine && (options.order.is_some() || options.rows.is_some()) {
        warnings.push("--order and --rows have no effect without --method magnus".into());
    }
    warnings
}

pub(super) fn notes(options: &Options, report: &Report) -> Vec<String> {
    let mut notes = Vec::new();
    if options.method == Method::Refine && MODEST * report.error_after > report.error_before {
        let hint = "more --harmonics, a larger --max-amplitude or another starting point may help";
        notes.push(format!("the improvement is less than tenfold; {hint}"));
    }
    if options.path.orientation == -1 {
        let columns = "the waveforms of orientation -1 are the columns that end in _reversed";
        notes.push(format!("one design serves both orientations; {columns}"));
    }
    notes
}

/// On the control that the loop carried, with its ε̄ if it has one.
pub(super) fn replaced(error: Option<f64>) -> String {
    let merit =
        error.map(|error| format!(", with a mean error of {error:.3e}")).unwrap_or_default();
    format!(
        "the loop already has a control{merit}; this design takes its place, and the error before \
         is that of the loop without any"
    )
}
