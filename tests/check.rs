//! The `check` command, end to end.

use std::fs;

use serde_json::Value;

use crate::command::{Run, repository, run, run_in};

const RIGHT: &str = r"% Größe
f_z^{(2)}(t) = -\mathrm{i} \int_0^t \mathrm{d}t_1 \dfrac{\dot{\theta}^2(t_1)}{\lambda(t_1)}
  + \mathcal{O}\left[(\Gamma t_f)^{-2}\right]
";

fn check(contents: impl AsRef<[u8]>, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("draft.tex"), contents).unwrap();
    run_in(folder.path(), &format!("check draft.tex {flags}"))
}

#[track_caller]
fn failed(run: Run) -> String {
    assert_eq!(run.status, 1, "{}", run.stderr);
    run.stdout
}

#[test]
fn a_bare_formula_that_agrees_passes() {
    let report = check(RIGHT, "--json").json();
    let equation = &report["equations"][0];
    assert_eq!(equation["verdict"], "agrees");
    assert_eq!([&equation["label"], &equation["first_wrong_order"]], [&Value::Null; 2]);
    assert!(check(RIGHT, "").success().contains("through order 1"));
}

#[test]
fn a_formula_that_differs_is_explained() {
    let text = failed(check(RIGHT.replace("^2(t_1)", "(t_1)"), ""));
    let parts = [
        "differs",
        "first at order 0",
        "Printed minus true",
        "line 2: it has the wrong dimension",
        "should be squared",
        "slope",
        r"\begin{align*}",
    ];
    for part in parts {
        assert!(text.contains(part), "{part} is not in:\n{text}");
    }
}

#[test]
fn unread_and_unchecked_files_fail() {
    let text = failed(check(RIGHT.replace(r"\right]", ""), ""));
    assert!(text.contains("unread") && text.contains("line 3, column 16: this [ is never closed"));

    let nothing = check(r"\[ E = mc^2 \]", "");
    assert!(nothing.stderr.contains("nothing was checked"));
    assert!(failed(nothing).contains("skipped: 1"));
}

#[test]
fn files_that_cannot_be_served_are_refused() {
    run("check missing.tex").refused("missing.tex");
    run("check docs").refused("docs");
    check(b"%PDF\0\0\0", "").refused("zero byte");
    check(" ".repeat(5 << 20), "").refused("limit");
    check(r"\def\a#1{\a{#1#1}} \a x", "").refused("draft.tex: line 1");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = RIGHT.replace("= -", "= ");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let variants = [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    let expected = failed(check(&text, "--json"));
    for variant in variants {
        assert_eq!(failed(check(variant, "--json")), expected);
    }
}

#[test]
fn what_derive_prints_is_read_back() {
    for variables in ["compact", "paper"] {
        let latex = run(&format!("derive --format latex --variables {variables}")).success();
        assert!(check(latex, "").success().contains("agrees: 5, differs: 0, unread: 0"));
    }
}

#[test]
fn the_errata_are_those_that_the_command_finds() {
    let report: Value = serde_json::from_str(&failed(run("check --json"))).unwrap();
    let equations = report["equations"].as_array().unwrap();
    let page = fs::read_to_string(repository().join("docs/errata.md")).unwrap();

    let row = |equation: &Value| {
        let order = equation["first_wrong_order"].as_i64().map_or("–".into(), |n| n.to_string());
        let [label, verdict] = ["label", "verdict"].map(|key| equation[key].as_str().unwrap());
        format!("| `{label}` | {verdict} | {order} |")
    };
    let rows: Vec<&str> = page.lines().filter(|line| line.starts_with("| `")).collect();
    assert_eq!(rows.len(), equations.len());
    for (line, expected) in rows.iter().zip(equations.iter().map(row)) {
        assert!(line.starts_with(&expected), "docs/errata.md needs the row {expected}");
    }

    let findings = equations.iter().flat_map(|equation| equation["findings"].as_array().unwrap());
    let discrepancies: Vec<_> =
        findings.filter_map(|found| found["discrepancy"].as_object()).collect();
    let blocks = page.split("```math\n").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let corrected = discrepancies.iter().map(|found| found["corrected"].as_str().unwrap());
    assert_eq!(blocks.collect::<Vec<_>>(), corrected.collect::<Vec<_>>());

    for evidence in discrepancies.iter().filter_map(|found| found["evidence"].as_object()) {
        let [printed, derived] =
            ["printed_slope", "derived_slope"].map(|key| -evidence[key].as_f64().unwrap());
        let slopes = format!("slope −{printed:.1} as printed and −{derived:.1} as corrected");
        assert!(page.replace('\n', " ").contains(&slopes), "docs/errata.md needs: {slopes}");
    }
}
