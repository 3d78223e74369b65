//! The arguments that choose a loop.

use epicycle_jobs::Source;
use epicycle_jobs::loops::LoopOptions;

use crate::values;

// `allow_negative_numbers` would refuse forms such as -1e-3 and -.5.
#[derive(clap::Args)]
pub(crate) struct LoopArguments {
    /// The duration: Γ t_f of the circle, or t_f of a system or derivation file
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Loop", value_parser = values::number)]
    duration: Option<f64>,
    /// The radius of the circle, in units of Γ [default: 0.5]
    #[arg(long, value_name = "R", allow_hyphen_values = true, help_heading = "Loop", value_parser = values::number)]
    radius: Option<f64>,
    /// The angle at which the circle starts [default: 0]
    #[arg(long, value_name = "A", allow_hyphen_values = true, help_heading = "Loop", value_parser = values::number)]
    alpha: Option<f64>,
    /// Run the loop as written, or backwards
    #[arg(long, value_name = "1|-1", allow_hyphen_values = true, help_heading = "Loop")]
    #[arg(default_value_t = LoopOptions::default().orientation, value_parser = values::integer)]
    orientation: i32,
    /// A TOML file with formulas for Δ(t) and g(t), in place of the circle
    #[arg(long = "loop", value_name = "FILE", help_heading = "Loop")]
    loop_file: Option<Source>,
}

impl From<LoopArguments> for LoopOptions {
    fn from(arguments: LoopArguments) -> Self {
        let LoopArguments { duration, radius, alpha, orientation, loop_file: file } = arguments;
        Self { duration, radius, alpha, orientation, file }
    }
}
