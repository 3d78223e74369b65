//! Formulas as physicists type them, in files and in flags, and the features that must not be missed.

use std::fs;

use num_complex::Complex64;
use serde_json::Value;

use crate::command::{Run, complex, run, run_in};

const SIN: &str = "0.5*sin(2*pi*t/tf)";
const COS: &str = "0.5 + 0.5*cos(2*pi*t/tf)";

/// Runs a command whose input is `in.toml`.
fn with_file(text: &str, line: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.toml"), text).unwrap();
    run_in(folder.path(), line)
}

fn simulate(text: &str) -> Run {
    with_file(text, "simulate --loop in.toml --json")
}

fn fields(duration: f64, delta: &str, g: &str) -> String {
    format!("duration = {duration}\ndelta = \"{delta}\"\ng = \"{g}\"\n")
}

fn corner(report: &Value, log_scale: f64) -> Complex64 {
    complex(&report["lab_flow"][1][0]) * (report["log_scale"].as_f64().unwrap() - log_scale).exp()
}

#[track_caller]
fn assert_same(a: &Value, b: &Value) {
    let scale = b["log_scale"].as_f64().unwrap();
    assert!((corner(a, scale) - corner(b, scale)).norm() < 1e-10, "{a}\n{b}");
}

/// The values come from Taylor integration at 128 bits, with forced stops at the features.
#[test]
fn narrow_flat_and_cancelling_features_have_their_known_flows() {
    let pulsed = |duration, pulse: &str| fields(duration, SIN, &format!("{COS} + 0.3{pulse}"));
    for (text, log_scale, re, im) in [
        (
            pulsed(50.0, "/(1 + ((t/tf - 0.37)/1e-5)^8)"),
            16.535528340019358,
            0.8437553993530255,
            -0.5367277658106184,
        ),
        (
            pulsed(2000.0, "/(1 + ((t - 250)/2)^20)"),
            682.6614080280464,
            -0.17621409036599137,
            -0.9843518651155624,
        ),
        (
            pulsed(50.0, "/(1 + ((t - 6.25)/0.05)^20)"),
            16.53315326654832,
            0.8171391472111311,
            -0.559969156170874,
        ),
        (
            pulsed(50.0, "*sin(pi*(t/tf + 0.13))^100000"),
            16.52747316183132,
            0.8405716323667595,
            -0.541700285568087,
        ),
        (
            fields(60.0, "0.3*max(0, 1 - exp(t - 20))", "1"),
            2.7293953396566137,
            -0.6971177386527339,
            -0.15486436028151587,
        ),
        (
            fields(38.0, "min(0.3, 0.001*exp(t))", "1"),
            5.0113702002727205,
            -0.8221887779483095,
            0.5692149096921703,
        ),
        (
            fields(20.0, &format!("{SIN} + 0.3*sech((t - 10)/0.01)"), COS),
            6.285603579494469,
            0.7980108593296894,
            -0.6011241553701366,
        ),
    ] {
        let report = simulate(&text).json();
        let error = (corner(&report, log_scale) - Complex64::new(re, im)).norm();
        assert!(report["reliable"] == true && error < 1e-11, "{text}: {error:e}");
    }
}

#[test]
fn a_root_in_a_derivation_file_is_continued_from_its_principal_value() {
    let file = |values: &str| {
        format!(
            "rate = \"2*lambda\"\nslow = [\"a\"]\ngenerator = [[0, \"a*E\"], [\"-a/E\", 0]]\n[values]\n{values}"
        )
    };
    let circle = format!(
        "duration = \"100/half\"\nhalf = 0.5\nz = \"{SIN} + 0.5j\"\ng = \"{COS}\"\nlambda = \"sqrt(z^2 + g^2)\"\n\
         a = \"pi/tf*(g*(g - 0.5) + z*re(z))/lambda^2\""
    );
    let [own, built_in] =
        [with_file(&file(&circle), "eval in.toml --json"), run("eval --duration 200 --json")]
            .map(Run::json);
    for (row, column) in [(0, 1), (1, 0)] {
        let [own, built_in] =
            [&own, &built_in].map(|report| complex(&report["omega"][0][row][column]));
        assert!((own / built_in - 1.0).norm() < 1e-11);
    }
    let signed_zero = file("duration = 20\nlambda = \"0.4*sqrt((-i)^2)\"\na = \"0.1/tf\"");
    let report = with_file(&signed_zero, "eval in.toml --json").json();
    assert!((complex(&report["omega"][0][0][1]).norm() - 6.25e-3).abs() < 1e-8);
}

