//! Writing files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Writes each text to its path, creating folders as needed.
///
/// All are written beside their targets first, so a failure leaves no partial file.
pub fn write_all(files: &[(PathBuf, String)]) -> Result<(), Error> {
    let failed = |path: &Path, cause: io::Error| {
        Error::new(format!("cannot write {}: {cause}", path.display()))
    };
    let staged = files
        .iter()
        .map(|(path, text)| stage(path, text).map_err(|cause| failed(path, cause)))
        .collect::<Result<Vec<_>, _>>()?;
    for ((path, _), file) in files.iter().zip(staged) {
        file.persist(path).map_err(|cause| failed(path, cause.error))?;
    }
    Ok(())
}

fn stage(path: &Path, text: &str) -> io::Result<NamedTempFile> {
    // Renaming over a folder or a device would fail late, or replace it.
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(io::Error::other("it exists and is not a regular file"));
    }
    let folder = match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    };
    fs::create_dir_all(folder)?;
    // `File::create_new` gives the usual permissions; a plain temporary file would be private.
    let mut file = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    file.write_all(text.as_bytes())?;
    Ok(file)
}
