//! The `design` command.

use std::path::PathBuf;

use epicycle_jobs::design::{self, Options, Report};

use crate::console::{Console, Outcome, Status};
use crate::loops::LoopArguments;
use crate::values;

#[derive(clap::Args)]
#[command(after_help = "\
The loop becomes Δ − Δ_c and g + g_c, with the same Δ_c(t) and g_c(t) in both orientations.

Examples:
  epicycle design --duration 10 --out fast.toml
  epicycle simulate --loop fast.toml --orientation -1
  epicycle design --loop ellipse.toml --max-amplitude 0.1 --harmonics 10
  epicycle design --duration 20 --method magnus --basis paper --order 2")]
pub(crate) struct Arguments {
    /// How to find the control
    #[arg(long, default_value = "refine")]
    method: Method,
    /// The Fourier families of Δ_c and g_c
    #[arg(long, default_value = "full")]
    basis: Basis,
    /// The highest harmonic, up to 64
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().harmonics)]
    harmonics: usize,
    /// For refine: the bound on √(Δ_c² + g_c²), in units of Γ [default: 0.3]
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = values::number)]
    max_amplitude: Option<f64>,
    /// For magnus: the order of the correction, up to 16 [default: 2]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    order: Option<usize>,
    /// For magnus: the equations to solve [default: bad]
    #[arg(long)]
    rows: Option<Rows>,
    /// Write the corrected loop to this TOML file, and its waveforms beside it as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace the file beside --out even if epicycle did not write it
    #[arg(long)]
    force: bool,
    /// The number of times in that CSV file
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().samples)]
    samples: usize,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    path: LoopArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Optimise on the exact flow, under a bound on the fields
    Refine,
    /// The paper's method: cancel the Magnus terms order by order
    Magnus,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Basis {
    /// Sines and 1 − cos in both fields
    Full,
    /// Sines in Δ_c, and 1 − cos in g_c
    Paper,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rows {
    /// The four for transitions from the gain mode to the lossy one
    Bad,
    /// All twelve
    All,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let Arguments { harmonics, max_amplitude, order, out, force, samples, json, .. } = arguments;
    let method = match arguments.method {
        Method::Refine => design::Method::Refine,
        Method::Magnus => design::Method::Magnus,
    };
    let basis = match arguments.basis {
        Basis::Full => design::Basis::Full,
        Basis::Paper => design::Basis::Paper,
    };
    let rows = arguments.rows.map(|rows| match rows {
        Rows::Bad => design::Rows::Bad,
        Rows::All => design::Rows::All,
    });
    let path = arguments.path.into();
    let options =
        Options { path, method, order, rows, basis, harmonics, max_amplitude, out, force, samples };
    let report = design::run(&options, &|state| console.progress(state))?;
    if json {
        console.print_json(&report)?;
    } else {
        console.print(format_args!("{}\n\n{}", summary(&report), coefficients(&report)))?;
    }
    report.warnings.iter().for_each(|warning| console.warn(warning));
    report.notes.iter().for_each(|note| console.note(note));
    Ok(Status::Success)
}

fn summary(report: &Report) -> String {
    let method = match &report.system {
        None => "refined on the exact flow".to_owned(),
        Some(design::System { order, equations, rank, residual }) => format!(
            "Magnus, order {order}: {equations} equations of rank {rank}, residual {residual:.1e}"
        ),
    };
    let verdict = match report.helps {
        true => format!("{} times smaller", rounded(report.error_before / report.error_after)),
        false => "the correction does not help".to_owned(),
    };
    let [weak, strong] = report.error_miscalibrated;
    let bound = report.max_amplitude.map(|bound| format!("  (bound {bound:?} Γ)"));
    let windings = if report.keeps_windings { "kept" } else { "changed" };
    let equivalent = match report.equivalent_duration {
        Some(duration) => {
            let ratio = rounded(duration / report.duration);
            format!("Γt_f = {}, {ratio} times as long", rounded(duration))
        }
        None => "no duration was found".to_owned(),
    };
    let mut lines = vec![
        ("method", method),
        // Single precision hides the round-off of the product.
        ("duration", format!("Γt_f = {}", report.duration as f32)),
        ("mean error before", format!("{:.4e}", report.error_before)),
        ("mean error after", format!("{:.4e}  ({verdict})", report.error_after)),
        ("  fields 1% off", format!("{weak:.2e} if too weak, {strong:.2e} if too strong")),
        ("peak field", format!("{} Γ{}", rounded(report.peak), bound.unwrap_or_default())),
        (
            "nearest approach",
            format!("{} Γ  (windings {windings})", rounded(report.nearest_approach)),
        ),
        ("as good uncorrected", equivalent),
    ];
    if !report.files.is_empty() {
        lines.push(("written", report.files.join(", ")));
    }
    lines.iter().map(|(name, value)| format!("{name:<21}{value}")).collect::<Vec<_>>().join("\n")
}

/// To three digits.
fn rounded(value: f64) -> String {
    match value.log10().floor() {
        _ if value == 0.0 => "0".to_owned(),
        exponent @ -3.0..=3.0 => format!("{value:.*}", (2.0 - exponent).max(0.0) as usize),
        _ => format!("{value:.2e}"),
    }
}

fn coefficients(report: &Report) -> String {
    let control = &report.coefficients;
    let lists = [&control.delta_cos, &control.delta_sin, &control.g_cos, &control.g_sin];
    let heads = ["Δ_c: 1 − cos", "Δ_c: sin", "g_c: 1 − cos", "g_c: sin"];
    let mut table = format!("harmonic{}", heads.map(|head| format!("{head:>15}")).concat());
    for index in 0..control.g_cos.len() {
        let cells = lists.map(|list| format!("{:>15.5e}", list[index]));
        table += &format!("\n{:>8}{}", index + 1, cells.concat());
    }
    table
}
