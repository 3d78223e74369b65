//! The `derive` command, end to end, and the snapshots that lock its formulas.
//!
//! The snapshots only lock. What shows the formulas right is in the tests of `epicycle-symbolic`
//! and in `against_quadrature`.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::command::{epicycle, run, run_in};

const FORMATS: [&str; 5] = ["text", "latex", "sympy", "mathematica", "json"];

/// Names that are keywords, commands or built-in symbols in one language or another.
const AWKWARD_NAMES: &str = r#"
rate = "gamma^2 + 1"
slow = ["lambda", "fn", "Ω", "Omega", "I", "u", "g_1dot", "жé"]
generator = [["lambda + I*E", "(1 + i/3)*fn*E + u"], ["Ω/E + g_1dot", "0.1*Omega*E^2 + жé"]]
"#;

#[test]
fn formulas_through_order_6() {
    insta::assert_snapshot!("order_4", run("derive").success());
    insta::assert_snapshot!("order_6", run("derive --magnus 10 --order 6").success());
    insta::assert_snapshot!(
        "dyson_order_4",
        run("derive --magnus 4 --order 4 --dyson")
            .success()
            .split("Φ_I^(4)[")
            .skip(1)
            .collect::<Vec<_>>()
            .join("[")
    );
}

#[test]
fn each_format_in_both_kinds_of_variables() {
    for format in FORMATS {
        for variables in ["compact", "paper"] {
            let printed = run(&format!(
                "derive --magnus 2 --order 2 --format {format} --variables {variables}"
            ));
            insta::assert_snapshot!(format!("{format}_{variables}"), printed.success());
        }
    }
}

#[test]
fn shipped_generators() {
    for name in ["unequal-couplings", "driven-qubit", "stirap", "trimer"] {
        insta::assert_snapshot!(
            name,
            run(&format!("derive derivations/{name}.toml --magnus 3 --order 2")).success()
        );
    }
}

#[test]
fn term_counts_through_order_10() {
    let report = run("derive --magnus 20 --order 10 --json").json();
    let row = |(label, terms): (&String, &serde_json::Value)| {
        let through = |order| {
            terms
                .as_array()
                .unwrap()
                .iter()
                .filter(|term| term["order"].as_u64() <= Some(order))
                .count()
        };
        format!(
            "{label:>4}{}\n",
            (1..=10).map(|order| format!("{:>6}", through(order))).collect::<String>()
        )
    };
    let rows: String = report["f"].as_object().unwrap().iter().map(row).collect();
    insta::assert_snapshot!(format!("terms of each f through N = 1 to 10\n{rows}"));
}

#[test]
fn the_explanation_shows_every_kind_of_step_and_defines_each_name_once() {
    let steps = run("derive --magnus 5 --order 5 --explain").success();
    for step in [
        "1/12 [Ω₁, [Ω₁, A]]",
        "by parts",
        "Lower the highest",
        "nested integrals apart",
        "no simpler form",
    ] {
        assert!(steps.contains(step), "{step}");
    }
    let defined = Vec::from_iter(
        steps
            .lines()
            .filter_map(|line| line.strip_prefix("      ")?.split_once("] = "))
            .map(|sides| sides.0),
    );
    assert_eq!(defined.len(), std::collections::BTreeSet::from_iter(&defined).len());
    let short = run("derive --magnus 2 --order 3 --explain").success();
    insta::assert_snapshot!("explanation", short.split("Magnus expansion").next().unwrap());
}

#[test]
fn it_says_when_terms_of_the_order_are_left_out() {
    assert!(
        run("derive").success().contains("leaves out terms of order 3, where Magnus term 5 starts")
    );
    assert!(!run("derive --magnus 6").success().contains("leaves out"));
    assert_eq!(run("derive --json").json()["omitted"]["order"], 3);
}

#[test]
fn every_run_prints_the_same_bytes() {
    for line in ["derive --magnus 9 --order 9", "derive derivations/unequal-couplings.toml --json"]
    {
        assert!(run(line).success() == run(line).success());
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn needs_pdflatex_to_compile_latex_with_no_line_off_the_page() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("names.toml"), AWKWARD_NAMES).unwrap();
    std::fs::write(folder.path().join("two.toml"), "hamiltonian = [[0, 1], [1, 0]]").unwrap();
    for flags in [
        "--magnus 8 --order 8",
        "--magnus 6 --order 6 --variables paper --dyson --explain",
        "names.toml --magnus 2 --order 2",
        "names.toml --magnus 2 --order 2 --variables paper",
        "names.toml --form effective --order 3 --explain",
        "two.toml --magnus 4 --order 3 --dyson",
    ] {
        let source = run_in(folder.path(), &format!("derive --format latex {flags}")).success();
        std::fs::write(folder.path().join("out.tex"), source).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        let output = pdflatex
            .current_dir(&folder)
            .args(["-halt-on-error", "-interaction=nonstopmode", "out.tex"])
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull"), "{flags}: {log}");
    }
}

#[test]
fn users_names_never_become_identifiers_that_clash() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("names.toml"), AWKWARD_NAMES).unwrap();
    let printed = |format: &str| {
        run_in(folder.path(), &format!("derive names.toml --magnus 1 --order 1 --format {format}"))
            .success()
    };
    assert!(printed("latex").is_ascii());
    let mathematica = printed("mathematica");
    let code = mathematica.rsplit("*)").next().unwrap();
    assert!(code.is_ascii() && !code.contains('_') && !code.contains("I["), "{code}");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (flags, cause) in [
        ("--order 21", "limit of 20"),
        ("--magnus 0", "from 1 to the limit of 40"),
        ("--order -1", "whole number"),
        ("--order 11 --explain", "limit of K = N = 10"),
        ("missing.toml", "cannot read missing.toml"),
        ("LICENSE-MIT", "LICENSE-MIT: line 1"),
        ("derivations", "cannot read derivations"),
    ] {
        run(&format!("derive {flags}")).refused(cause);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = epicycle();
    command
        .args(["derive", "--magnus", "10", "--order", "10"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
