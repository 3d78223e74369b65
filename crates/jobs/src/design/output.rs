//! The two files of a design: the corrected loop, and its waveforms.

use std::path::{Path, PathBuf};

use epicycle_runtime::{self as runtime, FormulaLoop, Loop, Orientation};

use crate::table::{Table, evenly};
use crate::{Error, files};

const HEADING: &str = "\
# The physical fields are delta - delta_c and g + g_c. Entry k of a control list multiplies
# 1 - cos(2*pi*k*t/tf) or sin(2*pi*k*t/tf), in both orientations.
";

const COLUMNS: &str = "t,delta,g,delta_reversed,g_reversed,delta_c,g_c\n";

/// Where the loop file and the waveform file go. A pipe or a device gets only one of them.
pub(super) struct Destination([Option<PathBuf>; 2]);

impl Destination {
    /// Fails if a file that `out` does not name would be lost, unless that is `forced`.
    pub(super) fn new(out: &Path, input: Option<&Path>, is_forced: bool) -> Result<Self, Error> {
        let paths =
            paths(out).map(|path| Some(path).filter(|path| path == out || !files::is_stream(out)));
        let recognisers: [fn(&str) -> bool; 2] = [is_untouched_design, are_untouched_waveforms];
        for (path, is_ours) in paths.iter().zip(recognisers) {
            let Some(path) = path.as_deref().filter(|path| *path != out && !is_forced) else {
                continue;
            };
            if input.is_some_and(|input| files::is_same_file(input, path)) {
                return Err(Error::new(format!(
                    "the design would replace its input {}; choose another --out, or allow it with --force",
                    path.display()
                )));
            }
            files::require_replaceable(path, is_ours)?;
        }
        Ok(Self(paths))
    }

    /// Writes the files and returns their paths.
    pub(super) fn write(
        self,
        corrected: &FormulaLoop,
        samples: usize,
    ) -> Result<Vec<String>, Error> {
        let texts = [loop_file(corrected), waveforms(corrected, samples)?.to_csv()?];
        let files: Vec<_> =
            self.0.into_iter().zip(texts).filter_map(|(path, text)| Some((path?, text))).collect();
        files::write_all(&files)?;
        Ok(files.iter().map(|(path, _)| path.display().to_string()).collect())
    }
}

fn loop_file(corrected: &FormulaLoop) -> String {
    format!("{HEADING}{}", corrected.to_toml())
}

/// Whether each row holds the same bare loop as the one that mirrors it in time.
fn are_untouched_waveforms(text: &str) -> bool {
    let numbers = |line: &str| {
        line.split(',').map(|cell| cell.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    let Some(rows) = text
        .strip_prefix(COLUMNS)
        .and_then(|rest| rest.lines().map(numbers).collect::<Option<Vec<[f64; 7]>>>())
    else {
        return false;
    };
    let size = rows.iter().flat_map(|row| &row[1..]).fold(0.0, |size, value| value.abs().max(size));
    let mirrored =
        rows.iter().zip(rows.iter().rev()).filter(|([t, delta, g, .., delta_c, g_c], other)| {
            let misfit = (delta + delta_c - other[3] - other[5]).abs()
                + (g - g_c - other[4] + other[6]).abs();
            misfit <= 1e-9 * size
                && (t + other[0] - rows[rows.len() - 1][0]).abs() <= 1e-9 * rows[rows.len() - 1][0]
        });
    rows.len() > 1 && mirrored.count() == rows.len()
}

fn is_untouched_design(text: &str) -> bool {
    FormulaLoop::from_toml(text).is_ok_and(|found| loop_file(&found) == text)
}

fn paths(out: &Path) -> [PathBuf; 2] {
    let is_folder = out.is_dir() || out.to_string_lossy().ends_with(std::path::is_separator);
    if is_folder {
        return ["design.toml", "design.csv"].map(|name| out.join(name));
    }
    match out.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "csv" => [out.with_extension("toml"), out.to_owned()],
        Some(extension) if extension == "toml" => [out.to_owned(), out.with_extension("csv")],
        // In a name such as `r0.5`, what follows the dot is no extension.
        _ => [out.to_owned(), out.with_added_extension("csv")],
    }
}

/// What an instrument must play in each orientation, and the control alone, in the loop's units.
fn waveforms(corrected: &FormulaLoop, samples: usize) -> Result<Table, Error> {
    let fractions = evenly(0.0, 1.0, samples);
    let gamma = corrected.gamma();
    let mut table = Table::new("t", fractions.iter().map(|x| x * corrected.duration()));
    for (way, suffix) in [(Orientation::Forward, ""), (Orientation::Reversed, "_reversed")] {
        let points = runtime::Path::new(corrected, way)?.points(&fractions)?;
        table.push(format!("delta{suffix}"), points.iter().map(|point| gamma * point.delta));
        table.push(format!("g{suffix}"), points.iter().map(|point| gamma * point.g));
    }
    let control = corrected.control().cloned().unwrap_or_default();
    let fields: Vec<_> = fractions.iter().map(|&fraction| control.at(fraction)).collect();
    table.push("delta_c", fields.iter().map(|fields| fields[0]));
    table.push("g_c", fields.iter().map(|fields| fields[1]));
    Ok(table)
}
