//! The `eval` command.

use std::path::PathBuf;

use epicycle_jobs::Rows;
use epicycle_jobs::eval::{Evaluation, Heading, Options, Report};
use num_complex::Complex64;

use crate::console::{Console, Outcome, Status};
use crate::derive::OrderArguments;
use crate::loops::LoopArguments;
use crate::values;

const EXAMPLES: &str = "Examples:
  epicycle eval --duration 50
  epicycle eval --duration 80 --alpha 0.7 --at 0.3 --magnus 12 --order 12 --json
  epicycle eval derivations/stirap.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// A derivation file with [values], or a loop file [default: the paper's problem, on the loop]
    file: Option<PathBuf>,
    #[command(flatten)]
    orders: OrderArguments,
    /// The time t/t_f, from 0 to 1
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_hyphen_values = true, value_parser = values::number)]
    at: f64,
    /// Measure the errors even if that takes longer than a second
    #[arg(long)]
    verify: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    path: LoopArguments,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let Arguments { file, orders: OrderArguments { magnus, order }, at, verify, json, path } =
        arguments;
    let options = Options { file, magnus, order, path: path.into(), verify };
    let progress = |state: &str| console.progress(state);
    let report = Evaluation::new(&options, &[at], &progress)?.report(at, &progress)?;
    if json {
        console.print_json(&report)?;
    } else {
        console.print(text(&report))?;
    }
    report.warnings.iter().for_each(|warning| console.warn(warning));
    Ok(Status::Success)
}

fn text(report: &Report) -> String {
    let Report { heading: Heading { magnus, order, duration, kernel }, at, .. } = report;
    let name = if report.flow.is_some() { "t_f" } else { "Γt_f" };
    let mut lines = vec![format!(
        "K = {magnus}, N = {order}, {name} = {duration}, t/t_f = {at}  (kernel: {kernel})"
    )];
    if let Some(components) = &report.f {
        lines.push(String::new());
        for k in 1..=*magnus {
            for (axis, shown) in [('+', "₊"), ('-', "₋"), ('z', "_z")] {
                let value = components.get(&format!("{k}{axis}"));
                lines.extend(value.map(|value| {
                    format!("{:<9}= {}", format!("f{shown}^({k})"), complex(value, 12))
                }));
            }
        }
    }
    if report.flow.is_some() {
        lines.extend((1..).zip(&report.omega).map(|(k, term)| matrix(&format!("Ω_{k}"), term)));
    }
    if let Some(flow) = &report.flow {
        let dyson = report.flow_form == Some("dyson");
        lines.push(matrix(
            if dyson { "Φ, in Dyson form because of the gain" } else { "Φ = exp ΣΩ_k" },
            flow,
        ));
    }
    lines.push(
        "\nMeasured errors of the series, relative to the largest entry of the true value"
            .to_owned(),
    );
    let terms = (1..)
        .zip(&report.errors)
        .map(|(k, error)| (format!("Ω_{k}"), *error, "its nested integrals"));
    for (name, error, truth) in
        terms.chain(report.error_estimate.map(|error| ("Φ".to_owned(), error, "the exact flow")))
    {
        lines.push(error.map_or(format!("  {name:<5} unknown"), |error| {
            format!("  {name:<5} {error:<8.1e} against {truth}")
        }));
    }
    lines.join("\n")
}

fn matrix(title: &str, rows: &Rows) -> String {
    let row = |row: &Vec<Complex64>| {
        row.iter().map(|entry| format!("  {:<36}", complex(entry, 8))).collect::<String>()
    };
    let rows: Vec<String> = rows.iter().map(|entries| row(entries).trim_end().to_owned()).collect();
    format!("\n{title}\n{}", rows.join("\n"))
}

fn complex(value: &Complex64, decimals: usize) -> String {
    let Complex64 { re, im } = *value;
    if *value == Complex64::ZERO {
        return " 0".to_owned();
    }
    let signs = (if re < 0.0 { '-' } else { ' ' }, if im < 0.0 { '-' } else { '+' });
    format!("{}{:.decimals$e} {} {:.decimals$e}i", signs.0, re.abs(), signs.1, im.abs())
}
