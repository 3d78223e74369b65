//! `simulate` on system files.

use std::f64::consts::PI;
use std::fs;

use serde_json::Value;

use crate::command::{Run, complex, run, run_in};

fn example(line: &str) -> Value {
    run(&format!("simulate systems/{line} --json")).json()
}

/// Runs `simulate` on the first of some files.
fn simulate(files: &[(&str, &str)], flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    run_in(folder.path(), &format!("simulate {} {flags}", files[0].0))
}

fn typed(text: &str, flags: &str) -> Run {
    simulate(&[("own.toml", text)], flags)
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!(
        (found.as_f64().unwrap() / expected - 1.0).abs() <= tolerance,
        "{found} for {expected}"
    );
}

#[test]
fn the_circle_as_a_file_has_the_numbers_of_the_built_in_one() {
    // The last loop amplifies round-off past all digits of an f64.
    for (duration, alpha) in [(50, 0), (7, 1), (200, 3)] {
        let file = example(&format!("circle.toml --duration {duration} --set alpha={alpha}"));
        let own = run(&format!("simulate --duration {duration} --alpha {alpha} --json")).json();
        let scale =
            (file["log_scale"].as_f64().unwrap() - own["log_scale"].as_f64().unwrap()).exp();
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let [found, expected] = [&file, &own].map(|report| complex(&report["lab_flow"][i][j]));
            assert!((found * scale - expected).norm() < 1e-8 * expected.norm());
            assert_near(
                &file["probabilities"][i][j],
                own["probabilities"][i][j].as_f64().unwrap(),
                1e-8,
            );
        }
        assert_near(&file["mean_error"], own["mean_error"].as_f64().unwrap(), 1e-8);
        assert_eq!(file["permutation"], own["permutation"]);
    }
}

#[test]
fn the_examples_do_what_the_textbooks_say() {
    let excited = (0.75 * PI).sin().powi(2) / (0.2 * PI).cosh().powi(2);
    assert_near(&example("rosen-zener.toml")["populations"][1], excited, 1e-10);
    assert_near(&example("pt-dimer.toml")["populations"][1], (8f64.sin() / 0.8).powi(2), 1e-12);
    assert_near(&example("fluorescence.toml --duration 80")["populations"][1], 16.0 / 37.0, 1e-12);
    let coherence = complex(&example("ramsey.toml")["density"][0][1]);
    assert!((coherence - num_complex::Complex64::new(-1.5, -20.0).exp() / 2.0).norm() < 1e-13);
    assert_near(
        &example("rice-mele.toml --at 0.25")["eigenvalues"][0][0],
        (3.0 + 2.0 * (0.8 * PI).cos()).sqrt(),
        1e-13,
    );
    let transfer =
        |flags| example(&format!("stirap.toml {flags}"))["populations"][2].as_f64().unwrap();
    assert!(transfer("") > 0.98 && transfer("--set delay=-2") < 1e-3);
    let cycle = example("trimer.toml");
    assert!((0..3).all(|mode| cycle["permutation"][mode] != mode));
    assert!(run("simulate systems/trimer.toml").success().contains("change places"));
}

#[test]
fn where_modes_meet_the_lab_frame_goes_on() {
    let at_the_point = example("pt-dimer.toml --set gamma=1");
    assert_near(&at_the_point["populations"][0], 121.0, 1e-13);
    assert!(at_the_point["flow"].is_null() && at_the_point["modes_meet_at"] == 0.0);

    let through = example("pt-dimer.toml --set gamma=t/3 --trace 5");
    assert_near(&through["modes_meet_at"], 0.3, 1e-6);
    assert!(through["rows"][1]["flow"].is_array() && through["rows"][2]["flow"].is_null());
    assert!(through["reliable"] == true && through["notes"][0].as_str().unwrap().contains("t = 3"));
}

#[test]
fn a_near_crossing_is_followed() {
    let text = "hamiltonian = [['t - 1', 1e-9], [1e-9, '1 - t']]\n[values]\nduration = 2.3";
    let report = typed(text, "--json").json();
    assert_near(&report["eigenvalues"][0][0], 1.3, 1e-13);
    assert_near(&report["probabilities"][1][0], 1.0, 1e-13);
}

