//! The rows as CSV.

use std::io;

use super::LoopRow;
use crate::simulate::Report;

/// Entries by row and column, where p is the mode + and m the mode −.
const MODES: [&str; 4] = ["pp", "pm", "mp", "mm"];
const SITES: [&str; 4] = ["11", "12", "21", "22"];

impl Report<LoopRow> {
    /// The [`table`](Self::table) as CSV, with a header and every digit. What is missing is empty.
    pub fn write_csv(&self, out: &mut dyn io::Write) -> io::Result<()> {
        self.write(out, |row, line| {
            line.number("duration", row.duration);
            line.number("radius", row.radius);
            line.number("alpha", row.alpha);
            line.whole("orientation", row.orientation);
            line.number("at", row.at);
            line.text("method", row.method.name());
            line.number("error_estimate", row.error_estimate);
            line.truth("reliable", row.reliable);
            line.number("mean_error", row.mean_error);
            line.truth("mean_error_reliable", row.mean_error_reliable);
            line.number("eta", row.eta);
            line.number("infidelity", row.infidelity);
            line.whole("winding_upper", row.windings.map(|both| both[0]));
            line.whole("winding_lower", row.windings.map(|both| both[1]));
            line.text("gain_mode", row.gain_mode.map_or("", |mode| ["p", "m"][mode.index()]));
            line.number("log_scale", row.log_scale);
            for (entry, &share) in MODES.into_iter().zip(row.probabilities.as_flattened()) {
                line.number(format_args!("probability_{entry}"), share);
            }
            for (name, entries, matrix) in
                [("flow", MODES, &row.flow), ("lab_flow", SITES, &row.lab_flow)]
            {
                for (entry, &value) in entries.into_iter().zip(matrix.as_flattened()) {
                    line.complex(format_args!("{name}_{entry}"), value);
                }
            }
            line.number("tf", row.tf);
            line.number("gamma", row.gamma);
        })
    }
}
