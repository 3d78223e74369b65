//! Generating a kernel from a build script.

use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

use epicycle_symbolic::{Orders, Problem};

use crate::{Effort, Error, Series, check_name};

/// Derives a Magnus series and writes it as Rust, from a `build.rs`.
///
/// ```no_run
/// # fn main() -> Result<(), epicycle_codegen::Error> {
/// epicycle_codegen::Build::file("qubit.toml").magnus(2).order(3).write("qubit")
/// # }
/// ```
///
/// The crate then gets `pub static QUBIT: epicycle_kernel::Expansion` from
/// `include!(concat!(env!("OUT_DIR"), "/qubit.rs"));`.
#[derive(Debug, Clone)]
#[must_use = "nothing is generated until `write` is called"]
pub struct Build {
    file: Option<PathBuf>,
    magnus: usize,
    order: usize,
    effort: Effort,
    is_effective: bool,
}

impl Build {
    /// For the paper's problem. Cargo reruns the script only when it or its dependencies change.
    pub fn paper() -> Self {
        let orders = Orders::default();
        Self {
            file: None,
            magnus: orders.magnus(),
            order: orders.order(),
            effort: Effort::Quick,
            is_effective: false,
        }
    }

    /// For the problem in a derivation file or a system file. Cargo reruns the script when the file changes.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { file: Some(path.into()), ..Self::paper() }
    }

    /// Sets K, the number of Magnus terms. It is 4 by default.
    pub fn magnus(self, magnus: usize) -> Self {
        Self { magnus, ..self }
    }

    /// Sets N, the order in 1/t_f. It is 4 by default.
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Writes the [effective form](Series::effective) in place of the Magnus series.
    pub fn effective(self) -> Self {
        Self { is_effective: true, ..self }
    }

    /// Sets the optimiser's effort. It is [`Effort::Quick`] by default, because Cargo does not
    /// optimise build scripts unless a profile's `build-override` says so.
    pub fn effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Writes `NAME.rs` to Cargo's `OUT_DIR`, with a `pub static` called `name` in capitals.
    /// The file is written whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file, the orders or the name cannot be served, or this is no build script.
    pub fn write(self, name: &str) -> Result<(), Error> {
        let folder = env::var_os("OUT_DIR")
            .ok_or_else(|| Error::new("OUT_DIR is not set: `Build` is for build scripts"))?;
        check_name(name)?;
        let watched = self.file.as_deref().unwrap_or_else(|| own_source());
        println!("cargo::rerun-if-changed={}", watched.display());
        let problem = self.file.as_ref().map_or_else(|| Ok(Problem::paper()), Problem::read)?;
        let series = match self.is_effective {
            true => Series::effective(&problem, &problem.effective(self.order)?, self.effort),
            false => Series::magnus(
                &problem,
                &problem.magnus(Orders::new(self.magnus, self.order)?)?,
                self.effort,
            ),
        };
        let source = series?.rust(name)?;
        let path = PathBuf::from(folder).join(format!("{name}.rs"));
        write_whole(&path, &source)
            .map_err(|cause| Error::new(format!("cannot write {}: {cause}", path.display())))
    }
}

/// What a script that reads no file watches. Without a watched path Cargo reruns it on any change
/// in the package, and with a missing one on every build.
fn own_source() -> &'static Path {
    let usual = Path::new("build.rs");
    if usual.is_file() { usual } else { Path::new("Cargo.toml") }
}

/// Writes beside `path` and then renames, so that an interrupted build leaves no half of a file.
fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    let staged = path.with_added_extension(format!("{}.tmp", process::id()));
    fs::write(&staged, text).and_then(|()| fs::rename(&staged, path)).inspect_err(|_| {
        let _ = fs::remove_file(&staged);
    })
}