#[test]
fn a_fine_tolerance_resolves_a_tiny_amplitude_and_a_coarse_one_prints_none() {
    let line = "rosen-zener.toml --set delta=30 --duration 170";
    let excited = (0.75 * PI).sin().powi(2) / (15.0 * PI).cosh().powi(2);
    assert_near(&example(&format!("{line} --tolerance 1e-30"))["populations"][1], excited, 1e-8);
    let text = run(&format!("simulate systems/{line}")).success();
    assert!(text.lines().last().unwrap().contains('<'), "{text}");
}

#[test]
fn two_sweeps_give_a_map() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("map.svg");
    let line = "pt-dimer.toml --sweep gamma=0,0.5 --sweep duration=1:3:3";
    let map = example(&format!("{line} --plot {}", picture.display()));
    assert_eq!(map["rows"].as_array().unwrap().len(), 6);
    for row in map["rows"].as_array().unwrap() {
        let [gamma, duration] =
            ["gamma", "duration"].map(|name| row["values"][name].as_f64().unwrap());
        let frequency = (1.0 - gamma * gamma).sqrt();
        assert_near(
            &row["populations"][1],
            ((frequency * duration).sin() / frequency).powi(2),
            1e-12,
        );
    }
    assert!(fs::read_to_string(picture).unwrap().contains("gamma"));
    let table = run(&format!("simulate systems/{line} --csv")).success();
    assert!(
        table.lines().count() == 7
            && table.contains(",population_2,")
            && table.contains(",gamma\n")
    );
}

#[test]
fn samples_are_interpolated_as_asked() {
    // The samples are t³, and the phase of one level is the area under them.
    let table = "Scope 7\r\nt (s);x (V)\r\n0;0\r\n0,5;0,125\r\n1;1\r\n2;8\r\n";
    for (interpolation, area) in [("cubic", 4.0), ("linear", 4.8125), ("hold", 1.0625)] {
        for source in
            ["file = 'x.csv', column = 'x'", "t = [0, 0.5, 1, 2], values = [0, '1/8', 1, 8]"]
        {
            let text = format!(
                "hamiltonian = [['i*x']]\n[values]\nduration = 2\nx = {{ {source}, interpolation = '{interpolation}' }}"
            );
            let report = simulate(&[("own.toml", &text), ("x.csv", table)], "--json").json();
            assert_near(&report["log_scale"], area, 1e-13);
        }
    }
}

#[test]
fn a_loop_file_takes_samples() {
    let sampled = typed(
        "duration = 9\ng = 0.8\ndelta = { t = [0, 3, 9], values = [1, 0, 2], interpolation = 'linear' }",
        "--json",
    );
    let stated = typed("duration = 9\ng = 0.8\ndelta = 'abs(t - 3)/3'", "--json");
    assert_near(&sampled.json()["eta"], stated.json()["eta"].as_f64().unwrap(), 1e-11);
}

#[test]
fn bad_samples_are_refused_with_their_line() {
    let text =
        "hamiltonian = [['x']]\n[values]\nduration = 2\nx = { file = 'x.csv', column = 'x' }";
    for (table, cause) in [
        ("t,x\n0,1\n1,\n2,1", "line 3"),
        ("t,x\n0,1\n2,1\n1,1\n3,1", "line 4"),
        ("t,x\n0,1\n1,1\n1.5,1", "line 4"),
        ("t,x\n0.5,1\n1,1\n2,1", "line 2"),
    ] {
        simulate(&[("own.toml", text), ("x.csv", table)], "").refused(cause);
    }
}

