//! The `design` command, end to end.

use std::f64::consts::TAU;
use std::fs;

use num_complex::Complex64;
use serde_json::Value;
use tempfile::tempdir;

use crate::command::{run, run_in};

pub(crate) fn number(report: &Value, field: &str) -> f64 {
    report[field].as_f64().unwrap_or_else(|| panic!("no {field} in {report}"))
}

fn design(flags: &str) -> Value {
    run(&format!("design --json {flags}")).json()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found:e} is not {expected:e}");
}

/// Δ_c and g_c at x = t/t_f, from the printed coefficients.
fn fields(report: &Value, x: f64) -> [f64; 2] {
    let sum = |family: &str, function: fn(f64) -> f64| -> f64 {
        let list = report["coefficients"][family].as_array().unwrap().iter().zip(1..);
        list.map(|(value, k)| value.as_f64().unwrap() * function(TAU * f64::from(k) * x)).sum()
    };
    let field = |name: &str| {
        sum(&format!("{name}_cos"), |angle| 1.0 - angle.cos())
            + sum(&format!("{name}_sin"), f64::sin)
    };
    [field("delta"), field("g")]
}

/// ε̄ of the default circle under `strength` times the control, by Runge–Kutta in the lab frame.
fn integrated_error(report: &Value, strength: f64) -> f64 {
    const STEPS: u32 = 4000;
    type State = [Complex64; 2];
    let step = number(report, "duration") / f64::from(STEPS);
    // At Δ = 0 and g = 1 the modes are (g, i/2 ± λ), and the loop exchanges them.
    let modes = [1.0, -1.0].map(|sign| Complex64::new(sign * 0.75f64.sqrt(), 0.5));
    let wrong_share = |orientation: f64, start: Complex64| {
        let advanced = |from: State, x: f64, at: State, time: f64| {
            let [delta_c, g_c] = fields(report, x).map(|field| strength * field);
            let (sin, cos) = (orientation * TAU * x).sin_cos();
            let (z, g) = (-Complex64::new(0.5 * sin - delta_c, 0.5), 0.5 + 0.5 * cos + g_c);
            let rate = [z * at[0] + g * at[1], g * at[0] - z * at[1]];
            [0, 1].map(|i| from[i] - Complex64::I * time * rate[i])
        };
        let mut state = [Complex64::ONE, start];
        for n in 0..STEPS {
            let x = |part: f64| (f64::from(n) + part) / f64::from(STEPS);
            let second = advanced(state, x(0.0), state, step / 2.0);
            let third = advanced(state, x(0.5), second, step / 2.0);
            let fourth = advanced(state, x(0.5), third, step);
            let stages =
                [(0.0, state, 6.0), (0.5, second, 3.0), (0.5, third, 3.0), (1.0, fourth, 6.0)];
            for (part, stage, divisor) in stages {
                state = advanced(state, x(part), stage, step / divisor);
            }
        }
        let [plus, minus] = modes.map(|mode| (state[0] + mode * state[1]).norm_sqr());
        (if orientation > 0.0 { plus } else { minus }) / (plus + minus)
    };
    [1.0, -1.0].iter().flat_map(|&way| modes.map(|start| wrong_share(way, start))).sum::<f64>()
        / 4.0
}

#[test]
fn refining_meets_its_targets_and_reports_the_truth() {
    for (duration, bound, target) in [(10, 0.3, 1e-6), (20, 0.1, 1e-11)] {
        let report = design(&format!("--duration {duration} --max-amplitude {bound}"));
        let error = number(&report, "error_after");
        assert!(error < target, "{error:e}");
        assert_close(error, integrated_error(&report, 1.0), 1e-4);
        for (index, strength) in [0.99, 1.01].into_iter().enumerate() {
            let found = report["error_miscalibrated"][index].as_f64().unwrap();
            assert_close(found, integrated_error(&report, strength), 1e-4);
        }
        let sizes =
            (0..20_000).map(|n| fields(&report, f64::from(n) / 2e4)).map(|[a, b]| a.hypot(b));
        assert_close(number(&report, "peak"), sizes.fold(0.0, f64::max), 1e-6);
        assert!(number(&report, "peak") <= bound);

        let slow = format!("simulate --json --duration {}", report["equivalent_duration"]);
        assert_close(number(&run(&slow).json(), "mean_error"), error, 1e-3);
    }
}