#[test]
fn every_spelling_gives_the_circle() {
    let circle = run("simulate --duration 20 --json").json();
    let in_units = "gamma = \"2*pi*1e6\"\nduration = \"20/gamma\"\ndelta = \"r*sin(phi)\"\ng = \"r + r*cos(phi)\"\n";
    for text in [
        format!("{in_units}[values]\nr = \"gamma/2\"\nphi = \"2*pi*t/duration\""),
        format!("{in_units}r = \"Γ/2\"\nphi = \"2*pi*t/tf\"\n[control]\ng_cos = [\"0*r\", 0]"),
        "Γ = 2\nduration = 10\nω = \"2_000*pi÷1000/tf\"\ndelta = \"sin(ω*t)\"\ng = \"np.heaviside(t + 1, 0) + cos(ω*t)\"".to_owned(),
        fields(20.0, "0.5*np.sin(2*np.pi*t/tf)", "0.5 + 0.5*Cos[2*pi*t/tf]"),
        fields(20.0, "im(0.5*exp(2j*pi*t/tf))", "abs(0.3 + 0.4*i) + re(conj(exp(2*i*pi*t/tf)))/2"),
        fields(
            20.0,
            "0\u{a0}–\u{202f}5e−1*sin(—2*pi*t/tf)",
            &format!("step(t + 1)*sign(2)*({COS})"),
        ),
        format!(
            "duration\u{a0}=\u{a0}20\nhalf = −0.5\ndelta = “{SIN}”\ng = “-half + 0.5*cos(2*pi*t/tf)”"
        ),
    ] {
        assert_same(&simulate(&text).json(), &circle);
    }
}

#[test]
fn flags_take_formulas() {
    let plain =
        run("simulate --duration 20 --alpha -1.5707963267948966 --at 0.25 --radius 0.4 --json")
            .json();
    assert_eq!(
        run("simulate --duration 4*5 --alpha −pi/2 --at 1/4 --radius 2/5 --json").json(),
        plain
    );
    let swept = run("simulate --duration 5 --sweep alpha=max(0,1),pi/2 --json").json();
    assert_eq!(
        [&swept["rows"][0]["alpha"], &swept["rows"][1]["alpha"]],
        [1.0, std::f64::consts::FRAC_PI_2]
    );
    run("simulate --duration 2*t").refused("unknown name `t`");
    run("simulate --duration sqrt(-1)").refused("complex");
}

#[test]
fn a_hint_gives_the_spelling_that_works_and_never_another_meaning() {
    for (formula, hint) in [
        ("sin(2pi*t/tf)", "write `2*pi`"),
        ("t/2pi", "write `(2*pi)` if the two belong together"),
        ("sin(t/T)", "t_f is `tf`"),
        ("sin^2(t)", "as in `sin(x)^2`"),
        ("sin(2πt/tf)", "write `2*π*t`"),
        ("1d-2", "write `1e-2`"),
        ("√2*t", "write `sqrt(x)`"),
        ("(t > 1)", "write `step(x - a)`"),
        ("erfc(t)", "write `(1 - erf(x))`"),
        ("sinc(t)", "the functions are sin,"),
        ("Gamma*t", "the names here are"),
        ("g(t)", "is a value, not a function"),
    ] {
        let outcome = simulate(&fields(5.0, formula, "1"));
        assert!(!outcome.stderr.contains("did you mean"), "{}", outcome.stderr);
        outcome.refused(hint);
    }
    simulate("duration = 5\ng = 1\ndelta = 0.3*sin(t) # rad/s")
        .refused("write delta = \"0.3*sin(t)\"");
    simulate("duration = \"2*tf\"\ng = 1\ndelta = 0").refused("cannot depend on `t` or `tf`");
    simulate("duration = 5\ng = \"a\"\ndelta = 0\na = \"2*g\"").refused("a → g → a");
    simulate("duration = 5\nGamma = 2\ng = \"Gamma\"\ndelta = 0").refused("`gamma` is not");
}

#[test]
fn a_jump_continues_the_modes_as_a_steep_ramp_does() {
    for (delta, g) in
        [("0.2", "EDGE"), ("0.4 - 0.8*EDGE", "0.2"), ("0.3 - 0.7*EDGE", "2*EDGE - 0.8")]
    {
        let [jump, ramp] = ["step(t - 1)", "min(1, max(0, (t - 1)*1e7 + 0.5))"].map(|edge| {
            simulate(&fields(3.0, &delta.replace("EDGE", edge), &g.replace("EDGE", edge))).json()
        });
        for entry in 0..4 {
            let [a, b] =
                [&jump, &ramp].map(|report| complex(&report["flow"][entry / 2][entry % 2]));
            assert!((a - b).norm() < 1e-9, "{delta}, {g}");
        }
    }
    let [through, beside] =
        ["0", "1e-11"].map(|delta| simulate(&fields(3.0, delta, "step(t - 1)")).json());
    assert!((complex(&through["flow"][0][1]) - complex(&beside["flow"][0][1])).norm() < 1e-9);
}

#[test]
fn a_sweep_shows_both_durations() {
    let text = "gamma = 4\nduration = 5\ndelta = \"t\"\ng = 3";
    let outcome = with_file(text, "simulate --loop in.toml --sweep duration=2,6");
    assert!(
        outcome.stderr.contains("is Γt_f, while the file's is t_f")
            && outcome.stdout.contains("1.500000")
    );
    let rows =
        &with_file(text, "simulate --loop in.toml --sweep duration=2,6 --json").json()["rows"];
    assert_eq!([&rows[1]["duration"], &rows[1]["tf"]], [6.0, 1.5]);
}
