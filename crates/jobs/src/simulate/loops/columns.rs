//! The rows as CSV.

use super::LoopRow;
use crate::Error;
use crate::simulate::Report;

/// Entries by row and column, where p is the mode + and m the mode −.
const MODES: [&str; 4] = ["pp", "pm", "mp", "mm"];
const SITES: [&str; 4] = ["11", "12", "21", "22"];

impl Report<LoopRow> {
    /// The [`table`](Self::table) as CSV, with a header and every digit.
    pub fn to_csv(&self) -> Result<String, Error> {
        self.csv(|row, cell| {
            cells(row).into_iter().for_each(|(name, text)| cell(&|| name.concat(), text))
        })
    }
}

/// The parts of each column's name, and its text. What is missing is empty.
fn cells(row: &LoopRow) -> Vec<([&'static str; 3], String)> {
    let number = |value: f64| format!("{value:?}");
    let optional = |value: Option<f64>| value.map(number).unwrap_or_default();
    let winding =
        |which: usize| row.windings.map(|both| both[which].to_string()).unwrap_or_default();
    let plain = [
        ("duration", number(row.duration)),
        ("radius", optional(row.radius)),
        ("alpha", optional(row.alpha)),
        ("orientation", row.orientation.to_string()),
        ("at", number(row.at)),
        ("method", row.method.to_string()),
        ("error_estimate", number(row.error_estimate)),
        ("reliable", row.reliable.to_string()),
        ("mean_error", optional(row.mean_error)),
        ("mean_error_reliable", row.mean_error_reliable.to_string()),
        ("eta", number(row.eta)),
        ("infidelity", optional(row.infidelity)),
        ("winding_upper", winding(0)),
        ("winding_lower", winding(1)),
        ("gain_mode", row.gain_mode.map_or("", |mode| ["p", "m"][mode.index()]).to_owned()),
        ("log_scale", number(row.log_scale)),
    ];
    let mut cells: Vec<_> = plain.map(|(name, value)| ([name, "", ""], value)).into();
    let shares = MODES.into_iter().zip(row.probabilities.as_flattened());
    cells.extend(shares.map(|(entry, &share)| (["probability_", entry, ""], number(share))));
    for (name, entries, matrix) in
        [("flow_", MODES, &row.flow), ("lab_flow_", SITES, &row.lab_flow)]
    {
        for (entry, value) in entries.into_iter().zip(matrix.as_flattened()) {
            cells.push(([name, entry, "_re"], number(value.re)));
            cells.push(([name, entry, "_im"], number(value.im)));
        }
    }
    cells.extend(
        [("tf", row.tf), ("gamma", row.gamma)].map(|(name, value)| ([name, "", ""], number(value))),
    );
    cells
}