#[test]
fn the_magnus_method_gives_the_known_errors() {
    let cases = [
        ("--duration 10 --order 1", 3.5e-3, 4),
        ("--duration 10", 8.5e-4, 4),
        ("--duration 20", 2.0e-5, 4),
        ("--duration 10 --rows all --order 1", 1.5e-2, 6),
        ("--duration 15 --rows all", 1.2e-4, 6),
        ("--duration 20 --rows all", 2.6e-5, 6),
    ];
    for (flags, error, rank) in cases {
        let report = design(&format!("--method magnus --basis paper {flags}"));
        assert_close(number(&report, "error_after"), error, 0.03);
        assert_eq!((&report["rank"], &report["helps"]), (&rank.into(), &true.into()), "{flags}");
        assert_eq!(number(&report, "residual") < 1e-12, rank == 4, "{flags}");
        assert_eq!(report["coefficients"]["g_sin"], Value::from([0.0; 6]));
    }
}

#[test]
fn a_correction_that_does_not_help_says_so() {
    let magnus = "design --method magnus --basis paper";
    for (flags, warning) in [
        ("--duration 30", "this correction does not help"),
        ("--duration 5", "does not wind about the exceptional points as the loop does"),
        ("--duration 20 --order 9", "it diverges"),
    ] {
        let outcome = run(&format!("{magnus} {flags}"));
        assert!(outcome.stderr.contains(warning), "{flags}: {}", outcome.stderr);
        assert!(outcome.success().contains("the correction does not help"), "{flags}");
    }
    assert!(run("design --duration 100 --alpha 2").stderr.contains("this design is fragile"));
    let report = design("--duration 10 --harmonics 1 --max-amplitude 1e-200");
    assert_eq!(report["error_after"], report["error_before"]);
    assert_eq!((number(&report, "peak"), &report["helps"]), (0.0, &false.into()));
}

#[test]
fn a_design_is_the_same_on_any_number_of_threads() {
    let on = |threads: &str| {
        let mut command = crate::command::epicycle();
        command
            .env("RAYON_NUM_THREADS", threads)
            .args("design --duration 8 --harmonics 2".split(' '));
        String::from_utf8(command.arg("--json").output().unwrap().stdout).unwrap()
    };
    let single = on("1");
    assert!(single.contains("error_after"));
    assert_eq!(single, on("3"));
}

/// About the lower point, with the gain mode −, Γ = 4 and Γt_f = 12.
const ELLIPSE: &str = r#"
gamma = 4
duration = 3
delta = "-0.4*gamma*sin(2*pi*t/tf + 0.5)"
g = "-gamma/2 - 0.3*gamma*cos(2*pi*t/tf + 0.5)"
"#;

