//! What a sweep shares between its rows, and what a flow does in SIMD lanes, changes no result.

use num_complex::Complex64;
use serde_json::Value;

use crate::command::{complex, epicycle, repository, run};

/// The columns of the lab flow, on the scale of `log_scale`.
fn columns(report: &Value, log_scale: f64) -> Vec<Vec<Complex64>> {
    let (rows, scale) = (
        report["lab_flow"].as_array().unwrap(),
        (report["log_scale"].as_f64().unwrap() - log_scale).exp(),
    );
    (0..rows.len()).map(|j| rows.iter().map(|row| complex(&row[j]) * scale).collect()).collect()
}

/// Against a single run with many digits, which takes one step after the other.
#[track_caller]
fn assert_within_its_estimate(row: &Value, single: &str) {
    let truth = run(&format!("simulate {single} --method exact --tolerance 1e-14 --json")).json();
    assert!(truth["bits"].as_u64().unwrap() > 53);
    let (log_scale, estimate) =
        (truth["log_scale"].as_f64().unwrap(), row["error_estimate"].as_f64().unwrap());
    for (found, expected) in columns(row, log_scale).iter().zip(columns(&truth, log_scale)) {
        let size = expected.iter().map(|entry| entry.norm()).fold(0.0, f64::max);
        let error = found.iter().zip(&expected).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
        assert!(
            error <= (estimate + truth["error_estimate"].as_f64().unwrap()) * size,
            "{single}: {:e} for {estimate:e}",
            error / size
        );
    }
    if let (Some(found), Some(expected)) =
        (row["mean_error"].as_f64(), truth["mean_error"].as_f64())
    {
        assert!((found / expected - 1.0).abs() < 1e-7, "{single}: {found} for {expected}");
    }
}

#[test]
fn rows_are_within_their_estimates_of_single_runs() {
    for (subject, name, range) in [
        ("--duration 10", "alpha", "-3:3"),
        ("systems/trimer.toml --duration 20", "r", "0.2:0.6"),
        ("systems/trimer.toml --duration 20 --no-modes", "kappa", "0.5:1"),
        ("systems/stirap.toml", "delay", "-2:2"),
        ("systems/rice-mele.toml", "duration", "1:60"),
    ] {
        let sweep = run(&format!("simulate {subject} --sweep {name}={range}:40 --json")).json();
        let rows = sweep["rows"].as_array().unwrap();
        assert_eq!(rows.len(), 40);
        for row in rows.iter().step_by(13) {
            assert_within_its_estimate(
                row,
                &format!("{subject} --set {name}={}", row["values"][name]),
            );
        }
    }
}

#[test]
fn a_map_does_not_depend_on_the_threads() {
    let [one, three] = ["1", "3"].map(|threads| {
        let line = "simulate systems/trimer.toml --duration 9 --sweep kappa=0.5:1:3 --sweep r=0.2:0.6:30 --csv";
        let output = epicycle().current_dir(repository()).env("RAYON_NUM_THREADS", threads).args(line.split(' ')).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    });
    assert_eq!(one.lines().count(), 91);
    assert_eq!(one, three);
}

#[test]
fn without_modes_only_the_lab_frame_is_reported() {
    let report = run("simulate systems/trimer.toml --no-modes --json").json();
    assert!(report["probabilities"].is_null() && report["mean_error"].is_null());
    assert_within_its_estimate(&report, "systems/trimer.toml");
}
