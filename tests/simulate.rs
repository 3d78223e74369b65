//! The `simulate` command, end to end.

use std::fs;

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::command::{Run, complex, run, run_in};

/// The circle's exact solution with r = 1/2: arguments, log scale, and the entries row by row.
const FLOWS: [(&str, f64, [[f64; 2]; 4]); 7] = [
    (
        "--duration 10",
        3.266195086497806,
        [
            [1.0, 0.0],
            [-3.54560884512e-02, 1.56816644002e-01],
            [3.54560884512e-02, 1.56816644002e-01],
            [-2.43930713068e-02, 0.0],
        ],
    ),
    (
        "--duration 50",
        17.05950333404885,
        [
            [1.0, 0.0],
            [-3.89282782949e-08, 2.50872854788e-02],
            [3.89282782949e-08, 2.50872854788e-02],
            [-6.29371892696e-04, 0.0],
        ],
    ),
    (
        "--duration 50 --alpha 1 --orientation -1 --at 0.5",
        3.4963011341142227,
        [
            [1.32983259779e-03, 4.09210631430e-04],
            [-2.57441164677e-02, 3.44063574165e-03],
            [-9.91504222462e-03, -2.44207378571e-02],
            [9.89790205675e-01, 1.42531921860e-01],
        ],
    ),
    (
        "--duration 200",
        68.3390909790181,
        [[1.0, 0.0], [0.0, 6.10126436790e-03], [0.0, 6.10126436790e-03], [-3.72254268870e-05, 0.0]],
    ),
    (
        "--duration 400 --alpha 1.6",
        92.92303791659963,
        [
            [-9.82478187060e-01, 1.86377605819e-01],
            [-2.96918104451e-03, -1.56185534415e-03],
            [-2.96918104451e-03, -1.56185534415e-03],
            [-4.53628691736e-06, -1.03008137916e-05],
        ],
    ),
    (
        "--duration 200 --alpha 3",
        4.507009023436317,
        [
            [9.68968215301e-01, 2.47185350975e-01],
            [8.38307331547e-04, -1.48375475216e-03],
            [2.03912856796e-02, -1.48375475216e-03],
            [1.24559865190e-04, -6.42837221361e-05],
        ],
    ),
    (
        "--duration 3000",
        1_025.185170057818,
        [[1.0, 0.0], [0.0, 4.03310350168e-04], [0.0, 4.03310350168e-04], [-1.62659238553e-07, 0.0]],
    ),
];

const ELLIPSE: &str = r#"
duration = 50
delta = "0.3*sin(2*pi*t/tf)"
g = "gamma/2 + 0.4*cos(2*pi*t/tf)"
"#;

fn simulate(arguments: &str) -> Value {
    run(&format!("simulate --json {arguments}")).json()
}

fn with_file(text: &str, arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("loop.toml"), text).unwrap();
    run_in(folder.path(), &format!("simulate --loop loop.toml {arguments}"))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn entries(report: &Value) -> [Complex64; 4] {
    [0, 1, 2, 3].map(|entry| complex(&report["flow"][entry / 2][entry % 2]))
}

/// The largest relative error of an entry.
fn error(report: &Value, log_scale: f64, truth: [Complex64; 4]) -> f64 {
    let factor = (number(&report["log_scale"]) - log_scale).exp();
    let pairs = entries(report).into_iter().zip(truth);
    pairs.map(|(ours, truth)| (ours * factor / truth - 1.0).norm()).fold(0.0, f64::max)
}

fn difference(report: &Value, truth: &Value) -> f64 {
    error(report, number(&truth["log_scale"]), entries(truth))
}

#[test]
fn the_reference_flows_hold() {
    for (arguments, log_scale, truth) in FLOWS {
        for method in ["auto", "exact"] {
            let report = simulate(&format!("{arguments} --method {method}"));
            let error = error(&report, log_scale, truth.map(|[re, im]| Complex64::new(re, im)));
            assert!(error < 1e-9 && report["reliable"] == true, "{arguments}: {error:e}");
        }
    }
}

#[test]
fn the_values_of_figure_2_hold() {
    let by_duration = simulate("--sweep duration=10,20,50 --infidelity");
    let by_start = simulate("--duration 50 --sweep alpha=1,2,3,3.141592653589793");
    for (report, field, expected, tolerance) in [
        (&by_duration, "mean_error", &[2.38494e-2, 4.50021e-3, 6.28976e-4][..], 3e-6),
        (&by_duration, "infidelity", &[1.2891e-6, 1.3071e-8, 3.08e-11], 3e-4),
        (&by_start, "mean_error", &[6.94006e-4, 8.96465e-4, 0.329891, 0.5], 3e-6),
    ] {
        for (row, expected) in expected.iter().enumerate() {
            let found = number(&report["rows"][row][field]);
            assert!((found / expected - 1.0).abs() < tolerance, "{field}: {found}");
        }
    }
}

