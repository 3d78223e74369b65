//! The two files of a design: the corrected loop, and its waveforms.

use std::path::{Path, PathBuf};

use epicycle_runtime::{self as runtime, FormulaLoop, Loop, Orientation};

use crate::table::{Table, evenly};
use crate::{Error, files};

const HEADING: &str = "\
# The physical fields are delta - delta_c and g + g_c. Entry k of a control list multiplies
# 1 - cos(2*pi*k*t/tf) or sin(2*pi*k*t/tf), in both orientations.
";

/// Writes both files and returns their paths.
pub(super) fn write(
    out: &Path,
    corrected: &FormulaLoop,
    samples: usize,
) -> Result<Vec<String>, Error> {
    let [loop_file, waveform_file] = paths(out);
    let waveforms = waveforms(corrected, samples)?.to_csv()?;
    let files =
        [(loop_file, format!("{HEADING}{}", corrected.to_toml())), (waveform_file, waveforms)];
    files::write_all(&files)?;
    Ok(files.iter().map(|(path, _)| path.display().to_string()).collect())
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
