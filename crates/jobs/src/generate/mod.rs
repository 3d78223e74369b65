//! The `generate` job.

mod output;
mod report;
mod repository;

use std::path::{Path, PathBuf};

use epicycle_codegen::{Effort, Series, check_name};
use epicycle_symbolic::{Orders, Problem};

use crate::{Error, Progress};
use output::{Source, deliver};
pub use report::{File, Report, State};

const DEFAULT_NAME: &str = "magnus";
/// Past this many terms, no compiler would finish the result.
const TERM_LIMIT: usize = 600_000;
/// Past this many real operations, compiling takes long enough to deserve a note.
const LONG_KERNEL: usize = 30_000;

/// A language to write.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// A `static` that needs only `epicycle-kernel`.
    Rust,
    /// One header, valid as C99 and C++.
    C,
}

/// What to generate.
///
/// With nothing set but `check`, and in the repository, it is the committed crate `generated/`.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// A derivation file, or else the paper's problem.
    pub file: Option<PathBuf>,
    /// K.
    pub magnus: Option<usize>,
    /// N.
    pub order: Option<usize>,
    /// Rust by default.
    pub lang: Option<Language>,
    /// What identifiers are built from, `magnus` by default.
    pub name: Option<String>,
    /// A file, or a folder if it is one or has no extension. Without it the report holds the code.
    pub out: Option<PathBuf>,
    /// Compare with what is on disk, and write nothing.
    pub check: bool,
}

/// Generates code, and writes, checks or returns it.
pub fn run(options: &Options, progress: Progress) -> Result<Report, Error> {
    let Options { file, magnus, order, lang, name, out, check } = options;
    let chooses_nothing = file.is_none()
        && out.is_none()
        && name.is_none()
        && magnus.or(*order).is_none()
        && *lang != Some(Language::C);
    if chooses_nothing && let Some(root) = repository::find() {
        return repository::generate(&root, *check, progress);
    }
    if *check && out.is_none() {
        return Err(Error::new(if chooses_nothing {
            "nothing to check: this folder is not in the epicycle repository, and no --out is given"
        } else {
            "--check needs --out, the file to compare with"
        }));
    }

    let (name, language) =
        (name.as_deref().unwrap_or(DEFAULT_NAME), lang.unwrap_or(Language::Rust));
    check_name(name)?;
    let path = out.as_deref().map(|out| target(out, name, language));
    if let (Some(file), Some(path)) = (file, &path)
        && is_same_file(file, path)
    {
        return Err(Error::new(format!("--out {} is the derivation file", path.display())));
    }
    let series = optimise(options, progress)?;
    let text = match language {
        Language::Rust => series.rust(name)?,
        Language::C => series.c(name)?,
    };
    let mut report = Report::default();
    if series.cost().real_operations() > LONG_KERNEL {
        let note =
            "a kernel this long compiles slowly; a tape from epicycle-codegen needs no compiler";
        report.notes.push(note.to_owned());
    }
    match path {
        None => report.source = Some(text),
        Some(path) => {
            report.files = deliver(vec![Source { path, text, cost: Some(series.cost()) }], *check)?;
        }
    }
    Ok(report)
}

fn optimise(options: &Options, progress: Progress) -> Result<Series, Error> {
    let usual = Orders::default();
    let magnus = options.magnus.unwrap_or(usual.magnus());
    let orders = Orders::new(magnus, options.order.unwrap_or(usual.order()))?;
    let problem = options.file.as_ref().map_or_else(|| Ok(Problem::paper()), Problem::read)?;
    let derived = problem
        .magnus_with_progress(orders, &|k| progress(&format!("derived {k} of {magnus} terms")))?;
    let entries = derived.terms().iter().flat_map(|term| term.entries());
    let terms: usize = entries.map(|entry| entry.terms().len()).sum();
    if terms > TERM_LIMIT {
        return Err(Error::new(format!(
            "the series has {terms} terms, past the limit of {TERM_LIMIT} for generated code; \
             lower the order, or use `eval`, which needs no compiler"
        )));
    }
    progress(&format!("optimising {terms} terms"));
    Ok(Series::magnus(&problem, &derived, Effort::Thorough)?)
}

fn target(out: &Path, name: &str, language: Language) -> PathBuf {
    let ends_in_separator = out.to_string_lossy().ends_with(std::path::is_separator);
    if out.is_dir() || ends_in_separator || (out.extension().is_none() && !out.exists()) {
        out.join(name).with_extension(if language == Language::C { "h" } else { "rs" })
    } else {
        out.to_owned()
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_name_is_refused_before_any_work() {
        let options = Options { name: Some("a-b".into()), ..Options::default() };
        let error = run(&options, &|state| panic!("work has begun: {state}")).unwrap_err();
        assert!(error.to_string().contains("cannot name"), "{error}");
    }
}
