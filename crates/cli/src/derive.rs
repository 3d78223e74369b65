//! The `derive` command.

use epicycle_jobs::Source;
use epicycle_jobs::derive::{self, Options};

use crate::console::{Console, Outcome, Status};

const EXAMPLES: &str = "Examples:
  epicycle derive
  epicycle derive --magnus 6 --order 6 --format latex --variables paper > order6.tex
  epicycle derive --magnus 2 --order 2 --explain
  epicycle derive derivations/stirap.toml --magnus 2 --order 3
  epicycle derive systems/trimer.toml --form effective --order 2";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// A derivation file or a system file [default: the paper's problem]
    file: Option<Source>,
    #[command(flatten)]
    orders: OrderArguments,
    /// The language to print in
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The variables to print in
    #[arg(long, value_enum, default_value = "compact")]
    variables: Variables,
    /// Also print the entries of the Dyson form Φ^(K) as series
    #[arg(long)]
    dyson: bool,
    /// Show the steps before the result
    #[arg(long)]
    explain: bool,
}

#[derive(clap::Args)]
pub(crate) struct OrderArguments {
    /// Which series
    #[arg(long, value_enum, default_value = "magnus")]
    pub(crate) form: Form,
    /// The number of Magnus terms, from 1 to 40
    #[arg(long, value_name = "K", default_value_t = Options::default().magnus, value_parser = count)]
    pub(crate) magnus: usize,
    /// The highest power of 1/(Γ t_f) to keep, from 0 to 20
    #[arg(long, value_name = "N", default_value_t = Options::default().order, value_parser = count)]
    pub(crate) order: usize,
}

fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "it must be a whole number, not negative and within the limit")
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Form {
    /// The Magnus terms Ω_k
    Magnus,
    /// The generator without fast phases, and its kick; --order alone says how far they go
    Effective,
}

impl From<Form> for derive::Form {
    fn from(form: Form) -> Self {
        match form {
            Form::Magnus => Self::Magnus,
            Form::Effective => Self::Effective,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Latex,
    Sympy,
    Mathematica,
    Json,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Variables {
    /// uₙ = dⁿ(θ̇/λ)/dΛⁿ, with a legend
    Compact,
    /// θ̇, λ, Λ and their time derivatives
    Paper,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let Arguments { file, orders: OrderArguments { form, magnus, order }, dyson, explain, .. } =
        arguments;
    let format = match if arguments.json { Format::Json } else { arguments.format } {
        Format::Text => derive::Format::Text,
        Format::Latex => derive::Format::Latex,
        Format::Sympy => derive::Format::Sympy,
        Format::Mathematica => derive::Format::Mathematica,
        Format::Json => derive::Format::Json,
    };
    let variables = match arguments.variables {
        Variables::Compact => derive::Variables::Compact,
        Variables::Paper => derive::Variables::Paper,
    };
    let derivation =
        derive::run(&Options { file, form: form.into(), magnus, order, dyson }, &|state| {
            console.progress(state)
        })?;
    console.progress("printing");
    console.print(derivation.render(format, variables, explain)?)?;
    derivation.warnings.iter().for_each(|warning| console.warn(warning));
    // The process is about to end, and freeing millions of terms one by one would only delay that.
    std::mem::forget(derivation);
    Ok(Status::Success)
}
