//! The `figures` command.

use crate::console::{Console, Outcome};

#[derive(clap::Args)]
pub(crate) struct Arguments {}

pub(crate) fn run(_arguments: Arguments, _console: &mut Console) -> Outcome {
    Err(epicycle_jobs::Error::new("`figures` is not built yet"))
}