#[test]
fn a_written_design_reads_back_and_holds_its_waveforms() {
    let folder = tempdir().unwrap();
    let here = |line: &str| run_in(folder.path(), line);
    fs::write(folder.path().join("ellipse.toml"), ELLIPSE).unwrap();
    let report =
        here("design --loop ellipse.toml --harmonics 3 --out new/fast.toml --samples 9 --json")
            .json();
    assert!(number(&report, "error_after") < 1e-2 * number(&report, "error_before"));
    for orientation in [1, -1] {
        let flow =
            here(&format!("simulate --loop new/fast.toml --orientation {orientation} --json"));
        assert_close(number(&flow.json(), "mean_error"), number(&report, "error_after"), 1e-8);
    }

    let waveforms = fs::read_to_string(folder.path().join("new/fast.csv")).unwrap();
    let (head, rows) = waveforms.split_once('\n').unwrap();
    assert_eq!(
        (head, rows.lines().count()),
        ("t,delta,g,delta_reversed,g_reversed,delta_c,g_c", 9)
    );
    for (row, index) in rows.lines().zip(0..) {
        let x = f64::from(index) / 8.0;
        let [delta_c, g_c] = fields(&report, x);
        let [forward, reversed] = [x, 1.0 - x]
            .map(|x| TAU * x + 0.5)
            .map(|angle| [-1.6 * angle.sin() - delta_c, -2.0 - 1.2 * angle.cos() + g_c]);
        let expected = [&[3.0 * x][..], &forward, &reversed, &[delta_c, g_c]].concat();
        for (cell, expected) in row.split(',').zip(expected) {
            assert!((cell.parse::<f64>().unwrap() - expected).abs() < 1e-12, "{row}");
        }
    }

    let again = here("design --loop new/fast.toml --harmonics 3 --json");
    assert!(again.stderr.contains("already has a control"));
    let again = again.json();
    assert_eq!(again["error_before"], report["error_before"]);
    assert!(number(&again, "error_after") <= number(&report, "error_after"));
}

#[test]
fn scaling_gamma_and_the_duration_together_scales_only_the_coefficients() {
    let folder = tempdir().unwrap();
    let unit = ELLIPSE.replace("gamma = 4", "gamma = 1").replace("duration = 3", "duration = 12");
    for method in ["refine", "magnus"] {
        let [scaled, unit] = [ELLIPSE, &unit].map(|text| {
            fs::write(folder.path().join("loop.toml"), text).unwrap();
            let line = format!("design --loop loop.toml --harmonics 2 --method {method} --json");
            run_in(folder.path(), &line).json()
        });
        for field in ["duration", "error_after", "peak", "nearest_approach", "equivalent_duration"]
        {
            assert_close(number(&scaled, field), number(&unit, field), 1e-6);
        }
        assert_close(fields(&scaled, 0.3)[1], 4.0 * fields(&unit, 0.3)[1], 1e-6);
    }
}

#[test]
fn what_cannot_be_designed_is_refused_and_writes_nothing() {
    let folder = tempdir().unwrap();
    let write = |name: &str, delta: &str, g: &str| {
        let text = format!("duration = 10\ndelta = '{delta}'\ng = '{g}'");
        fs::write(folder.path().join(name), text).unwrap();
    };
    write("aside.toml", "0.1*sin(2*pi*t/tf)", "1 + 0.1*cos(2*pi*t/tf)");
    write("open.toml", "0.3*sin(pi*t/tf)", "0.5 + 0.3*cos(pi*t/tf)");
    write("twice.toml", "0.3*sin(4*pi*t/tf)", "0.5 + 0.3*cos(4*pi*t/tf)");
    for (flags, cause) in [
        ("--loop aside.toml", "encloses no exceptional point"),
        ("--loop open.toml", "the path is open"),
        ("--loop twice.toml", "winds 2 times"),
        ("--duration 10 --radius 1.5", "encloses both"),
        ("--duration 10 --radius 1", "passes through the exceptional point"),
        ("--duration 10 --alpha 3.141592653589793", "Im Λ(t_f) = 0"),
        ("--duration 10 --harmonics 0", "the basis is empty"),
        ("--duration 10 --harmonics 65", "limit of 64"),
        ("--duration 10 --max-amplitude 0", "must be a positive number"),
        ("--duration 10 --max-amplitude -0.1", "must be a positive number"),
        ("--duration 10 --max-amplitude nan --method magnus", "must be a positive number"),
        ("--duration 10 --method magnus --order 0", "from 1 to 16"),
        ("--duration 10 --samples 1", "--samples must be from 2"),
        ("--duration 3000 --method magnus", "so slow a loop"),
        ("--duration 1e9", "shorten the loop"),
        ("--duration -1", "must be a positive number"),
    ] {
        run_in(folder.path(), &format!("design --out out/design.toml {flags}")).refused(cause);
    }
    assert!(!folder.path().join("out").exists());
}
