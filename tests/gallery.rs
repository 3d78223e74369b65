//! Holds each result of the gallery against its known formula, and each picture against the command.

use std::f64::consts::{PI, TAU};
use std::fs;
use std::path::Path;

use num_complex::Complex64;
use serde_json::Value;
use tempfile::tempdir;

use crate::command::{complex, epicycle, repository, run};

/// For a formula that is exact.
const EXACT: f64 = 1e-8;
/// For the leading term of an expansion.
const LEADING: f64 = 1e-2;

struct Example {
    file: String,
    command: &'static str,
    flags: String,
    stated: f64,
    picture: String,
}

fn examples() -> Vec<Example> {
    let page = fs::read_to_string(repository().join("docs/gallery.md")).unwrap();
    let example = |paragraph: &str| {
        let between = |from: &str, to: &str| {
            paragraph.split_once(from).unwrap().1.split_once(to).unwrap().0.to_owned()
        };
        Example {
            file: between("](../", ")"),
            command: if paragraph.contains("`design`") { "design" } else { "simulate" },
            flags: between(": `", "` gives"),
            stated: between("**", "**").parse().unwrap(),
            picture: between("](images/", ")"),
        }
    };
    page.split("\n\n").filter(|paragraph| paragraph.contains("](images/")).map(example).collect()
}

/// What the report says, what the formula says, and how closely they must agree.
fn comparison(file: &str, report: &Value) -> (f64, f64, f64) {
    let number = |pointer: &str| report.pointer(pointer).unwrap().as_f64().unwrap();
    let entry = |field: &str, row: usize, column: usize| complex(&report[field][row][column]);
    let flow = |row, column| entry("lab_flow", row, column) * number("/log_scale").exp();
    let slow_circle = |duration: f64| 4.0 * PI * PI / (27.0 * duration * duration);
    match file {
        "systems/circle.toml" => (number("/mean_error"), slow_circle(1000.0), LEADING),
        "systems/drifting.toml" => {
            let formula = PI * PI / (16e6 * (1.0 - 1.01f64.powi(2) / 4.0).powi(3));
            (number("/mean_error"), formula, LEADING)
        }
        "systems/trimer.toml" => {
            (complex(&report["eigenvalues"][0]).norm(), 1e-6f64.cbrt(), LEADING)
        }
        "systems/three-resonators.toml" => {
            let term = |j: usize| {
                let (k, l) = ((j + 1) % 3, (j + 2) % 3);
                flow(0, j) * (flow(1, k) * flow(2, l) - flow(1, l) * flow(2, k))
            };
            ((0..3).map(term).sum::<Complex64>().norm(), (2.0 / TAU).exp(), EXACT)
        }
        "systems/membrane.toml" => (flow(0, 0).norm_sqr(), (-TAU * 0.6 * 0.016).exp(), EXACT),
        "systems/pt-dimer.toml" => (number("/populations/1"), 10f64.powi(2), EXACT),
        "systems/rosen-zener.toml" => {
            let amplitude = (PI * 1.5 / 2.0).sin() / (PI * 0.4 / 2.0).cosh();
            (number("/populations/1"), amplitude.powi(2), EXACT)
        }
        "systems/stirap.toml" => {
            let (ratio, area) = ((2.0 / 1.5f64).powi(2), TAU * 20.0 * 1.5);
            (number("/populations/1"), 2.0 * ratio * (ratio / 2.0).exp() / (area * area), LEADING)
        }
        "systems/rice-mele.toml" => {
            let x = PI.hypot(40.0);
            (number("/probabilities/1/0"), (PI * x.sin() / x).powi(2), EXACT)
        }
        "systems/fluorescence.toml" => (number("/populations/1"), 16.0 / (4.0 + 1.0 + 32.0), EXACT),
        "systems/ramsey.toml" => {
            (entry("density", 0, 1).norm(), (-0.3 * 10.0 / 2.0f64).exp() / 2.0, EXACT)
        }
        "derivations/driven-qubit.toml" => {
            let shift = Complex64::I * (entry("effective", 0, 0) - entry("effective", 1, 1));
            (shift.re, (PI / 2.0 * 0.2 / 100.0).powi(2) / 4.0, EXACT)
        }
        "derivations/ladder.toml" => {
            ((Complex64::I * entry("effective", 0, 0)).re, 0.02f64.powi(2) / 1.2, EXACT)
        }
        "derivations/stirap.toml" => {
            let x = 0.02f64.hypot(1.0);
            (1.0 - flow(1, 1).re, (0.02 / x).powi(2) * (1.0 - (100.0 * x).cos()), EXACT)
        }
        "derivations/trimer.toml" => {
            let ratio = entry("lab_flow", 2, 2) / entry("lab_flow", 2, 0);
            (ratio.norm(), slow_circle(500.0), LEADING)
        }
        "derivations/unequal-couplings.toml" => {
            let x = (1.0 + 0.01 * 0.03f64).sqrt();
            (flow(0, 1).norm(), (0.01 * (100.0 * x).sin() / x).abs(), EXACT)
        }
        _ => panic!("{file} needs a formula"),
    }
}

/// The labels of a picture, less its ticks. The last digits of a design, and so its curves, depend on the processor.
fn wording(picture: &Path) -> Vec<String> {
    let svg = fs::read_to_string(picture).unwrap();
    let letters = |line: &str| {
        let contents = line.split('<').filter_map(|part| Some(part.split_once('>')?.1));
        String::from_iter(contents.flat_map(str::chars).filter(|letter| letter.is_alphabetic()))
    };
    svg.lines().map(letters).filter(|label| !label.is_empty()).collect()
}

#[test]
fn each_result_is_that_of_its_formula() {
    for Example { file, flags, stated, .. } in examples() {
        let command = if flags.contains("--form") { "eval" } else { "simulate" };
        let report = run(&format!("{command} {file} {flags} --json")).json();
        let (found, formula, tolerance) = comparison(&file, &report);
        assert!((found / formula - 1.0).abs() < tolerance, "{file}: {found:e}, not {formula:e}");
        assert_eq!(format!("{stated:.2e}"), format!("{found:.2e}"), "{file}");
    }
}

#[test]
fn each_picture_has_the_panels_that_the_command_draws() {
    let folder = tempdir().unwrap();
    for Example { file, command, picture, .. } in examples() {
        let drawn = folder.path().join(&picture);
        let mut call = epicycle();
        call.current_dir(repository()).args([command, &file, "--plot"]).arg(&drawn);
        assert!(call.output().unwrap().status.success(), "{file}");
        let shown = repository().join("docs/images").join(&picture);
        assert_eq!(wording(&drawn), wording(&shown), "draw docs/images/{picture} again");
    }
}

#[test]
fn every_shipped_example_is_shown() {
    let shown = Vec::from_iter(examples().into_iter().map(|example| example.file));
    for folder in ["systems", "derivations"] {
        for entry in fs::read_dir(repository().join(folder)).unwrap().map(Result::unwrap) {
            let file = format!("{folder}/{}", entry.file_name().to_string_lossy());
            let has_values = fs::read_to_string(entry.path()).unwrap().contains("\n[values]");
            assert_eq!(shown.contains(&file), has_values, "{file}");
        }
    }
}
