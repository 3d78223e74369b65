//! The `design` command.

mod text;

use std::path::PathBuf;

use epicycle_jobs::Source;
use epicycle_jobs::design::{self, Interpolation, Options};

use crate::console::{Console, Outcome, Status};
use crate::loops::LoopArguments;
use crate::values;

#[derive(clap::Args)]
#[command(after_help = "\
The mean error ε̄ is the share of the energy that ends outside the mode that gains most, averaged over
the starting modes and both orientations of a closed path. A design adds controls that lower it, the same
in both orientations. A system file names them, and what may drift:

  [design]
  power = { amplitude = 1e-4, min = 0, calibration = 0.02 }
  [spread]
  detuning = 5

The paper's loop, H = −(Δ + iΓ/2)σz + gσx, becomes Δ − Δ_c and g + g_c.

Examples:
  epicycle design system.toml --out fast.toml --plot fast.svg
  epicycle design --duration 10 --calibration 0.02 --spread gamma=0.01
  epicycle design --duration 10 --out fast.toml
  epicycle simulate --loop fast.toml --orientation -1
  epicycle design --loop ellipse.toml --max-amplitude 0.1 --harmonics 10
  epicycle design --duration 20 --method magnus --basis paper --order 2")]
pub(crate) struct Arguments {
    /// A system file with [design], or a loop file [default: the paper's circle]
    file: Option<Source>,
    /// Replace a value of the file
    #[arg(long, value_name = "NAME=FORMULA")]
    set: Vec<String>,
    /// The share by which each control, or the named one, may be off
    #[arg(long, value_name = "[NAME=]SHARE", allow_hyphen_values = true)]
    calibration: Vec<String>,
    /// By how much a value may be off, either way
    #[arg(long, value_name = "NAME=SIZE")]
    spread: Vec<String>,
    /// Also report ε̄ under white noise of this strength on a value
    #[arg(long, value_name = "NAME=STRENGTH")]
    noise: Vec<String>,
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
    /// For a loop: the bound on √(Δ_c² + g_c²), in units of Γ [default: 0.3]
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = values::number)]
    max_amplitude: Option<f64>,
    /// For magnus: the order of the correction, up to 16 [default: 2]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    order: Option<usize>,
    /// For magnus: the equations to solve [default: bad]
    #[arg(long)]
    rows: Option<Rows>,
    /// Write the corrected system or loop to this TOML file, and its waveforms beside it as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace the file beside --out even if epicycle did not write it
    #[arg(long)]
    force: bool,
    /// The number of times in that CSV file [default: enough to keep the design]
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    samples: Option<usize>,
    /// How the instrument joins those samples
    #[arg(long, default_value = "cubic")]
    interpolation: Joining,
    /// Draw the waveforms, and the paths of both orientations
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Joining {
    /// A spline
    Cubic,
    /// Straight lines
    Linear,
    /// Each sample lasts until the next
    Hold,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let Arguments { harmonics, max_amplitude, order, out, force, samples, plot, json, .. } =
        arguments;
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
    let named = |text: &String| if text.contains('=') { text.clone() } else { format!("={text}") };
    let options = Options {
        file: arguments.file,
        set: values::assignments("--set", &arguments.set)?,
        calibration: values::assignments(
            "--calibration",
            &Vec::from_iter(arguments.calibration.iter().map(named)),
        )?,
        spread: values::assignments("--spread", &arguments.spread)?,
        noise: values::assignments("--noise", &arguments.noise)?,
        interpolation: match arguments.interpolation {
            Joining::Cubic => Interpolation::Cubic,
            Joining::Linear => Interpolation::Linear,
            Joining::Hold => Interpolation::Hold,
        },
        path: arguments.path.into(),
        method,
        order,
        rows,
        basis,
        harmonics,
        max_amplitude,
        out,
        force,
        samples,
        plot,
    };
    let report = design::run(&options, &|state| console.progress(state))?;
    if json {
        console.print_json(&report)?;
    } else {
        console.print(text::text(&report))?;
    }
    report.warnings.iter().for_each(|warning| console.warn(warning));
    report.notes.iter().for_each(|note| console.note(note));
    Ok(Status::Success)
}
