//! The `eval` command, end to end.

use num_complex::Complex64;

use crate::command::{complex, run, run_in};

/// A label, with a real and an imaginary part.
type Value = (&'static str, f64, f64);

/// Truncated series from an independent derivation, evaluated with many digits.
#[rustfmt::skip]
const REFERENCE: [(&str, &[Value]); 3] = [
    ("--duration 50 --radius 0.5 --alpha 0 --orientation 1 --at 1 --magnus 4 --order 4", &[
        ("1+", 0.0, 2.510474903784e-02),
        ("1-", 0.0, -1.741155848194e+13),
        ("2z", 4.370241850223e+11, 0.0),
        ("3+", 0.0, 1.812919942366e+09),
        ("3-", 0.0, 1.257362164904e+24),
        ("4z", 2.742358326415e+22, 0.0),
    ]),
    ("--duration 80 --radius 0.4 --alpha 0.7 --orientation -1 --at 0.3 --magnus 4 --order 4", &[
        ("1+", 1.641465919274e-01, -2.952993377794e-01),
        ("1-", 5.781850466534e-03, 1.710545547910e-02),
        ("2z", -2.441443932154e-03, -1.977185301008e-02),
        ("3+", 2.293811219039e-03, 1.835643392205e-03),
        ("3-", 1.612729086360e-04, -5.371833418549e-05),
        ("4z", 1.921250160809e-05, -6.482339156842e-05),
    ]),
    ("--duration 80 --radius 0.4 --alpha 0.7 --orientation -1 --at 0.3 --magnus 8 --order 8", &[
        ("1+", 1.641493762745e-01, -2.953082603439e-01),
        ("1-", 5.781695569313e-03, 1.710561249775e-02),
        ("2z", -2.440927243239e-03, -1.977193010708e-02),
        ("3+", 2.292956235462e-03, 1.832771088346e-03),
        ("3-", 1.613816307178e-04, -5.375490143180e-05),
        ("4z", 1.948141640063e-05, -6.523101423631e-05),
        ("5+", -3.916814351350e-06, 9.732962637035e-06),
        ("5-", 2.325930477817e-07, 5.774685825495e-07),
        ("6z", 3.408286450198e-07, 1.014462096740e-07),
        ("7+", -2.991317284167e-08, 2.521374234285e-08),
        ("7-", -9.891800922452e-11, 2.148709081235e-09),
        ("8z", 4.656808059997e-10, 8.700208934511e-10),
    ]),
];

fn assert_close(found: Complex64, expected: Complex64, tolerance: f64) {
    assert!((found - expected).norm() <= tolerance * expected.norm(), "{found} is not {expected}");
}

fn eval_file(values: &str, flags: &str) -> crate::command::Run {
    let folder = tempfile::tempdir().unwrap();
    let head = "rate = '2*w'\nslow = ['a']\ngenerator = [['0', 'a*E'], ['a*E^-2', '0']]\n";
    std::fs::write(folder.path().join("own.toml"), format!("{head}{values}")).unwrap();
    run_in(folder.path(), &format!("eval own.toml {flags}"))
}

#[test]
fn the_reference_series_hold() {
    for (flags, values) in REFERENCE {
        let report = run(&format!("eval {flags} --json")).json();
        assert_eq!(report["kernel"], "compiled");
        assert_eq!(report["f"].as_object().unwrap().len(), values.len());
        for &(label, re, im) in values {
            assert_close(complex(&report["f"][label]), Complex64::new(re, im), 1e-9);
        }
        assert_eq!(complex(&report["omega"][0][1][0]), -complex(&report["f"]["1-"]));
        assert_eq!(complex(&report["omega"][1][1][1]), -complex(&report["f"]["2z"]) / 2.0);
    }
}

#[test]
fn an_order_that_is_not_compiled_runs_as_a_tape() {
    let at = |orders: &str| {
        run(&format!("eval --duration 80 --alpha=-0.7 --at 0.3 {orders} --json")).json()
    };
    let (compiled, tape) = (at("--magnus 8 --order 8"), at("--magnus 7 --order 8"));
    assert_eq!(tape["kernel"], "tape");
    for (label, value) in tape["f"].as_object().unwrap() {
        assert_close(complex(value), complex(&compiled["f"][label]), 1e-12);
    }
    assert_close(
        complex(&at("--magnus 12 --order 12")["f"]["2z"]),
        complex(&tape["f"]["2z"]),
        1e-5,
    );
    assert_eq!(complex(&at("--order 0")["f"]["1+"]), Complex64::ZERO);
}

#[test]
fn the_default_loop_prints_its_values_without_a_warning() {
    let outcome = run("eval --duration 50");
    assert_eq!(outcome.stderr, "");
    assert!(outcome.success().contains("2.510474903784e-2i"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (flags, cause) in [
        ("", "--duration"),
        ("--duration -5", "positive"),
        ("--duration nan", "positive"),
        ("--duration 50 --at 1.5", "outside the loop"),
        ("--duration 50 --at nan --order 20 --magnus 40", "outside the loop"),
        ("--duration 50 --radius 1", "exceptional point"),
        ("--duration 3000", "too large for f64"),
        ("--duration 1e-200", "too large for f64"),
        ("--duration 50 --order 21", "limit of 20"),
        ("missing.toml", "cannot read missing.toml"),
        ("derivations/stirap.toml --alpha 1", "only --duration applies"),
    ] {
        run(&format!("eval {flags}")).refused(cause);
    }
}

#[test]
fn bad_values_are_refused_by_name() {
    for (values, cause) in [
        ("", "add a [values] table"),
        ("[values]\nw = 1\na = 0.1", "lacks the key `duration`"),
        ("[values]\nduration = 9\nw = 1", "no formula for `a`"),
        (
            "[values]\nduration = 9\nww = 1\na = 0.1",
            "rate: column 3: unknown name `w`; did you mean `ww`?",
        ),
        (
            "[values]\nduration = 9\nw = 'cos(pi*t/tf)'\na = 0.1",
            "rate: it passes through zero at t = 4.5",
        ),
        ("[values]\nduration = 9\nw = 1\na = '1/(t - 3)'", "t = 3"),
        ("[values]\nduration = 9\nw = 1\na = 'b'\nb = '2*a'", "in terms of itself"),
        ("[values]\nduration = '-9'\nw = 1\na = 0.1", "positive"),
    ] {
        eval_file(values, "").refused(cause);
    }
}

#[test]
fn doubtful_series_come_with_a_warning() {
    let warning =
        |values: &str| eval_file(&format!("[values]\nduration = 100\n{values}"), "").stderr;
    assert_eq!(warning("w = 1\na = 'cos(3*t/tf)/tf'"), "");
    assert_eq!(warning("w = '1 + t/tf'\na = 'w/tf'"), "");
    assert!(warning("w = 1\na = 2").contains("`a` is not slow"));
    assert!(warning("w = 1\na = 'cos(3*t)/tf'").contains("`a` is not slow"));
    assert!(warning("w = 1\na = 'abs(t/tf - 0.25)/tf'").contains("kink at t/tf = 0.25"));
    assert!(warning("w = 1\na = 'exp(-(t - 50)^2/4)/tf'").contains("`a` is not slow"));
    assert!(run("eval --duration 5").stderr.contains("not slow"));
    assert!(run("eval --duration 200 --alpha 3").stderr.contains("beyond all orders"));
}

/// Evaluates two modes with the coupling `v` at a constant rate.
fn coupled(v: &str, duration: u32, flags: &str) -> [serde_json::Value; 2] {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        "rate = 'w'\nslow = ['v']\ngenerator = [['0', 'v*E'], ['-v/E', '0']]\n\
         [values]\nduration = {duration}\nw = 1\nv = '{v}'"
    );
    std::fs::write(folder.path().join("own.toml"), text).unwrap();
    [format!("eval own.toml {flags} --json"), "simulate own.toml --json".to_owned()]
        .map(|line| crate::command::run_in(folder.path(), &line).json())
}

#[test]
fn the_printed_errors_are_the_true_ones() {
    let [series, exact] = coupled("exp(-2*t/tf)/tf", 20, "--order 2");
    // Ω₁ holds ∫v·E dt, whose series in 2/(i·t_f) is geometric.
    assert!((series["errors"][0].as_f64().unwrap() / 0.01 - 1.0).abs() < 1e-9);
    let scale = exact["log_scale"].as_f64().unwrap().exp();
    let distance = |(i, j): (usize, usize)| {
        (complex(&series["flow"][i][j]) / scale - complex(&exact["lab_flow"][i][j])).norm()
    };
    let error = [(0, 0), (0, 1), (1, 0), (1, 1)].map(distance).into_iter().fold(0.0, f64::max);
    assert!((series["error_estimate"].as_f64().unwrap() / error - 1.0).abs() < 1e-6);
}

#[test]
fn a_pulse_that_no_order_sees_gets_a_warning_and_no_advice() {
    let [series, _] = coupled("0.1*exp(-((t - tf/2)/2)^2)", 60, "");
    let warning = series["warnings"][0].as_str().unwrap();
    assert!(warning.contains("Ω₁ is off by 1.0e0") && !warning.contains("--magnus"), "{warning}");
}

#[test]
fn advised_orders_end_the_warning() {
    let [series, _] = coupled("exp(-4*t/tf)/tf", 20, "--order 2");
    assert!(series["warnings"][0].as_str().unwrap().contains("--magnus 4 --order 4"));
    assert!(
        !coupled("exp(-4*t/tf)/tf", 20, "--order 4")[0]["warnings"].to_string().contains("off by")
    );
}

#[test]
fn an_error_that_is_costly_to_measure_is_unknown_until_asked_for() {
    let line = "eval derivations/driven-qubit.toml --magnus 1 --duration 100000 --json";
    let quick = run(line).json();
    assert!(quick["errors"][0].is_null() && quick["warnings"].to_string().contains("--verify"));
    assert!(run(&format!("{line} --verify")).json()["errors"][0].is_number());
}

#[test]
fn measured_errors_hold_where_harmonics_add_up() {
    let folder = tempfile::tempdir().unwrap();
    let text = "rate = '2*lambda'\nslow = ['a', 'b']\ngenerator = [['0', 'a*E + b/E'], ['-a/E - b*E', '0']]\n\
                values = { duration = 60, lambda = '1 + 0.2*t/tf + 0.004*i', a = '(cos(2*t/tf) + 0.3*i)/tf', b = 'exp(i*t/tf)/tf' }";
    std::fs::write(folder.path().join("own.toml"), text).unwrap();
    let line = "eval own.toml --magnus 5 --order 7 --at 0.75 --verify --json";
    let report = crate::command::run_in(folder.path(), line).json();
    // From SciPy's DOP853 on the equations of the Dyson terms.
    for (term, expected) in [(2, 3.5e-9), (3, 1.6e-7), (4, 4.6e-6)] {
        let found = report["errors"][term].as_f64().unwrap();
        assert!((found / expected - 1.0).abs() < 0.05, "{found:e} for {expected:e}");
    }
}
