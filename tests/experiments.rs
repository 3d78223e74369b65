//! `design` on system files, each replayed by Runge–Kutta with a Hamiltonian that is typed here.

use std::f64::consts::{PI, SQRT_2, TAU};
use std::fs;

use num_complex::Complex64;
use serde_json::Value;
use tempfile::tempdir;

use crate::command::{repository, run, run_in};
use crate::design::{assert_close, number};

type Vector = Vec<Complex64>;
const I: Complex64 = Complex64::I;

/// The control on a value at x = t/t_f, from the printed coefficients.
fn control(report: &Value, name: &str, x: f64) -> f64 {
    let sum = |family: &str, function: fn(f64) -> f64| -> f64 {
        let list = report["controls"][name][family].as_array().unwrap().iter().zip(1..);
        list.map(|(value, k)| value.as_f64().unwrap() * function(TAU * f64::from(k) * x)).sum()
    };
    sum("cos", |angle| 1.0 - angle.cos()) + sum("sin", f64::sin)
}

fn times(matrix: &[Vector], vector: &[Complex64]) -> Vector {
    matrix.iter().map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

/// The eigenvectors by falling Re λ, from the roots of the characteristic polynomial.
fn modes(h: &[Vector]) -> Vec<Vector> {
    let size = h.len();
    let shifted = |root: Complex64, i: usize, j: usize| {
        h[i % size][j % size] - root * f64::from(i % size == j % size)
    };
    let kernel = |root: Complex64| -> Vector {
        let entry = |i, j| shifted(root, i, j);
        match size {
            2 => vec![-entry(0, 1), entry(0, 0)],
            _ => (0..3)
                .map(|k| entry(0, k + 1) * entry(1, k + 2) - entry(0, k + 2) * entry(1, k + 1))
                .collect(),
        }
    };
    let determinant = |root| -> Complex64 {
        kernel(root).iter().enumerate().map(|(k, x)| x * shifted(root, size - 1, k)).sum()
    };
    let mut roots =
        Vec::from_iter((0..size).map(|k| h[0][0].norm() * Complex64::cis(0.4 + 2.0 * k as f64)));
    for k in (0..size).cycle().take(600) {
        let others: Complex64 =
            (0..size).filter(|&j| j != k).map(|j| roots[j] - roots[k]).product();
        let step = determinant(roots[k]) / others;
        roots[k] += step;
    }
    roots.sort_by(|a, b| b.re.total_cmp(&a.re));
    let unit = |vector: Vector| {
        vector
            .iter()
            .map(|x| x / vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt())
            .collect()
    };
    roots.into_iter().map(kernel).map(unit).collect()
}

/// The amplitudes of the modes in a state, by Gauss–Jordan elimination.
fn amplitudes(modes: &[Vector], state: &[Complex64]) -> Vector {
    let mut rows: Vec<Vector> = (0..state.len())
        .map(|i| modes.iter().map(|mode| mode[i]).chain([state[i]]).collect())
        .collect();
    for k in 0..state.len() {
        let pivot = (k..state.len())
            .max_by(|&a, &b| rows[a][k].norm().total_cmp(&rows[b][k].norm()))
            .unwrap();
        rows.swap(k, pivot);
        let own: Vector = rows[k].iter().map(|entry| entry / rows[k][k]).collect();
        rows = rows
            .iter()
            .map(|row| row.iter().zip(&own).map(|(a, b)| a - row[k] * b).collect())
            .collect();
        rows[k] = own;
    }
    rows.iter().map(|row| row[state.len()]).collect()
}

/// ε̄ and the mean energy. `h` gets the fraction of the path, and that of the controls.
fn replayed(report: &Value, h: impl Fn(f64, f64) -> Vec<Vector>) -> [f64; 2] {
    const STEPS: u32 = 4000;
    let (modes, step) = (modes(&h(0.0, 0.0)), number(report, "duration") / f64::from(STEPS));
    let (target, mut sums) = (report["target_mode"].as_u64().unwrap() as usize, [0.0; 2]);
    for is_reversed in [false, true] {
        let fractions = (0..=2 * STEPS).map(|n| f64::from(n) / f64::from(2 * STEPS));
        let matrices =
            Vec::from_iter(fractions.map(|x| h(if is_reversed { 1.0 - x } else { x }, x)));
        for mut state in modes.iter().cloned() {
            for h in matrices.windows(3).step_by(2) {
                let moved = |slope: &Vector, by: f64| {
                    Vector::from_iter(state.iter().zip(slope).map(|(a, b)| a - I * by * b))
                };
                let first = times(&h[0], &state);
                let second = times(&h[1], &moved(&first, step / 2.0));
                let third = times(&h[1], &moved(&second, step / 2.0));
                let fourth = times(&h[2], &moved(&third, step));
                let mean =
                    (0..state.len()).map(|k| first[k] + 2.0 * (second[k] + third[k]) + fourth[k]);
                state = moved(&mean.collect(), step / 6.0);
            }
            let mut shares =
                Vec::from_iter(amplitudes(&modes, &state).iter().map(Complex64::norm_sqr));
            let total: f64 = shares.iter().sum();
            shares.remove(if is_reversed {
                target
            } else {
                report["permutation"][target].as_u64().unwrap() as usize
            });
            sums[0] += shares.iter().sum::<f64>() / total;
            sums[1] += state.iter().map(Complex64::norm_sqr).sum::<f64>();
        }
    }
    sums.map(|sum| sum / (2 * modes.len()) as f64)
}

fn paper(delta: f64, g: f64, gamma: f64) -> Vec<Vector> {
    let z = delta + I * gamma / 2.0;
    vec![vec![-z, g.into()], vec![g.into(), z]]
}

#[test]
fn a_robust_design_meets_its_target_in_every_scenario() {
    let flags = "--calibration 0.02 --spread delta=0.005 --spread g=0.005 --spread gamma=0.01";
    for (subject, target) in [
        ("systems/drifting.toml".to_owned(), 5e-6),
        ("systems/drifting.toml --duration 20".to_owned(), 1.3e-6),
        (format!("--duration 10 {flags}"), 5e-6),
    ] {
        let (report, mut worst) = (run(&format!("design {subject} --json")).json(), 0f64);
        assert_eq!(report["scenarios"].as_array().unwrap().len(), 10);
        for scenario in report["scenarios"].as_array().unwrap() {
            let off = |kind: &str, name: &str| {
                number(scenario, "change")
                    * f64::from(scenario["kind"] == kind && scenario["name"] == name)
            };
            let added = |name, x| {
                (1.0 + off("calibration", name)) * control(&report, name, x) + off("spread", name)
            };
            let [error, _] = replayed(&report, |own, x| {
                let (sin, cos) = (TAU * own).sin_cos();
                paper(
                    sin / 2.0 + added("delta", x),
                    (1.0 + cos) / 2.0 + added("g", x),
                    1.0 + off("spread", "gamma"),
                )
            });
            assert_close(error, number(scenario, "error"), 1e-4);
            worst = worst.max(error);
        }
        assert_close(worst, number(&report, "error_worst"), 1e-4);
        assert!(worst < target, "{subject}: {worst:e}");
    }
}

#[test]
fn a_laser_keeps_its_bounds_and_what_is_written_is_what_was_judged() {
    let folder = tempdir().unwrap();
    fs::copy(repository().join("systems/membrane.toml"), folder.path().join("in.toml")).unwrap();
    let here = |line: &str| run_in(folder.path(), line);
    let report = here("design in.toml --out out.toml --plot out.svg --samples 2001 --json").json();
    assert_close(number(&report, "error_before"), 2.58e-2, 0.01);
    let side = |corners: [f64; 5], x: f64| {
        let corner = ((4.0 * x) as usize).min(3);
        corners[corner] + (corners[corner + 1] - corners[corner]) * (4.0 * x - corner as f64)
    };
    let power =
        |own, x| side([8e-8, 7.5e-4, 7.5e-4, 8e-8, 8e-8], own) + control(&report, "power", x);
    let [error, energy] = replayed(&report, |own, x| {
        let d = 2e3
            * PI
            * (side([-1890.0, -1890.0, -290.0, -290.0, -1890.0], own)
                + control(&report, "detuning", x));
        let [split, omega, half, g1, g2] =
            [-231.5, 788_255.5, 88.5e3, 1.03, 1.14].map(|hertz| TAU * hertz);
        let photons = TAU * 70e3 * power(own, x) / 1.867e-19 / (d * d + half * half);
        let s = photons * (1.0 / (omega + d + I * half) - 1.0 / (omega - d + I * half));
        vec![
            vec![split - I * PI * 0.6 + g1 * g1 * s, g1 * g2 * s],
            vec![g1 * g2 * s, -split - I * PI * 1.4 + g2 * g2 * s],
        ]
    });
    assert!(error < 1e-12 && number(&report, "error_after") < 1e-12, "{error:e}");
    assert_close(energy, number(&report, "energy_after"), 1e-6);
    for x in (0..=100_000).map(|n| f64::from(n) / 1e5) {
        assert!(
            power(x, x).min(power(1.0 - x, x)) >= 0.0 && control(&report, "power", x).abs() <= 1e-4,
            "{x}"
        );
    }
    for orientation in [1, -1] {
        let flow = here(&format!("simulate out.toml --orientation {orientation} --json")).json();
        assert_close(number(&flow, "mean_error"), number(&report, "error_after"), 1e-4);
    }

    let written = fs::read_to_string(folder.path().join("out.toml")).unwrap();
    let mut played = 0.0;
    for (suffix, destination) in [
        ("", &report["permutation"][report["target_mode"].as_u64().unwrap() as usize]),
        ("_reversed", &report["target_mode"]),
    ] {
        let sampled = |line: &str| match ["power", "detuning"]
            .into_iter()
            .find(|name| line.starts_with(name))
        {
            Some(name) => format!("{name} = {{ file = 'out.csv', column = '{name}{suffix}' }}\n"),
            None => format!("{line}\n"),
        };
        let text =
            String::from_iter(written.split("[design]").next().unwrap().lines().map(sampled));
        fs::write(folder.path().join("played.toml"), text).unwrap();
        let flow = here("simulate played.toml --json").json();
        let wrong = (0..2).find(|&mode| flow["permutation"][mode] != *destination).unwrap();
        played += flow["probabilities"][wrong]
            .as_array()
            .unwrap()
            .iter()
            .map(|share| share.as_f64().unwrap() / 4.0)
            .sum::<f64>();
    }
    assert_close(played, number(&report, "error_replayed"), 1e-3);
    assert!(
        report["warnings"][0].as_str().unwrap().contains("2001 samples do not keep the design")
    );
    let picture = fs::read_to_string(folder.path().join("out.svg")).unwrap();
    assert!(
        picture.matches("class=\"arrow\"").count() == 6 && picture.contains("Exceptional point")
    );
}

#[test]
fn three_modes_reach_their_target_in_both_orientations() {
    let report = run("design systems/three-resonators.toml --harmonics 3 --json").json();
    let [error, energy] = replayed(&report, |own, x| {
        let added = |name| control(&report, name, x);
        let first =
            Complex64::cis(TAU * own) / 2.0 + added("detuning") + I * (SQRT_2 + added("pump"));
        let (kappa, zero) = (Complex64::from(1.0 + added("kappa")), Complex64::ZERO);
        vec![vec![first, kappa, zero], vec![kappa, zero, kappa], vec![zero, kappa, -I * SQRT_2]]
    });
    assert_close(error, number(&report, "error_after"), 1e-4);
    assert_close(energy, number(&report, "energy_after"), 1e-6);
    assert!(error < number(&report, "error_before") / 100.0, "{error:e}");
}

/// The coupling lies on its lower bound at both ends, with no slope.
const ON_A_BOUND: &str = r#"
hamiltonian = [["-z - i/2", "1 - p"], ["1 - p", "z + i/2"]]
[values]
duration = 12
z = "sin(2*pi*t/tf)/2"
p = "sin(pi*t/tf)^2"
[design]
z = { amplitude = 0.2 }
p = { amplitude = 0.2, min = 0, max = 1 }
"#;

#[test]
fn bounds_hold_where_the_path_lies_on_them() {
    let folder = tempdir().unwrap();
    for (formula, bare) in [
        ("sin(pi*t/tf)^2", (|x| (PI * x).sin().powi(2)) as fn(f64) -> f64),
        ("max(0, min(1, 0.5 - cos(2*pi*t/tf)))", |x| (0.5 - (TAU * x).cos()).clamp(0.0, 1.0)),
    ] {
        fs::write(folder.path().join("in.toml"), ON_A_BOUND.replace("sin(pi*t/tf)^2", formula))
            .unwrap();
        let report = run_in(folder.path(), "design in.toml --harmonics 4 --json").json();
        assert!(
            number(&report, "error_after") < number(&report, "error_before") / 10.0,
            "{report}"
        );
        assert!(number(&report["peaks"], "p") > 1e-3, "{report}");
        for x in (0..=100_000).map(|n| f64::from(n) / 1e5) {
            assert!((-1e-14..=1.0 + 1e-14).contains(&(bare(x) + control(&report, "p", x))), "{x}");
        }
    }
}

#[test]
fn the_search_minds_roots_and_values_that_other_controls_move() {
    let folder = tempdir().unwrap();
    let head = "hamiltonian = [['-z - i/2', 'g'], ['g', 'z + i/2']]\n[values]\nduration = 12\nz = 'sin(2*pi*t/tf)/2'\n";
    for rest in [
        "g = 'sqrt(p)'\np = '0.05 + cos(pi*t/tf)^4'\n[design]\np = { amplitude = 0.3, calibration = 0.01 }",
        "g = 'cos(pi*t/tf)^2 + 0.3*z'\n[design]\ng = { amplitude = 0.2, max = 1.05 }",
    ] {
        fs::write(
            folder.path().join("in.toml"),
            format!("{head}{rest}\nz = {{ amplitude = 0.2 }}"),
        )
        .unwrap();
        let report = run_in(folder.path(), "design in.toml --harmonics 4 --json").json();
        assert!(
            number(&report, "error_worst") < number(&report, "error_before") / 10.0,
            "{report}"
        );
        assert_eq!(report["warnings"], Value::Array(Vec::new()));
    }
}

#[test]
fn noise_is_reported_and_its_file_can_be_simulated() {
    let folder = tempdir().unwrap();
    let here = |line: &str| run_in(folder.path(), line);
    fs::write(folder.path().join("in.toml"), ON_A_BOUND).unwrap();
    let excess = |strength: f64| {
        let report = here(&format!(
            "design in.toml --harmonics 1 --noise z={strength} --out out.toml --json"
        ))
        .json();
        number(&report, "error_noisy") - number(&report, "error_after")
    };
    assert_close(excess(2e-6), 2.0 * excess(1e-6), 1e-3);
    assert!(excess(1e-6) > 1e-8 && here("simulate out.toml --json").json()["density"].is_array());
}

#[test]
fn too_few_samples_and_a_misled_search_are_warned_of() {
    let few = run("design --duration 10 --samples 11 --json");
    assert!(few.stderr.contains("11 samples do not keep the design"));
    assert_close(number(&few.json(), "error_replayed"), 5.6e-3, 0.02);
    let held = run("design --duration 10 --interpolation hold --json").json();
    assert_close(number(&held, "error_replayed"), number(&held, "error_after"), 0.1);
    let linear = run("design --duration 20 --interpolation linear --json").json();
    assert!(number(&linear, "samples") > 1001.0 && linear["warnings"] == Value::Array(Vec::new()));
    assert!(run("design --duration 100 --alpha 3 --harmonics 1").stderr.contains("round-off"));
}

#[test]
fn what_cannot_be_designed_is_refused_with_its_cause() {
    let folder = tempdir().unwrap();
    for (from, to, flags, cause) in [
        ("sin(2*pi*t/tf)/2", "sin(t)/2", "", "the path is open"),
        ("[design]", "q = 1\n[design]\nq = { amplitude = 1 }", "", "does not depend on this value"),
        ("min = 0,", "min = 0.1,", "", "already passes `min` = 0.1 at"),
        ("max = 1", "max = 0.999999", "", "already passes `max`"),
        (" i/2", " 0.3", "", "no single target mode"),
        ("z = { amplitude", "z = { amplitud", "", "did you mean `amplitude`"),
        ("z = { amplitude = 0.2", "z = { amplitude = -1", "", "must be a positive number"),
        ("z = { amp", "y = { amp", "", "unknown name `y`"),
        ("[design]", "[notation]", "", "add a table [design]"),
        ("", "", "--method magnus", "the paper's method"),
        ("", "", "--max-amplitude 1", "`amplitude` under [design]"),
        ("", "", "--spread z=-1", "must not be negative"),
        ("", "", "--spread p=0.5", "with p − 0.5: "),
        ("", "", "--calibration 2", "is a share"),
        ("", "", "--calibration q=0.1", "unknown control `q`"),
        ("", "", "--harmonics 65", "limit of 64"),
        ("", "", "--duration 1e7", "time steps"),
    ] {
        fs::write(folder.path().join("in.toml"), ON_A_BOUND.replace(from, to)).unwrap();
        run_in(folder.path(), &format!("design in.toml --out out/fast.toml {flags}"))
            .refused(cause);
    }
    assert!(!folder.path().join("out").exists());
}