#[test]
fn auto_says_what_it_used() {
    for (arguments, method, bits) in [
        ("10", "exact", 53),
        ("3000", "series", 53),
        ("1e12", "series", 53),
        ("50 --alpha 3", "exact", 104),
    ] {
        let report = simulate(&format!("--duration {arguments}"));
        assert_eq!((&report["method"], &report["bits"]), (&json!(method), &json!(bits)));
        assert!(number(&report["error_estimate"]) < 1e-9);
    }
    assert!(number(&simulate("--duration 200 --alpha 3")["bits"]) > 106.0);
}

#[test]
fn each_order_gains_its_power_of_the_duration() {
    for (method, power) in [
        ("series --order 2", 2.0),
        ("series --order 5", 5.0),
        // The smallest entry is of second order, and four terms hold only its first two orders.
        ("dyson", 2.0),
        ("dyson --magnus 8 --order 4", 3.0),
        ("dyson --magnus 10 --order 5", 4.0),
    ] {
        let [coarse, fine] = [400, 800].map(|duration| {
            let common = format!("--duration {duration} --alpha 0.3 --at 0.8");
            let report = simulate(&format!("{common} --method {method}"));
            let error = difference(
                &report,
                &simulate(&format!("{common} --method exact --tolerance 1e-14")),
            );
            assert!(report["reliable"] == true && error < 1.1 * number(&report["error_estimate"]));
            error
        });
        let slope = (coarse / fine).log2();
        assert!((slope - power).abs() < 0.2, "{method}: {slope}");
    }
}

#[test]
fn an_order_that_is_not_compiled_is_derived() {
    let report = simulate("--duration 150 --method series --order 16");
    assert_eq!(report["order"], 16);
    assert!(difference(&report, &simulate("--duration 150 --method exact")) < 1e-11);
}

#[test]
fn a_failing_series_warns() {
    let outcome = run("simulate --duration 200 --alpha 3 --method series --json");
    assert!(outcome.stderr.contains("warning: the flow is not reliable"));
    assert_eq!(outcome.json()["reliable"], false);
    let kinked =
        with_file(&ELLIPSE.replace("0.4*cos(2*pi*t/tf)", "abs(t/25 - 1) - 0.4"), "--method series");
    assert!(kinked.stderr.contains("kink at t/tf = 0.5"));
    assert!(kinked.success().contains("NOT reliable"));
}

#[test]
fn a_file_can_state_the_circle() {
    let text = "gamma = 4\nduration = 10\ndelta = '2*sin(2*π*t/tf - 1)'\ng = '2 + 2e0*cos(1 - 2*π*t/tf)**1'";
    for way in ["--orientation 1", "--orientation=-1 --at 0.4"] {
        let from_file = with_file(text, &format!("--json {way}")).json();
        assert!(
            difference(&from_file, &simulate(&format!("--duration 40 --alpha -1 {way}"))) < 1e-11
        );
    }
}

#[test]
fn the_winding_and_the_gain_mode_are_reported() {
    let ellipse = |from: &str, to: &str| with_file(&ELLIPSE.replace(from, to), "--json").json();
    let (plain, mirrored) = (ellipse("", ""), ellipse("0.3", "-0.3"));
    assert_eq!((&plain["windings"], &plain["gain_mode"]), (&json!([1, 0]), &json!("+")));
    assert_eq!((&mirrored["windings"], &mirrored["gain_mode"]), (&json!([-1, 0]), &json!("-")));
    assert!((number(&plain["mean_error"]) / number(&mirrored["mean_error"]) - 1.0).abs() < 1e-9);
    for (report, windings, note) in [
        (ellipse("gamma/2", "2"), json!([0, 0]), "no exceptional point"),
        (simulate("--duration 20 --radius 2"), json!([1, 1]), "both exceptional points"),
        (ellipse("sin(2", "sin(0.5"), Value::Null, "open"),
    ] {
        assert_eq!(report["windings"], windings);
        assert!(report["notes"][0].as_str().unwrap().contains(note) && report["reliable"] == true);
    }
}

