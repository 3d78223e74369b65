//! What a user should be told about a design.

use std::f64::consts::LOG10_E;

use epicycle_runtime::control::{Experiment, Refinement};

use super::options::{DEFAULT_ORDER, Method, Options};
use super::report::{OfLoop, Report};
use super::waveforms::keeps;

/// An improvement by less than this factor is worth a hint.
const MODEST: f64 = 10.0;
/// log₁₀ of a share of the energy that is next to nothing.
const NOTHING: f64 = -6.0;

pub(super) fn misled() -> String {
    "the search cannot resolve this flow in f64: where gain and loss change places, round-off is amplified \
     and misleads it. The figures are exact, but a better design may exist; a shorter duration or another \
     starting point avoids this"
        .to_owned()
}

pub(super) fn on_search(found: &Refinement) -> Vec<String> {
    let held_back = "better controls were set aside: they pass a bound, change how the modes permute, or make H singular";
    let pinned = found.pinned.iter().map(|name| {
        format!("the path lies on both bounds of `{name}` in a way that allows no control")
    });
    pinned
        .chain(found.is_misled.then(misled))
        .chain(found.is_held_back.then(|| held_back.to_owned()))
        .collect()
}

pub(super) fn on_knobs(experiment: &Experiment) -> Vec<String> {
    let assumed = experiment.knobs().iter().filter(|knob| !knob.has_amplitude);
    assumed
        .map(|knob| {
            format!(
                "`{}` has no `amplitude`, so its control may be as large as the value, {:.3e}",
                knob.name, knob.amplitude
            )
        })
        .collect()
}

pub(super) fn add_common(options: &Options, experiment: &Experiment, report: &mut Report) {
    let (before, after) = (report.error_worst_before, report.error_worst);
    let mut warnings =
        Vec::from_iter(report.of_loop.iter().flat_map(|own| on_loop(options, report, own)));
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
    if !keeps(report.error_replayed, report.error_after) {
        let cure = if options.samples.is_some() {
            "leave out --samples, or give more"
        } else {
            "give more with --samples"
        };
        warnings.push(format!(
            "{} samples do not keep the design: played with {} interpolation, they give a mean error of {:.2e}, \
             not {:.2e}; {cure}",
            report.samples, report.interpolation, report.error_replayed, report.error_after
        ));
    }
    for (scenario, _) in
        report.scenarios.iter().zip(experiment.upsets()).filter(|(_, upsets)| *upsets)
    {
        warnings.push(format!(
            "with {}, the path has another target or permutes the modes in another way, and that scenario is judged by its own",
            scenario.label
        ));
    }
    if options.method == Method::Refine && (options.order.is_some() || options.rows.is_some()) {
        warnings.push("--order and --rows have no effect without --method magnus".into());
    }
    report.warnings.extend(warnings);

    if options.method == Method::Refine && MODEST * after > before {
        let bound = if report.of_loop.is_some() { "--max-amplitude" } else { "`amplitude`" };
        report.notes.push(format!(
            "the improvement is less than tenfold; more --harmonics, a larger {bound} or another starting point may help"
        ));
    }
    let most =
        report.log_energies.iter().flatten().flatten().fold(f64::MIN, |most, own| own.max(most))
            * LOG10_E;
    if most < NOTHING {
        report.notes.push(format!(
            "at most 1e{:.0} of the energy survives; a shorter duration keeps more",
            most.ceil()
        ));
    }
    if options.path.orientation == -1 {
        let columns = "the waveforms of orientation -1 are the columns that end in _reversed";
        report.notes.push(format!("one design serves both orientations; {columns}"));
    }
}

fn on_loop(options: &Options, report: &Report, own: &OfLoop) -> Vec<String> {
    let (mut warnings, asked) = (Vec::new(), options.order.unwrap_or(DEFAULT_ORDER));
    if let Some(reached) = own.equations.as_ref().map(|system| system.order).filter(|&n| n < asked)
    {
        warnings.push(format!(
            "order {} does not help: it diverges, with fields over a hundred times the size of the \
             loop, so this design stops at order {reached}",
            reached + 1
        ));
    }
    let miscalibrated = own.error_miscalibrated[0].max(own.error_miscalibrated[1]);
    if report.helps && miscalibrated > report.error_before {
        warnings.push(format!(
            "this design is fragile: with the fields 1% off the mean error is {miscalibrated:.2e}, \
             which is worse than with no correction"
        ));
    }
    if !own.keeps_windings {
        let change =
            "the corrected path does not wind about the exceptional points as the loop does";
        warnings.push(format!("{change}, so this correction does not help; try --method refine"));
    }
    if let Some(bound) = options.max_amplitude.filter(|bound| own.peak > *bound) {
        warnings.push(format!(
            "the peak field of {:.3} Γ passes --max-amplitude {bound}, which only --method refine can keep",
            own.peak
        ));
    }
    warnings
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
