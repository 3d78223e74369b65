//! The `simulate` command.

mod layout;

use std::path::PathBuf;

use epicycle_jobs::simulate::{self, Method, Options};

use crate::console::{Console, Outcome, Status};
use crate::loops::LoopArguments;
use crate::values;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  epicycle simulate --duration 50
  epicycle simulate --duration 200 --alpha 3 --json
  epicycle simulate --duration 50 --trace 201 --plot trace.svg
  epicycle simulate --sweep duration=10:1000:41:log --csv
  epicycle simulate --loop ellipse.toml --orientation -1")]
pub(crate) struct Arguments {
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
    /// The relative error allowed in every entry [default: 1e-9]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = values::number)]
    tolerance: Option<f64>,
    /// Also give δΦ_I^(n), the time-averaged infidelity of the Dyson series
    #[arg(long)]
    infidelity: bool,
    /// Give a row for each of COUNT evenly spaced times
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    trace: Option<usize>,
    /// Give a row for each duration Γ t_f, alpha or radius: NAME=FROM:TO:COUNT[:log] or NAME=A,B,C
    #[arg(long, value_name = "NAME=VALUES")]
    sweep: Option<String>,
    /// Draw the trace or the sweep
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
        sweep: arguments.sweep.as_deref().map(str::parse).transpose()?,
        plot,
    };
    let report = simulate::run(&options, &|state| console.progress(state))?;
    if arguments.json {
        console.print_json(&report)?;
    } else if arguments.csv {
        console.print(report.to_csv()?.trim_end())?;
    } else {
        console.print(layout::text(&report))?;
    }
    report.notes.iter().for_each(|note| console.note(note));
    report.warnings.iter().for_each(|warning| console.warn(warning));
    Ok(Status::Success)
}
