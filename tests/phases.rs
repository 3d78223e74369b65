//! Several phases, the effective form and systems, through `derive`, `eval` and `generate`.

use std::fs;

use num_complex::Complex64;
use serde_json::Value;

use crate::command::{Run, complex, repository, run, run_in};

/// Three and four levels, with `loss` to be replaced.
const SYSTEMS: [&str; 2] = [
    "[['1.4 + s/4', '0.4*s', '0.2*exp(i*s)'], ['0.4*s', '-i*loss', '0.3*cos(s)'], ['0.2*exp(-i*s)', '0.3*cos(s)', '-1 - 2*i*loss']]",
    "[[2, 's/3', 0, 0.2], ['s/3', '0.7 - i*loss', '0.3*cos(s)', 0], [0, '0.3*cos(s)', -0.4, 'i*s/4'], [0.2, 0, '-i*s/4', '-2 - 2*i*loss']]",
];

fn typed(text: &str, command: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.toml"), text).unwrap();
    run_in(folder.path(), &format!("{command} own.toml {flags}"))
}

fn ladder(second: &str) -> String {
    let text = fs::read_to_string(repository().join("derivations/ladder.toml")).unwrap();
    text.replace("0.7 + 0.1*sin(3*t/tf)", second)
}

fn entries(matrix: &Value) -> Vec<Complex64> {
    matrix.as_array().unwrap().iter().flat_map(|row| row.as_array().unwrap()).map(complex).collect()
}

fn distance(a: &Value, b: &Value, scale: f64) -> f64 {
    entries(a).iter().zip(entries(b)).map(|(a, b)| (a * scale - b).norm()).fold(0.0, f64::max)
}

#[test]
fn the_formulas_are_locked_in_every_format() {
    for format in ["text", "latex", "sympy", "mathematica", "json"] {
        let both = [
            "derivations/ladder.toml --magnus 2 --order 2",
            "systems/circle.toml --form effective --order 1",
        ];
        let texts = both.map(|line| run(&format!("derive {line} --format {format}")).success());
        insta::assert_snapshot!(format!("in_time_{format}"), texts.join("\n"));
    }
    insta::assert_snapshot!(
        "effective",
        run("derive derivations/driven-qubit.toml --form effective --order 2 --explain").success()
    );
}

#[test]
fn against_the_exact_flow_the_error_falls_with_the_order() {
    for (hamiltonian, loss) in SYSTEMS.into_iter().flat_map(|system| [(system, 0.0), (system, 2.0)])
    {
        let text = format!(
            "hamiltonian = {hamiltonian}\n[values]\nduration = 1\ns = '0.3 + t/tf'\nloss = '{loss}/tf'"
        );
        // The error oscillates with the duration, so each is the worst of a few.
        let error = |flags: &str, duration: f64| {
            let error = |step: u32| {
                let duration = format!("--duration {} --json", duration + 1.3 * f64::from(step));
                let series = typed(&text, "eval", &format!("{flags} {duration}")).json();
                let exact = typed(&text, "simulate", &format!("--method exact {duration}")).json();
                let scale = (series["log_scale"].as_f64().unwrap()
                    - exact["log_scale"].as_f64().unwrap())
                .exp();
                let error =
                    ["lab_flow", "flow"].map(|name| distance(&series[name], &exact[name], scale));
                assert!(series["error_estimate"].as_f64().unwrap() >= error[0] * 0.99);
                error[0].max(error[1])
            };
            (0..3).map(error).fold(0.0, f64::max)
        };
        for (flags, order) in [("--form effective", 1), ("--form effective", 3), ("--magnus 4", 2)]
        {
            let flags = format!("{flags} --order {order}");
            let slope = (error(&flags, 40.0) / error(&flags, 160.0)).log(4.0);
            assert!((slope - f64::from(order + 1)).abs() < 0.5, "{flags}, loss {loss}: {slope}");
        }
    }
}

#[test]
fn with_rates_that_are_multiples_of_one_the_series_is_that_of_one_phase() {
    let values = "[values]\nduration = 30\nw = '1 + t/tf/3 + i/90'\nu = '3*w'\na = 'exp(i*t/tf)/tf'\nb = '(1 + (t/tf)^2)/tf'";
    let file = |rate: &str, [first, second]: [&str; 2], phases: &str| {
        let generator = format!(
            "[['i*b', 'a*{first}', 'b*{first}*{second}'], ['b/{first}', 0, 'a*{second}'], [0, '-a/{second}', 0]]"
        );
        format!("{rate}\nslow = ['a', 'b']\ngenerator = {generator}\n{phases}\n{values}")
    };
    let one = file("rate = 'w'", ["E", "E^3"], "");
    for flags in ["--magnus 4 --order 3 --json", "--form effective --json"] {
        let expected = typed(&one, "eval", flags).json();
        for second in ["u", "3*w"] {
            let found = typed(
                &file("", ["E1", "E2"], &format!("[phases]\nE1 = 'w'\nE2 = '{second}'")),
                "eval",
                flags,
            )
            .json();
            let terms = found["omega"]
                .as_array()
                .unwrap()
                .iter()
                .zip(expected["omega"].as_array().unwrap());
            for (found, expected) in
                terms.chain(found.get("kick").map(|_| (&found["flow"], &expected["flow"])))
            {
                assert!(distance(found, expected, 1.0) < 1e-14, "{flags}, {second}");
            }
        }
    }
}

