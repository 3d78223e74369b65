//! The `generate` command, end to end. The crate `epicycle-codegen` tests the code that it writes.

use std::fs;
use std::path::Path;

use tempfile::{TempDir, tempdir};

use crate::command::{repository, run, run_in};

const SMALL: &str = "generate --magnus 2 --order 2";

fn read(folder: &TempDir, path: &str) -> String {
    fs::read_to_string(folder.path().join(path)).unwrap()
}

/// The committed files come from another run on another machine, so this also shows that the
/// output does not vary.
#[test]
fn the_committed_kernels_are_fresh_and_shorter_than_forms() {
    let report = run("generate --check --json").json();
    let operations = |name: &str| {
        let mut files = report["files"].as_array().unwrap().iter();
        let file = files.find(|file| file["path"].as_str().unwrap().ends_with(name)).unwrap();
        file["operations"].as_u64().unwrap()
    };
    // FORM 5 at O4 takes 424 and 9,034.
    assert_eq!((operations("magnus_4_4.rs"), operations("magnus_8_8.rs")), (346, 5448));
}

fn list_kernels(root: &Path, magnus: &str) {
    let list = format!("magnus = {magnus}\ndyson = []\nclosed_form = []\n");
    fs::write(root.join("derivations/kernels.toml"), list).unwrap();
}

#[test]
fn a_repository_is_checked_and_remade_from_any_of_its_folders() {
    let root = tempdir().unwrap();
    for path in ["derivations/paper.toml", "generated/Cargo.toml"] {
        fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
        fs::copy(repository().join(path), root.path().join(path)).unwrap();
    }
    let check = || run_in(root.path(), "generate --check");
    list_kernels(root.path(), "[[1, 1]]");
    assert_eq!(check().status, 1);
    run_in(&root.path().join("generated"), "generate").success();
    check().success();

    let kernel = "generated/src/kernels/magnus_1_1.rs";
    let edited = read(&root, kernel).replacen("io.output(0", "io.output(1", 1);
    fs::write(root.path().join(kernel), &edited).unwrap();
    let stale = check();
    assert_eq!(stale.status, 1);
    assert!(
        stale.stdout.lines().any(|line| line.starts_with("stale") && line.contains("magnus_1_1"))
    );
    assert_eq!(read(&root, kernel), edited);

    list_kernels(root.path(), "[[1, 2]]");
    fs::write(root.path().join("generated/src/kernels/mine.rs"), "// Mine.").unwrap();
    run_in(root.path(), "generate").success();
    check().success();
    assert!(!root.path().join(kernel).exists());
    assert_eq!(read(&root, "generated/src/kernels/mine.rs"), "// Mine.");

    list_kernels(root.path(), "[[1, 99]]");
    run_in(root.path(), "generate").refused("limit");
}

#[test]
fn elsewhere_the_code_is_printed() {
    let folder = tempdir().unwrap();
    assert!(run_in(folder.path(), "generate").success().contains("pub static MAGNUS"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    run_in(folder.path(), "generate --check").refused("not in the epicycle repository");
}

#[test]
fn out_is_a_file_or_a_folder_and_can_be_checked() {
    let folder = tempdir().unwrap();
    let generate = |rest: &str| run_in(folder.path(), &format!("{SMALL} {rest}"));
    assert_eq!(generate("--out src/f.rs --check").status, 1);
    generate("--out src/f.rs").success();
    assert_eq!(read(&folder, "src/f.rs"), generate("").success());
    generate("--out src/f.rs --check").success();
    assert_eq!(generate("--out src/f.rs --name other --check").status, 1);

    fs::write(folder.path().join("src/f.rs"), read(&folder, "src/f.rs").replace('\n', "\r\n"))
        .unwrap();
    generate("--out src/f.rs --check").success();

    generate("--lang c --name small --out include").success();
    assert!(read(&folder, "include/small.h").contains("void epicycle_small_evaluate("));
}

#[test]
fn a_users_generator_is_served() {
    let code = run("generate derivations/stirap.toml --magnus 1 --order 1").success();
    assert!(code.contains("3x3 generator, with K = 1 and N = 1"));
}

#[test]
fn bad_input_is_refused_and_nothing_is_written() {
    let folder = tempdir().unwrap();
    fs::copy(repository().join("derivations/paper.toml"), folder.path().join("own.toml")).unwrap();
    fs::write(folder.path().join("broken.toml"), "rate = ").unwrap();
    for (line, cause) in [
        ("generate missing.toml --out f.rs", "missing.toml"),
        ("generate broken.toml --out f.rs", "broken.toml"),
        ("generate --order 99 --out f.rs", "limit"),
        ("generate --magnus 0 --out f.rs", "from 1"),
        ("generate --order 1 --name a-b --out f.rs", "cannot name"),
        ("generate --lang fortran", "fortran"),
        ("generate --order 1 --check", "--out"),
        ("generate own.toml --order 1 --out own.toml", "is the derivation file"),
        ("generate --order 1 --out own.toml/f.rs", "cannot write"),
    ] {
        run_in(folder.path(), line).refused(cause);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}
