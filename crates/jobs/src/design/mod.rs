//! The `design` job: controls for a system or a loop, and what they achieve.

mod chart;
mod flags;
mod loops;
mod options;
mod output;
mod remarks;
mod report;
mod system;
mod waveforms;

use epicycle_formula::FileKind;

pub use epicycle_formula::Interpolation;
pub use epicycle_runtime::control::Rows;
pub use options::{Basis, DEFAULT_MAX_AMPLITUDE, DEFAULT_ORDER, Method, Options};
pub use report::{Equations, OfLoop, Report, Scenario};

use crate::input::Input;
use crate::{Error, Progress, plot};
use output::Destination;

/// Designs controls, and writes the files that the options name.
pub fn run(options: &Options, progress: Progress) -> Result<Report, Error> {
    options.check()?;
    let source = options.file.as_ref().or(options.path.file.as_ref());
    let input = source.map(Input::read).transpose()?;
    let destination = Destination::new(options, input.as_ref())?;
    let mut report = match &input {
        Some(input) if input.kind == FileKind::Derivation => {
            return Err(
                input.blame("a derivation file has no modes to design for; give a system file")
            );
        }
        Some(input) if input.kind == FileKind::System && options.file.is_some() => {
            system::design(options, input, progress).map_err(|cause| input.blame(cause))?
        }
        _ => loops::design(options, input.as_ref(), progress)?,
    };
    progress("writing the design");
    report.files = destination.write(&report, || plot::row(&report.charts))?;
    Ok(report)
}
