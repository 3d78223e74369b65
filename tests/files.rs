//! No command loses a file, and each writes where a shell would.

use std::fs;
use std::path::Path;

use crate::command::run_in;

const LOOP: &str =
    "duration = 8\ndelta = \"r*sin(2*pi*t/tf)\"\ng = \"0.5 + r*cos(2*pi*t/tf)\"\nr = 0.4\n";
const DESIGN: &str = "design --loop my.toml --harmonics 1 --samples 3";

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("my.toml"), LOOP).unwrap();
    folder
}

fn text(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn a_file_that_out_does_not_name_is_replaced_only_if_it_is_ours_or_by_force() {
    let folder = folder();
    let folder = folder.path();
    let design = |flags: &str| run_in(folder, &format!("{DESIGN} {flags}"));
    design("--out my.csv").refused("would replace its input my.toml");
    fs::write(folder.join("run.csv"), "t,volts\n0,1\n").unwrap();
    design("--out run.toml").refused("run.csv exists");
    assert_eq!([text(folder, "my.toml"), text(folder, "run.csv")], [LOOP, "t,volts\n0,1\n"]);
    assert!(!folder.join("run.toml").exists() && !folder.join("my.csv").exists());

    design("--out run.toml --force").success();
    design("--out run.toml").success();
    design("--out run.csv").success();
    run_in(folder, "simulate --loop run.toml").success();
    fs::write(folder.join("run.toml"), text(folder, "run.toml") + "# mine now\n").unwrap();
    design("--out run.csv").refused("run.toml exists");

    fs::write(folder.join("run.csv"), text(folder, "run.csv") + "8,1,1,1,1,0,0\n").unwrap();
    design("--out run.toml").refused("run.csv exists");

    let generate = |flags: &str| run_in(folder, &format!("generate --magnus 1 --out . {flags}"));
    fs::write(folder.join("magnus.rs"), "fn main() {}").unwrap();
    generate("--order 1").refused("magnus.rs exists");
    generate("--order 1 --force").success();
    generate("--order 2").success();
}

#[cfg(unix)]
#[test]
fn links_permissions_and_devices_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder();
    let folder = folder.path();
    let design = |out: &str| run_in(folder, &format!("{DESIGN} --out {out}"));
    fs::write(folder.join("private.toml"), "old").unwrap();
    fs::set_permissions(folder.join("private.toml"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("private.toml", folder.join("link.toml")).unwrap();
    symlink("later.csv", folder.join("link.csv")).unwrap();
    design("link.toml").success();
    assert!(folder.join("link.toml").is_symlink() && text(folder, "later.csv").starts_with("t,"));
    assert!(text(folder, "private.toml").contains("[control]"));
    assert_eq!(
        fs::metadata(folder.join("private.toml")).unwrap().permissions().mode() & 0o777,
        0o600
    );

    fs::write(folder.join("one.toml"), "old".repeat(1000)).unwrap();
    fs::hard_link(folder.join("one.toml"), folder.join("other.toml")).unwrap();
    design("one.toml").success();
    assert_eq!(text(folder, "other.toml"), text(folder, "private.toml"));

    fs::set_permissions(folder.join("one.toml"), fs::Permissions::from_mode(0o444)).unwrap();
    design("one.toml").refused("read-only");

    symlink("twice.toml", folder.join("twice.csv")).unwrap();
    design("twice.toml").refused("are the same file");
    symlink("/dev/null", folder.join("beside.csv")).unwrap();
    design("beside.toml").refused("a pipe or a device");

    symlink("/dev/stdout", folder.join("pipe")).unwrap();
    assert!(design("pipe").success().contains("[control]") && !folder.join("pipe.csv").exists());
}
