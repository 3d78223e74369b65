//! Runs the commands that the README and the manual show.
//!
//! In a `sh` block, each line that calls `epicycle` must exit with 0, or with N if it ends in
//! `# exits N`. A `toml`, `csv` or `tex` block that opens with a file name in a comment is that file.
//! Each line of an `output` block must be in what the last command printed.

use std::fs;
use std::path::Path;

use crate::command::{repository, run_in};

const CALLS: [&str; 2] = ["epicycle ", "cargo run --release -- "];

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

/// Returns how many commands it ran.
fn follow(page: &Path) -> usize {
    let folder = tempfile::tempdir().unwrap();
    for examples in ["derivations", "systems"] {
        copy_folder(&repository().join(examples), &folder.path().join(examples));
    }
    let (mut commands, mut printed) = (0, String::new());
    for (language, text) in blocks(&fs::read_to_string(page).unwrap()) {
        let comment =
            text.lines().next().and_then(|line| line.strip_prefix(['#', '%'])).map(str::trim);
        if let Some(name) =
            comment.filter(|name| name.ends_with(&format!(".{language}")) && !name.contains(' '))
        {
            fs::write(folder.path().join(name), text).unwrap();
        }
        for line in text.lines().filter(|_| language == "output") {
            assert!(printed.contains(line), "{}: {line} is not in\n{printed}", page.display());
        }
        let calls =
            text.lines().filter_map(|line| CALLS.iter().find_map(|call| line.strip_prefix(call)));
        for call in calls.filter(|_| language == "sh") {
            let (command, remark) = call.split_once(" #").unwrap_or((call, ""));
            let (arguments, target) = command.split_once(" > ").unwrap_or((command, "output"));
            let status =
                remark.trim().strip_prefix("exits ").map_or(0, |status| status.parse().unwrap());
            let outcome = run_in(folder.path(), arguments);
            assert_eq!(outcome.status, status, "{}: {call}\n{}", page.display(), outcome.stderr);
            fs::write(folder.path().join(target.trim()), &outcome.stdout).unwrap();
            printed = outcome.stdout;
            commands += 1;
        }
    }
    commands
}

fn has_anchor(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap();
    text.lines()
        .filter_map(|line| Some(line.strip_prefix("##")?.trim_start_matches('#').trim()))
        .any(|heading| {
            let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
            kept.to_lowercase().replace(' ', "-") == anchor
        })
}

fn pages() -> Vec<std::path::PathBuf> {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|page| page.is_file()).chain([repository().join("README.md")]).collect()
}

#[test]
fn every_command_of_the_manual_works() {
    assert!(pages().iter().map(|page| follow(page)).sum::<usize>() > 20);
}

#[test]
fn the_tutorials_numbers_hold() {
    let page = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let (_, system) = blocks(&page).find(|(language, _)| *language == "toml").unwrap();
    fs::write(folder.path().join("resonators.toml"), system).unwrap();
    let number = |command: &str, flags: &str, pointer: &str| {
        let report = run_in(folder.path(), &format!("{command} resonators.toml {flags} --json"));
        report.json().pointer(pointer).unwrap().as_f64().unwrap()
    };
    let claims = [
        ("simulate", "--duration 1000", "/mean_error", 1.75e-6..1.85e-6),
        ("simulate", "--duration 1000", "/log_scale", -176.5..-175.5),
        ("eval", "--form effective --order 4", "/error_estimate", 0.035..0.045),
        ("design", "", "/error_after", 0.5e-7..1.5e-7),
        ("design", "--calibration 0.02 --spread loss=0.01", "/error_worst", 0.0..3e-6),
    ];
    for (command, flags, pointer, range) in claims {
        let found = number(command, flags, pointer);
        assert!(range.contains(&found), "{command} {flags}: {pointer} is {found:e}");
    }
}

#[test]
fn the_readme_and_the_help_show_the_hamiltonian_and_define_the_mean_error() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    for text in [readme, run_in(&repository(), "--help").success()] {
        assert!(text.contains("H = −(Δ + iΓ/2)σz + gσx") && text.contains("ε̄ is the share"));
    }
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_found = target.exists() && (anchor.is_empty() || has_anchor(&target, anchor));
            assert!(is_found, "{}: {link}", page.display());
        }
        let name = page.file_name().unwrap().to_string_lossy();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "{name}");
    }
}

#[test]
fn the_readmes_formula_is_what_derive_prints() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let (_, formula) = blocks(&readme).find(|(language, _)| *language == "text").unwrap();
    assert!(run_in(&repository(), "derive").success().contains(formula));
}

#[test]
fn every_command_has_examples_and_completions() {
    let completions = run_in(&repository(), "completions bash").success();
    for command in ["derive", "generate", "eval", "check", "simulate", "design", "figures"] {
        let help = run_in(&repository(), &format!("{command} --help")).success();
        assert!(help.contains(&format!("  epicycle {command}")), "{help}");
        assert!(completions.contains(command));
    }
}
