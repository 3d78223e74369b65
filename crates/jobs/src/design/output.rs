//! The files of a design: the corrected system or loop, its waveforms, and its picture.

use std::path::{Path, PathBuf};

use epicycle_formula::SIZE_LIMIT;
use epicycle_runtime::{FormulaLoop, FormulaSystem};

use super::{Options, Report, loops, system, waveforms};
use crate::input::Input;
use crate::{Error, files};

/// Where the design, its waveforms and its picture go. A pipe or a device gets only one of the first two.
pub(super) struct Destination([Option<PathBuf>; 3]);

impl Destination {
    /// Fails if a file that no option names would be lost, unless that is forced.
    pub(super) fn new(options: &Options, input: Option<&Input>) -> Result<Self, Error> {
        let Some(out) = &options.out else { return Ok(Self([None, None, options.plot.clone()])) };
        let paths =
            paths(out).map(|path| Some(path).filter(|path| path == out || !files::is_stream(out)));
        let recognisers: [fn(&str) -> bool; 2] = [is_untouched, waveforms::is_untouched];
        for (path, is_ours) in paths.iter().zip(recognisers) {
            let Some(path) = path.as_deref().filter(|path| path != out && !options.force) else {
                continue;
            };
            if input.is_some_and(|input| files::is_same_file(&input.path, path)) {
                return Err(Error::new(format!(
                    "the design would replace its input {}; choose another --out, or allow it with --force",
                    path.display()
                )));
            }
            files::require_replaceable(path, is_ours)?;
        }
        let [design, samples] = paths;
        Ok(Self([design, samples, options.plot.clone()]))
    }

    /// Writes the files and returns their paths.
    pub(super) fn write(
        self,
        report: &Report,
        picture: impl FnOnce() -> String,
    ) -> Result<Vec<String>, Error> {
        let (Self([design, samples, plot]), mut files) = (self, Vec::new());
        if design.is_some() && report.toml.len() > SIZE_LIMIT {
            return Err(Error::new(
                "with its samples inline, the design would pass the size limit of a file",
            ));
        }
        files.extend(design.map(|path| (path, report.toml.clone())));
        if let Some(path) = samples {
            files.push((path, report.waveforms.to_csv()?));
        }
        files.extend(plot.map(|path| (path, picture())));
        files::write_all(&files)?;
        Ok(files.iter().map(|(path, _)| path.display().to_string()).collect())
    }
}

fn is_untouched(text: &str) -> bool {
    let as_loop =
        |text: &str| FormulaLoop::from_toml(text).is_ok_and(|found| found.to_toml() == text);
    let as_system =
        |text: &str| FormulaSystem::from_toml(text).is_ok_and(|found| found.to_toml() == text);
    text.strip_prefix(loops::HEADING).is_some_and(as_loop)
        || text.strip_prefix(system::HEADING).is_some_and(as_system)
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
