//! The `generate` command.

use std::path::PathBuf;

use epicycle_jobs::Source;
use epicycle_jobs::generate::{self, File, Language, Options, State};

use crate::console::{Console, Outcome, Status};
use crate::derive::Form;

#[derive(clap::Args)]
#[command(after_help = "\
With no options but --check, and inside the epicycle repository, this remakes or checks generated/.

Examples:
  epicycle generate --magnus 6 --order 6 --out src/magnus.rs
  epicycle generate qubit.toml --lang c --name qubit --out qubit.h
  epicycle generate --check")]
pub(crate) struct Arguments {
    /// A derivation file or a system file [default: the paper's problem]
    file: Option<Source>,
    /// Which series
    #[arg(long, value_enum, default_value = "magnus")]
    form: Form,
    /// The number of Magnus terms [default: 4]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    magnus: Option<usize>,
    /// The order in 1/t_f [default: 4]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    order: Option<usize>,
    /// The language to write [default: rust]
    #[arg(long)]
    lang: Option<Lang>,
    /// What the identifiers in the code are built from [default: magnus]
    #[arg(long)]
    name: Option<String>,
    /// The file to write, or a folder for NAME.rs or NAME.h [default: standard output]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Write nothing, and exit with 1 if what is on disk is stale
    #[arg(long)]
    check: bool,
    /// Replace a file in the folder --out even if epicycle did not write it
    #[arg(long)]
    force: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Lang {
    /// A static that needs only the crate epicycle-kernel
    Rust,
    /// One header, valid as C99 and C++
    C,
}

pub(crate) fn run(arguments: Arguments, console: &mut Console) -> Outcome {
    let Arguments { file, form, magnus, order, lang, name, out, check, force, json } = arguments;
    let lang = lang.map(|lang| match lang {
        Lang::Rust => Language::Rust,
        Lang::C => Language::C,
    });
    let options = Options { file, form: form.into(), magnus, order, lang, name, out, check, force };
    let report = generate::run(&options, &|state| console.progress(state))?;
    if json {
        console.print_json(&report)?;
    } else if let Some(source) = &report.source {
        console.print(source.trim_end())?;
    } else {
        console.print(report.files.iter().map(line).collect::<Vec<_>>().join("\n"))?;
    }
    report.notes.iter().for_each(|note| console.note(note));
    if report.is_stale() {
        console.note("the generated code is stale; run the same command without --check");
        return Ok(Status::CheckFailed);
    }
    Ok(Status::Success)
}

fn line(file: &File) -> String {
    let state = match file.state {
        State::Fresh => "fresh",
        State::Written => "written",
        State::Removed => "removed",
        State::Stale => "stale",
        State::Missing => "missing",
    };
    let cost = file.operations.map(|count| format!("  ({count} real operations per point)"));
    format!("{state:<8} {}{}", file.path, cost.unwrap_or_default())
}
