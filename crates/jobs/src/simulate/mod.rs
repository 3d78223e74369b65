//! The `simulate` job.

mod csv;
mod grid;
mod loops;
mod options;
mod pictures;
mod report;
mod sweep;
mod system;

use epicycle_formula::FileKind;

pub use epicycle_runtime::{Method, Mode};
use serde::Serialize;

pub use loops::LoopRow;
pub use options::Options;
pub use report::{Report, Row};
pub use sweep::Sweep;
pub use system::{Equation, SystemRow};

use crate::input::Input;
use crate::plot::Chart;
use crate::{Error, Progress};

/// What was found.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub enum Simulation {
    /// For the paper's system on the circle or on a loop file.
    Loop(Report<LoopRow>),
    /// For a system file or a derivation file.
    System(Report<SystemRow>),
}

impl Simulation {
    /// What `--plot` draws of a trace, a sweep or a map.
    pub fn charts(&self) -> Vec<Chart> {
        match self {
            Self::Loop(report) => loops::charts(&report.sweeps, report.table()),
            Self::System(report) => system::charts(&report.sweeps, report.table()),
        }
    }
}

/// Computes the flow at one time, as a trace, a sweep or a map, and draws it on request.
pub fn run(options: &Options, progress: Progress) -> Result<Simulation, Error> {
    options.check()?;
    let input =
        options.file.as_ref().or(options.path.file.as_ref()).map(Input::read).transpose()?;
    Ok(match &input {
        Some(input) if input.kind != FileKind::Loop && options.file.is_some() => {
            match system::Subject::read(input, options)? {
                Some(subject) => {
                    Simulation::System(system::run(options, input, &subject, progress)?)
                }
                None => Simulation::Loop(loops::run(options, None, progress)?),
            }
        }
        _ => Simulation::Loop(loops::run(options, input.as_ref(), progress)?),
    })
}