#[test]
fn bad_systems_are_refused_with_the_place() {
    let square = |size: usize| format!("hamiltonian = {:?}", vec![vec![0; size]; size]);
    for (top, values, cause) in [
        ("hamiltonian = [[1, 2], [3]]", "", "row 2 has 1"),
        ("hamiltonian = [[1, 'b'], [1, 1]]", "", "row 1, entry 2"),
        ("hamiltonian = [['a']]", "a = 'b'\nb = '2*a'", "a → b → a"),
        ("hamiltonian = [['1/(t - 0.5)']]", "", "t = 0.5"),
        (&square(33), "", "limit of 32"),
        (&format!("{}\nnoise = {{ a = 1 }}", square(9)), "a = 1", "limit is 8"),
        ("hamiltonian = [[1]]\ninitial = [1, 0]", "", "`initial` has 2"),
        ("hamiltonian = [[1]]\ninitial = [0]", "", "is zero"),
        ("hamiltonian = [[1]]\njumps = [[[1]]]", "", "needs an `initial`"),
        ("hamiltonian = [['a']]\ninitial = [1]\nnoise = { a = -1 }", "a = 1", "negative"),
        ("hamiltonian = [[1]]\ninitial = [1]\nnoise = { a = 1 }", "a = 1", "no effect"),
        ("hamiltonian = [['1e15*(t - 0.5)', 0], [0, 0]]", "", "limit on work"),
    ] {
        typed(&format!("{top}\n[values]\nduration = 1\n{values}"), "").refused(cause);
    }
    run("simulate systems/circle.toml --set radius=1").refused("`radius`");
    run("simulate systems/circle.toml --sweep phi=0,1").refused("depends on `t`");
    run("simulate systems/circle.toml --tolerance 1e-31").refused("1e-30");
}

#[test]
fn a_carrier_frequency_does_not_turn_the_modes() {
    let flow = |carrier: &str| {
        let text = format!(
            "hamiltonian = [['c + 0.3', 'exp(-i*t)'], ['exp(i*t)', 'c - i/5']]\n[values]\nduration = '2*pi'\nc = {carrier}"
        );
        let report = typed(&text, "--json").json();
        assert!(report["phase_error"].as_f64().unwrap() < 1e-10);
        complex(&report["flow"][0][0])
    };
    assert!((flow("1e12") - flow("0")).norm() < 1e-12);
}

#[test]
fn the_modes_have_berrys_phase() {
    let text = "hamiltonian = [[0.6, '0.8*exp(-i*t)'], ['0.8*exp(i*t)', -0.6]]\n[values]\nduration = '2*pi'";
    let report = typed(text, "--json").json();
    let error = (complex(&report["eigenvectors"][0][0]).arg() + 0.4 * PI).abs();
    assert!(error <= report["phase_error"].as_f64().unwrap() && error < 1e-12);
}

#[test]
fn what_cannot_be_resolved_is_said_and_spoils_nothing_else() {
    let zeno = "hamiltonian = [[0, 1], [1, '-1000*i']]\ninitial = [1, 0]\n[values]\nduration = 10";
    let report = typed(zeno, "--json").json();
    assert_near(&report["populations"][0], 0.980_200_614_1, 1e-9);
    assert!(
        report["reliable"] == true && report["notes"].to_string().contains("only the lab frame")
    );
    let lost = typed("hamiltonian = [['5*i', 0], [0, '-5*i']]\n[values]\nduration = 100", "");
    assert!(lost.stderr.contains("below 1e-290"));
    assert!(
        run("simulate systems/pt-dimer.toml --set gamma=1-1e-12").stderr.contains("their phases")
    );
}

#[test]
fn a_slow_system_is_summed_whatever_its_duration() {
    let [series, exact] = ["series", "exact"]
        .map(|method| example(&format!("rice-mele.toml --duration 2000 --method {method}")));
    assert!(series["error_estimate"].as_f64().unwrap() < 1e-9);
    assert!(
        (complex(&series["lab_flow"][0][0]) - complex(&exact["lab_flow"][0][0])).norm() < 1e-10
    );
    let long = example("rice-mele.toml --duration 1e9");
    assert!(long["method"] == "series" && long["error_estimate"].as_f64().unwrap() < 1e-9);
    assert_eq!(example("rice-mele.toml")["method"], "exact");
    run("simulate systems/pt-dimer.toml --set gamma=t/3 --method series").refused("meet at t = ");
    run("simulate systems/ramsey.toml --method series").refused("jumps or noise");
}

#[test]
fn a_quotient_keeps_its_value_where_its_parts_pass_the_range_of_f64() {
    for (formula, area) in [
        ("exp(x)/(1 + exp(x))", 0.8),
        ("exp(x)*(1/(1 + exp(x)))", 0.8),
        ("sinh(x)/cosh(x)", 0.6),
        ("exp(x^2/1e4)*exp(-x^2/1e4)", 1.0),
    ] {
        let text =
            format!("hamiltonian = [['i*{formula}']]\n[values]\nduration = 1\nx = '(t - 0.2)*1e4'");
        assert_near(&typed(&text, "--json").json()["log_scale"], area, 1e-9);
    }
}
