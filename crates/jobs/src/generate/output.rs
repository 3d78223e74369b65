//! Writes generated code to its files, or compares it with them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use epicycle_codegen::Cost;

use super::report::{File, State};
use crate::{Error, files};

/// The text that belongs in a file.
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) text: String,
    pub(super) cost: Option<Cost>,
}

/// Leaves fresh files alone, so that Cargo does not rebuild them.
pub(super) fn deliver(sources: Vec<Source>, check: bool) -> Result<Vec<File>, Error> {
    let (mut report, mut changed) = (Vec::new(), Vec::new());
    for Source { path, text, cost } in sources {
        let state = match compare(&path, &text) {
            Ok(State::Fresh) => State::Fresh,
            _ if !check => State::Written,
            Ok(state) => state,
            Err(cause) => {
                return Err(Error::new(format!("cannot read {}: {cause}", path.display())));
            }
        };
        let operations = cost.map(Cost::real_operations);
        report.push(File { path: path.display().to_string(), state, operations });
        changed.extend((state == State::Written).then_some((path, text)));
    }
    files::write_all(&changed)?;
    Ok(report)
}

/// A checkout may have changed the line ends, which does not make a file stale.
fn compare(path: &Path, text: &str) -> io::Result<State> {
    let found = match fs::metadata(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(State::Missing),
        other => other?,
    };
    if !found.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let same = found.len() <= 2 * text.len() as u64
        && String::from_utf8_lossy(&fs::read(path)?).replace("\r\n", "\n") == text;
    Ok(if same { State::Fresh } else { State::Stale })
}
