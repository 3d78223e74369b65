//! The `epicycle` command: arguments, output and plots. It holds no mathematics.

mod check;
mod console;
mod derive;
mod design;
mod digits;
mod eval;
mod figures;
mod generate;
mod loops;
mod simulate;
mod values;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use console::{Console, Outcome, Status};

/// Derive, check and evaluate expansions around exceptional points, and design control loops.
#[derive(Parser)]
#[command(name = "epicycle", version, after_help = include_str!("about.txt"))]
enum Command {
    /// Derive the Magnus terms exactly, as series in 1/(Γ t_f)
    Derive(derive::Arguments),
    /// Write optimised Rust or C kernels for the derived series
    Generate(generate::Arguments),
    /// Evaluate the derived series, and measure their errors
    Eval(eval::Arguments),
    /// Check the formulas of a LaTeX file against derived ones
    Check(check::Arguments),
    /// Compute the flow of any H(t), or along a loop, with an error estimate
    Simulate(simulate::Arguments),
    /// Design control fields that make a fast loop work
    Design(design::Arguments),
    /// Redraw the paper's figures as SVG, with their data as CSV
    Figures(figures::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  epicycle completions bash > epicycle.bash")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

/// Runs the command as the whole of this process, and gives its exit status.
///
/// It serves the program and the Python package's entry point, and is no public interface.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut console = Console::new();
    let outcome = match Command::parse_from(arguments) {
        Command::Derive(arguments) => derive::run(arguments, &mut console),
        Command::Generate(arguments) => generate::run(arguments, &mut console),
        Command::Eval(arguments) => eval::run(arguments, &mut console),
        Command::Check(arguments) => check::run(arguments, &mut console),
        Command::Simulate(arguments) => simulate::run(arguments, &mut console),
        Command::Design(arguments) => design::run(arguments, &mut console),
        Command::Figures(arguments) => figures::run(arguments, &mut console),
        Command::Completions { shell } => completions(shell, &mut console),
    };
    console.finish(outcome)
}

fn completions(shell: clap_complete::Shell, console: &mut Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "epicycle", &mut script);
    console.print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Status::Success)
}