#[test]
fn traces_and_sweeps_agree_with_single_flows() {
    let trace = simulate("--duration 30 --at 0.8 --trace 5");
    assert_eq!(
        trace["rows"][0]["flow"],
        json!([[[1.0, 0.0], [0.0, 0.0]], [[0.0, 0.0], [1.0, 0.0]]])
    );
    assert!(difference(&trace["rows"][2], &simulate("--duration 30 --at 0.4")) < 1e-11);
    assert_eq!(trace["mean_error"], simulate("--duration 30")["mean_error"]);

    let stretched = with_file(ELLIPSE, "--json --sweep duration=20:2000:3:log").json();
    let single = with_file(&ELLIPSE.replace("50", "200"), "--json").json();
    assert!(difference(&stretched["rows"][1], &single) < 1e-11);

    let radii = simulate("--duration 20 --sweep radius=0.5:1.5:3");
    assert_eq!(radii["rows"][1]["flow"], simulate("--duration 20 --radius 1.5")["flow"]);
    assert!(radii["warnings"][0].as_str().unwrap().contains("radius = 1.0 is left out"));
}

#[test]
fn a_sweep_does_not_depend_on_the_threads() {
    let [one, four] = ["1", "4"].map(|threads| {
        let mut command = crate::command::epicycle();
        command.env("RAYON_NUM_THREADS", threads).args([
            "simulate",
            "--csv",
            "--sweep",
            "duration=5:900:60",
        ]);
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    });
    assert_eq!(one, four);
    let mut reader = csv::Reader::from_reader(one.as_bytes());
    let column = reader.headers().unwrap().iter().position(|name| name == "mean_error").unwrap();
    let errors: Vec<f64> =
        reader.records().map(|row| row.unwrap()[column].parse().unwrap()).collect();
    assert!(errors.len() == 60 && errors.is_sorted_by(|a, b| a > b));
}

#[test]
fn a_plot_is_written_on_request() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in ["--duration 3000 --trace 40", "--sweep duration=5:20:4 --infidelity"] {
        run_in(folder.path(), &format!("simulate {arguments} --plot new/flow.svg")).success();
        let svg = fs::read_to_string(folder.path().join("new/flow.svg")).unwrap();
        assert!(svg.contains("</svg>") && !svg.contains("NaN"));
    }
}

#[test]
fn bad_options_are_refused() {
    for (arguments, cause) in [
        ("", "--duration"),
        ("--duration -5", "positive number"),
        ("--duration nan", "positive number"),
        ("--duration 5 --at 1.5", "outside the loop"),
        ("--duration 5 --alpha inf", "finite"),
        ("--duration 5 --radius 1", "exceptional point"),
        ("--duration 5 --radius 1e200", "too large"),
        ("--duration 5 --orientation 0", "1 or -1"),
        ("--duration 5 --tolerance 0", "tolerance"),
        ("--duration 5 --method series --order 21", "limit of 20"),
        ("--duration 1e6 --radius 2", "limit on work"),
        ("--duration 5 --trace 1", "2 to"),
        ("--duration 5 --plot a.svg", "--trace or --sweep"),
        ("--duration 5 --sweep alhpa=1,2", "did you mean `alpha`"),
        ("--sweep duration=0:10:3", "positive"),
        ("--sweep duration=1:10", "FROM:TO:COUNT"),
        ("--loop missing.toml", "missing.toml"),
    ] {
        run(&format!("simulate {arguments}")).refused(cause);
    }
    with_file(ELLIPSE, "--duration 5").refused("cannot go with --loop");
    with_file(ELLIPSE, "--sweep alpha=1,2").refused("only its duration");
}

#[test]
fn bad_files_are_refused_with_the_place() {
    let deep = format!("{}t{}", "(".repeat(500), ")".repeat(500));
    for (from, to, cause) in [
        ("0.3*sin", "0.3*(sin", "`delta`: column 5: this bracket is never closed"),
        ("cos", "cso", "did you mean `cos`"),
        ("gamma", "gama", "did you mean `gamma`"),
        ("duration", "duraton", "did you mean `duration`"),
        ("0.3", "min(1)", "two arguments"),
        ("0.3", "1/(t - 20)", "`delta` is singular: it divides by zero at t = 20 "),
        (
            "0.4",
            "sqrt(30 - t)",
            "`g` is singular: it takes a root, logarithm or fractional power of zero at t = 30 ",
        ),
        ("0.4", "ln(-1)", "`g` has a complex value where a real one is needed at t = 0 "),
        ("0.3", &deep, "limit of 64"),
        ("50", "0", "positive number"),
        ("duration", "gamma = -1\nduration", "gamma must be"),
        ("duration", "format = 2\nnew = 1\nduration", "format 2"),
        ("duration", "control.g_cos = [nan]\nduration", "entry 1 of `g_cos`"),
    ] {
        with_file(&ELLIPSE.replace(from, to), "").refused(cause);
    }
}
