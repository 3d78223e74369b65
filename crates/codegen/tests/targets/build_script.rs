//! `Build` tells Cargo what to watch, and writes whole files or none.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use epicycle_codegen::Build;

use crate::cases;

const SCRIPT: &str = "EPICYCLE_TEST_SCRIPT";

/// Stands for a `build.rs` when [`run`] starts it, in a process with its own environment.
#[test]
fn script() {
    let Ok(source) = env::var(SCRIPT) else { return };
    let build = if source == "paper" { Build::paper() } else { Build::file(source) };
    println!("\n{:?}", build.magnus(1).order(1).write("small"));
}

fn run(package: &Path, source: &str) -> String {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["build_script::script", "--exact", "--nocapture"]).current_dir(package);
    cases::quietly(command.env(SCRIPT, source).env("OUT_DIR", package))
}

#[test]
fn cargo_is_told_what_to_watch() {
    let package = tempfile::tempdir().unwrap();
    let watches = |source: &str, path: &str| {
        run(package.path(), source).contains(&format!("cargo::rerun-if-changed={path}\n"))
    };
    assert!(watches("paper", "Cargo.toml"));
    fs::write(package.path().join("build.rs"), "").unwrap();
    assert!(watches("paper", "build.rs"));
    assert!(watches("missing.toml", "missing.toml"));
}

#[test]
fn a_file_is_replaced_and_never_written_into() {
    let package = tempfile::tempdir().unwrap();
    let [target, link] = ["small.rs", "link"].map(|name| package.path().join(name));
    fs::write(&target, "old").unwrap();
    fs::hard_link(&target, &link).unwrap();
    assert!(run(package.path(), "paper").contains("Ok(())"));
    assert!(fs::read_to_string(target).unwrap().contains("pub static SMALL"));
    assert_eq!(fs::read_to_string(link).unwrap(), "old");
    assert_eq!(fs::read_dir(&package).unwrap().count(), 2);
}

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let package = tempfile::tempdir().unwrap();
    fs::create_dir(package.path().join("small.rs")).unwrap();
    assert!(run(package.path(), "paper").contains("cannot write"));
    assert_eq!(fs::read_dir(&package).unwrap().count(), 1);
}
