//! The `eval` command.

use epicycle_jobs::Rows;
use epicycle_jobs::Source;
use epicycle_jobs::eval::{Evaluation, Heading, Lab, Options, Report};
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
    /// A derivation file with [values], a system file or a loop file [default: the paper's problem, on the loop]
    file: Option<Source>,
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
    let Arguments { file, orders: OrderArguments { form, magnus, order }, at, verify, json, path } =
        arguments;
    let options = Options { file, form: form.into(), magnus, order, path: path.into(), verify };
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
    let Report { heading: Heading { magnus, order, duration, kernel, .. }, at, .. } = report;
    let name = if report.flow.is_some() { "t_f" } else { "Γt_f" };
    let series = magnus.map_or("Effective form".to_owned(), |magnus| format!("K = {magnus}"));
    let mut lines = vec![format!(
        "{series}, N = {order}, {name} = {duration}, t/t_f = {at}  (kernel: {kernel})"
    )];
    if let Some(components) = &report.f {
        lines.push(String::new());
        for k in 1..=report.omega.len() {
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
    if let Some((effective, kick)) = report.effective.as_ref().zip(report.kick.as_ref()) {
        let hamiltonian = effective
            .iter()
            .map(|row| row.iter().map(|entry| entry * Complex64::I).collect())
            .collect();
        lines.extend([
            matrix("A_eff", effective),
            matrix("H_eff = i A_eff", &hamiltonian),
            matrix("K", kick),
        ]);
    }
    let flow = match report.flow_form {
        Some("dyson") => "Φ, in Dyson form because of the gain",
        Some("effective") => "Φ = e^K(t) Ψ e^−K(0)",
        _ => "Φ = exp ΣΩ_k",
    };
    match (&report.flow, &report.lab) {
        (Some(between), Some(Lab { phases, eigenvalues, lab_flow, log_scale })) => {
            let modes =
                eigenvalues.iter().zip(phases).map(|(value, phase)| vec![*value, *phase]).collect();
            lines.extend([
                matrix("λ and its phase ∫λ dt, for each mode", &modes),
                matrix(&format!("{flow}, with those phases put back: between the modes, divided by exp({log_scale:?})"), between),
                matrix("The same in the lab frame", lab_flow),
            ]);
        }
        (rows, _) => lines.extend(rows.as_ref().map(|rows| matrix(flow, rows))),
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
