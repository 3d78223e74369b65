//! The `simulate` command.

mod loops;
mod system;

use std::path::PathBuf;

use epicycle_jobs::Source;
use epicycle_jobs::simulate::{self, Method, Options, Simulation};

use crate::console::{Console, Outcome, Status};
use crate::digits::Digits;
use crate::loops::LoopArguments;
use crate::values;

#[derive(clap::Args)]
#[command(after_help = "\
A system file states i dΦ/dt = hamiltonian·Φ for 0 ≤ t ≤ duration:
  hamiltonian = [[\"-v*(t - tf/2)\", 1], [1, \"v*(t - tf/2)\"]]
  [values]
  duration = 40
  v = 0.5

Examples:
  epicycle simulate system.toml --set v=2 --plot system.svg
  epicycle simulate system.toml --sweep v=0.1:3:30 --sweep duration=5:50:46 --plot map.svg
  epicycle simulate --duration 50
  epicycle simulate --duration 200 --alpha 3 --json
  epicycle simulate --duration 50 --trace 201 --plot trace.svg
  epicycle simulate --sweep duration=10:1000:41:log --csv
  epicycle simulate --loop ellipse.toml --orientation -1")]
pub(crate) struct Arguments {
    /// A system file, a derivation file with [values], or a loop file [default: the paper's circle]
    file: Option<Source>,
    /// Replace a value of the file
    #[arg(long, value_name = "NAME=FORMULA")]
    set: Vec<String>,
    /// The time t/t_f, or where a trace ends
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    #[arg(default_value_t = Options::default().at, value_parser = values::number)]
    at: f64,
    /// How to compute the flow
    #[arg(long, default_value = "auto")]
    method: MethodName,
    /// The n of the Dyson series, for --method dyson and --infidelity [default: 4]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    magnus: Option<usize>,
    /// The order in 1/t_f [default: the best one for series, 4 for dyson]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    order: Option<usize>,
    /// The relative error allowed: in each entry on a loop, and in each column of a system [default: 1e-9]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = values::number)]
    tolerance: Option<f64>,
    /// Also give δΦ_I^(n), the time-averaged infidelity of the Dyson series
    #[arg(long)]
    infidelity: bool,
    /// Leave out the modes of a system, and ε̄. Short runs are then many times faster
    #[arg(long)]
    no_modes: bool,
    /// Give a row for each of COUNT evenly spaced times
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    trace: Option<usize>,
    /// Give a row for each value of a constant: NAME=FROM:TO:COUNT[:log] or NAME=A,B,C. Two give a map
    #[arg(long, value_name = "NAME=VALUES")]
    sweep: Vec<String>,
    /// Draw the evolution, the sweep or the map
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the rows as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    path: LoopArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// The cheaper of series and exact that meets the tolerance
    Auto,
    /// Taylor integration, with as many digits as the tolerance needs
    Exact,
    /// The closed form as a series in 1/t_f, whose cost does not grow with the duration
    Series,
    /// The paper's Φ^(n)
    Dyson,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let Arguments { at, magnus, order, infidelity, trace, plot, .. } = arguments;
    let options = Options {
        path: arguments.path.into(),
        at,
        method: match arguments.method {
            MethodName::Auto => Method::Auto,
            MethodName::Exact => Method::Exact,
            MethodName::Series => Method::Series,
            MethodName::Dyson => Method::Dyson,
        },
        magnus,
        order,
        tolerance: arguments.tolerance.unwrap_or(Options::default().tolerance),
        infidelity,
        trace,
        times: None,
        has_modes: !arguments.no_modes,
        sweeps: arguments.sweep.iter().map(|sweep| sweep.parse()).collect::<Result<_, _>>()?,
        file: arguments.file,
        set: values::assignments("--set", &arguments.set)?,
        plot,
    };
    let simulation = simulate::run(&options, &|state| console.progress(state))?;
    match &simulation {
        _ if arguments.json => console.print_json(&simulation)?,
        Simulation::Loop(report) if arguments.csv => console.stream(|out| report.write_csv(out))?,
        Simulation::System(report) if arguments.csv => {
            console.stream(|out| report.write_csv(out))?
        }
        Simulation::Loop(report) => {
            console.print(loops::text(report, Digits::for_tolerance(options.tolerance)))?
        }
        Simulation::System(report) => console.print(system::text(report, options.tolerance))?,
    }
    let (notes, warnings) = match &simulation {
        Simulation::Loop(report) => (&report.notes, &report.warnings),
        Simulation::System(report) => (&report.notes, &report.warnings),
    };
    notes.iter().for_each(|note| console.note(note));
    warnings.iter().for_each(|warning| console.warn(warning));
    console.leave(simulation);
    Ok(Status::Success)
}
