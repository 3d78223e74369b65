//! The `figures` command.

use std::path::PathBuf;

use epicycle_jobs::figures::{self, Options};

use crate::console::{Console, Outcome, Status};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  epicycle figures --out figures")]
pub(crate) struct Arguments {
    /// The folder for the SVG and CSV files
    #[arg(long, value_name = "DIR", default_value_os_t = Options::default().out)]
    out: PathBuf,
    /// Replace files in the folder even if epicycle did not write them
    #[arg(long)]
    force: bool,
    /// Print the list of files as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(Arguments { out, force, json }: Arguments, console: &mut Console) -> Outcome {
    let report = figures::run(&Options { out, force }, &|state| console.progress(state))?;
    if json {
        console.print_json(&report)?;
    } else {
        let width =
            report.figures.iter().map(|figure| figure.svg.chars().count()).max().unwrap_or(0);
        for figure in &report.figures {
            console.print(format_args!("{:<width$}  {}", figure.svg, figure.title))?;
        }
        console.print("Each has its data beside it as CSV.")?;
    }
    Ok(Status::Success)
}
