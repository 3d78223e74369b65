//! A design for a system file.

use epicycle_runtime::System;
use epicycle_runtime::control::Experiment;

use super::{Basis, Method, Options, Report, chart, flags, remarks};
use crate::input::Input;
use crate::{Error, Progress};

pub(super) const HEADING: &str = "\
# Each control is added to its value. Entry k of its lists multiplies 1 - cos(2*pi*k*t/tf) or
# sin(2*pi*k*t/tf), in both orientations.
";

pub(super) fn design(
    options: &Options,
    input: &Input,
    progress: Progress,
) -> Result<Report, Error> {
    refuse_flags_of_loops(options)?;
    let system = input.system(&options.set, options.path.duration)?;
    let system = flags::entered(system, options, str::to_owned)?;
    let experiment = Experiment::with_progress(&system, progress)?;
    let found = experiment.refine(options.harmonics)?;

    let mut report =
        Report::new(options, &experiment, &found.controls, system.duration(), progress)?;
    let mut corrected = system.with_controls(found.controls.clone())?;
    report.charts = chart::of_system(&experiment, &corrected, &found.controls)?;
    report.warnings = remarks::on_search(&found);
    report.notes = remarks::on_knobs(&experiment);
    if !system.controls().is_empty() {
        report.notes.push(remarks::replaced(
            experiment.performance(system.controls()).ok().map(|old| old.error),
        ));
    }
    remarks::add_common(options, &experiment, &mut report);
    // `simulate` needs a state to start an open system from.
    if corrected.is_open() && !corrected.has_initial() {
        let transfer = experiment.transfer();
        corrected = corrected.with_initial(transfer.modes.column(transfer.target).as_slice())?;
    }
    report.toml = format!("{HEADING}{}", corrected.to_toml());
    Ok(report)
}

fn refuse_flags_of_loops(options: &Options) -> Result<(), Error> {
    let refusals = [
        (
            options.method == Method::Magnus,
            "--method magnus is the paper's method for the paper's two modes, on the circle or a loop file; \
             a system takes --method refine",
        ),
        (options.basis == Basis::Paper, "--basis paper belongs to the paper's loops"),
        (
            options.max_amplitude.is_some(),
            "--max-amplitude belongs to the paper's loops; give each value an `amplitude` under [design]",
        ),
        (
            options.path.radius.or(options.path.alpha).is_some(),
            "--radius and --alpha belong to the circle; change a value of this file with --set",
        ),
    ];
    refusals
        .iter()
        .find(|(applies, _)| *applies)
        .map_or(Ok(()), |(_, cause)| Err(Error::new(*cause)))
}
