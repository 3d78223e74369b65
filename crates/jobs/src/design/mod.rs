//! The `design` job: a control for a loop, and what it achieves.

mod options;
mod output;
mod remarks;
mod report;

use epicycle_runtime::Loop;
use epicycle_runtime::control::{self, Designer};

use crate::{Error, Progress};

pub use control::Rows;
pub use options::{Basis, DEFAULT_MAX_AMPLITUDE, DEFAULT_ORDER, Method, Options};
pub use report::{Report, System};

/// Designs a control, and writes it if [`Options::out`] is given.
pub fn run(options: &Options, progress: Progress) -> Result<Report, Error> {
    let basis = options.checked_basis()?;
    let source = options.path.read()?;
    let input = options.path.file.as_deref();
    let destination = options
        .out
        .as_ref()
        .map(|out| output::Destination::new(out, input, options.force))
        .transpose()?;
    let designer = Designer::with_progress(&source, progress)?;
    let bound = options.max_amplitude.unwrap_or(DEFAULT_MAX_AMPLITUDE);
    let (coefficients, system) = match options.method {
        Method::Refine => (designer.refine(&basis, bound)?, None),
        Method::Magnus => {
            let order = options.order.unwrap_or(DEFAULT_ORDER);
            let control::MagnusDesign { control, order, equations, rank, residual, .. } =
                designer.magnus(&basis, order, options.rows.unwrap_or_default())?;
            (control, Some(System { order, equations, rank, residual }))
        }
    };
    progress("integrating the corrected loop");
    let assessment = designer.assess(&coefficients)?;
    let mut report = Report {
        method: options.method,
        duration: source.gamma() * source.duration(),
        error_before: designer.error_before(),
        error_after: assessment.error,
        helps: assessment.error < designer.error_before() && assessment.keeps_windings,
        error_miscalibrated: assessment.error_miscalibrated,
        peak: assessment.peak,
        max_amplitude: system.is_none().then_some(bound),
        nearest_approach: assessment.nearest_approach,
        keeps_windings: assessment.keeps_windings,
        equivalent_duration: assessment.equivalent_duration,
        system,
        coefficients,
        files: Vec::new(),
        warnings: Vec::new(),
        notes: Vec::new(),
    };
    report.warnings = remarks::warnings(options, &report);
    report.notes = remarks::notes(options, &report);
    report
        .notes
        .extend(source.control().map(|old| remarks::replaced(designer.error_with(old).ok())));
    if let Some(destination) = destination {
        let corrected = source.with_control(Some(report.coefficients.clone()));
        report.files = destination.write(&corrected, options.samples)?;
    }
    Ok(report)
}