#[test]
fn equally_spaced_levels_evaluate_and_a_true_resonance_is_named() {
    for flags in ["--magnus 6", "--form effective"] {
        let report = typed(&ladder("w1"), "eval", &format!("{flags} --json")).json();
        assert!(report["error_estimate"].as_f64().unwrap() < 1e-7);
        typed(&ladder("-1.1"), "eval", flags).refused("resonance at t = 50");
        typed(&ladder("-w1"), "eval", flags).refused("w1 + w2");
    }
    typed("hamiltonian = [['t - 3', 0], [0, 0]]\n[values]\nduration = 9", "eval", "")
        .refused("resonance at t = 3");
}

#[test]
fn the_driven_qubit_has_the_bloch_siegert_shift_through_sixth_order() {
    // H = ω₀σz/2 + 2b·cos(ωt)·σx. In the rotating frame, the gap of H_eff is that of the Floquet exponents.
    let miss = |b: f64| {
        let values = format!("[values]\nduration = '2*pi'\nw = 1\nb = {b}\nd = {}", b / 3.0);
        let rotating = "rate = 'w'\nslow = ['b', 'd']\ngenerator = [['-i*d/2', '-i*b*(1 + E^2)'], ['-i*b*(1 + E^-2)', 'i*d/2']]";
        let a = entries(
            &typed(&format!("{rotating}\n{values}"), "eval", "--form effective --order 5 --json")
                .json()["effective"],
        );
        let lab = "hamiltonian = [['(w + d)/2', '2*b*cos(w*t)'], ['2*b*cos(w*t)', '-(w + d)/2']]";
        let period =
            typed(&format!("{lab}\n{values}"), "simulate", "--tolerance 1e-14 --json").json();
        let u = entries(&period["lab_flow"]);
        let exponent = (u[0].im.hypot(u[1].norm())).atan2(-u[0].re) / std::f64::consts::TAU;
        (exponent - a[0].norm().hypot(a[1].norm())).abs()
    };
    let slope = (miss(0.08) / miss(0.04)).log2();
    assert!(slope > 6.7 && miss(0.04) < 1e-9, "{slope}");
}

#[test]
fn a_loop_has_an_effective_form_too() {
    let report = run("eval --duration 300 --alpha 0.4 --form effective --order 6 --json").json();
    assert!(report["error_estimate"].as_f64().unwrap() < 1e-9);
}

#[test]
fn names_print_as_they_are_meant() {
    let text = "rate = 'ϕ'\nslow = ['Omega_R', 'θ₁']\ngenerator = [[0, 'Omega_R*E'], ['θ₁/E', 0]]";
    let [plain, latex] = ["text", "latex"].map(|format| {
        typed(text, "derive", &format!("--variables paper --order 2 --format {format}")).success()
    });
    assert!(["Ω_R/ϕ", "Ω̇_R", "θ̇₁"].iter().all(|name| plain.contains(name)), "{plain}");
    assert!(
        [r"\Omega_{R}", r"\dot{\theta}_{1}", r"\phi(t)"].iter().all(|name| latex.contains(name)),
        "{latex}"
    );
    let twins = typed(&text.replace("Omega_R", "theta_1"), "derive", "").success();
    assert!(twins.contains("‹theta_1›") && twins.contains("‹θ₁›"));
}

#[test]
fn bad_phases_are_refused() {
    let nine: String = (1..10).map(|n| format!("E{n} = 'w{n}'\n")).collect();
    for (top, phases, cause) in [
        ("rate = 'w'", "E1 = 'w'", "not both"),
        ("", &nine, "limit of 8"),
        ("", "E1 = 'a'", "cannot hold `a`"),
        ("", "E1 = 'w - w'", "is zero"),
        ("", "F = 'w'", "`E1`"),
        ("", "a = 'w'", "listed twice"),
        ("", "'E 1' = 'w'", "is no name"),
    ] {
        typed(
            &format!("{top}\nslow = ['a']\ngenerator = [['a*E1']]\n[phases]\n{phases}"),
            "derive",
            "",
        )
        .refused(cause);
    }
    run("derive systems/ramsey.toml").refused("[noise]");
    run("derive systems/trimer.toml --form effective --order 20").refused("would fit");
}

#[test]
fn a_generator_of_exact_constants_is_integrated() {
    let [exact, rounded] = ["1", "sqrt(3)*sqrt(1/3)"].map(|value| {
        run(&format!(
            "simulate derivations/stirap.toml --set lambda={value} --set thetadot={value} --json"
        ))
        .json()
    });
    let difference = complex(&exact["lab_flow"][1][1]) - complex(&rounded["lab_flow"][1][1]);
    // The dark state keeps (λ² + θ̇² cos Ωt)/Ω² of its amplitude, with Ω² = λ² + θ̇².
    let kept = complex(&exact["lab_flow"][1][1]) * exact["log_scale"].as_f64().unwrap().exp();
    assert!(
        difference.norm() < 1e-8
            && (kept - (1.0 + (100.0 * 2f64.sqrt()).cos()) / 2.0).norm() < 1e-8
    );
}
