//! The rows of a dense sweep, which are interpolated, against single runs with many digits.

use epicycle_dynamics::system::InterpolatedSystem;
use epicycle_dynamics::two_mode::InterpolatedLoop;
use epicycle_dynamics::{Refusal, Span};
use epicycle_jobs::Source;
use epicycle_jobs::loops::LoopOptions;
use epicycle_jobs::simulate::{Method, Options, Sweep, run};
use epicycle_runtime::{Circle, Complex64, Exchange, FormulaSystem, Orientation, Solver};
use serde_json::Value;

/// What must be the same in both.
const LABELS: [&str; 8] =
    ["windings", "gain_mode", "permutation", "duration", "tf", "radius", "alpha", "reliable"];

fn report(options: &Options) -> Value {
    serde_json::to_value(run(options, &|_| ()).unwrap()).unwrap()
}

fn numbers(value: &Value) -> Vec<Complex64> {
    match value.as_array().map(Vec::as_slice) {
        Some([re, im]) if re.is_number() => {
            vec![Complex64::new(re.as_f64().unwrap(), im.as_f64().unwrap())]
        }
        parts => parts.into_iter().flatten().flat_map(numbers).collect(),
    }
}

/// The largest error of a field, against the largest of every `stride`-th entry. That is a column, or one entry.
fn error(row: &Value, truth: &Value, [field, scale]: [&str; 2], stride: usize) -> f64 {
    let log_scale = |report: &Value| report[scale].as_f64().unwrap_or(0.0);
    let (found, expected) = (numbers(&row[field]), numbers(&truth[field]));
    assert_eq!(found.len(), expected.len(), "{field}");
    let factor = (log_scale(row) - log_scale(truth)).exp();
    let relative = |place: usize| {
        let size = expected[place % stride..].iter().step_by(stride).map(|entry| entry.norm());
        (found[place] * factor - expected[place]).norm() / size.fold(0.0, f64::max)
    };
    (0..found.len()).map(relative).fold(0.0, f64::max)
}

#[track_caller]
fn assert_like_single_runs(options: Options, sweep: &str) {
    let (name, sweeps) = (sweep.split_once('=').unwrap().0, vec![sweep.parse().unwrap()]);
    let swept = report(&Options { sweeps, ..options.clone() });
    let rows = swept["rows"].as_array().unwrap();
    assert!(rows.len() > 100);
    for row in rows.iter().step_by(rows.len() / 100) {
        let value = row["values"][name].as_f64().unwrap();
        let sweeps = vec![Sweep::new(name, vec![value]).unwrap()];
        let single = Options { sweeps, method: Method::Exact, tolerance: 1e-14, ..options.clone() };
        let truth = &report(&single)["rows"][0];
        let (levels, is_loop) = (numbers(&row["lab_flow"]).len().isqrt(), row["gamma"].is_number());
        let errors = [
            error(row, truth, ["flow", "log_scale"], 4),
            error(row, truth, ["lab_flow", "log_scale"], if is_loop { 1 } else { levels }),
            error(row, truth, ["density", "log_scale"], 1),
            error(row, truth, ["state", "state_log_scale"], 1),
        ];
        let estimate = row["error_estimate"].as_f64().unwrap();
        assert!(estimate <= options.tolerance, "{name} = {value}");
        assert!(
            errors.iter().all(|error| *error <= estimate + 1e-14),
            "{name} = {value}: {errors:?} for {estimate:e}"
        );
        LABELS
            .iter()
            .for_each(|label| assert_eq!(row[label], truth[label], "{label}, {name} = {value}"));
        assert!(error(row, truth, ["total_phase", ""], 1) < 1e-11, "{name} = {value}");
        for share in ["mean_error", "eta"].into_iter().filter(|share| truth[share].is_number()) {
            let ratio = row[share].as_f64().unwrap() / truth[share].as_f64().unwrap();
            assert!((ratio - 1.0).abs() < 1e-8, "{share}, {name} = {value}");
        }
    }
}

fn circle() -> Options {
    Options {
        path: LoopOptions { duration: Some(10.0), ..Default::default() },
        ..Default::default()
    }
}

fn file(text: &str) -> Options {
    let file = Some(Source::Text { name: "test.toml".into(), text: text.into() });
    Options { file, has_modes: false, ..Default::default() }
}

#[test]
fn circles_keep_their_labels_across_a_cut_and_an_exceptional_point() {
    assert_like_single_runs(circle(), "alpha=-1:7:3000");
    assert_like_single_runs(circle(), "radius=0.3:1.7:2000");
    assert_like_single_runs(circle(), "duration=1:40:1000");
    let path = LoopOptions { orientation: -1, ..circle().path };
    assert_like_single_runs(Options { path, at: 0.6, ..circle() }, "alpha=18:20:1000");
}

#[test]
fn a_loop_may_open_and_its_constant_may_set_the_units() {
    let text = |more: &str| {
        format!(
            "delta = '0.4*sin(2*pi*turns*t/tf)'\ng = '0.5 + a*cos(2*pi*turns*t/tf)'\n{more}\n[values]\na = 0.3\nturns = 1"
        )
    };
    let options = |more: &str| Options { has_modes: true, ..file(&text(more)) };
    assert_like_single_runs(options("duration = 8"), "a=-0.5:0.8:1200");
    assert_like_single_runs(options("duration = 8"), "turns=1:1.01:300");
    assert_like_single_runs(options("duration = '20*a'"), "a=0.3:0.31:200");
    assert_like_single_runs(options("duration = 8\ngamma = '3*a'"), "a=0.3:0.31:200");
}

#[test]
fn a_feature_between_the_nodes_is_not_missed() {
    for coupling in [
        "1 + exp(-((a - 0.537)/0.002)^2)",
        "1 + 1e-9/((a - 0.537)^2 + 1e-6)",
        "1 + abs(a - 0.537)^5",
        "sqrt(a - 0.537)",
        "1 + 1e-7*sin(900*a)",
    ] {
        let text = format!(
            "hamiltonian = [['t/tf', 'g'], ['g', '-i/5']]\n[values]\nduration = 3\na = 0\ng = '{coupling}'"
        );
        assert_like_single_runs(file(&text), "a=0.5:0.6:199");
    }
}

#[test]
fn random_systems_are_within_their_estimates() {
    let mut random = fastrand::Rng::with_seed(17);
    let shapes = [
        "a",
        "a*exp(2*pi*i*t/tf)",
        "i*a*cos(t)/4",
        "conj(exp(i*a*t))",
        "tanh(t - a)",
        "a*abs(t - 1)",
        "sqrt(a + t)",
        "1/(2 + a*i)",
        "0",
    ];
    for case in 0..12 {
        let mut entry = || {
            format!("{:.2}*({})", 2.0 * random.f64() - 1.0, shapes[random.usize(..shapes.len())])
        };
        let rows = Vec::from_iter((0..3).map(|_| [entry(), entry(), entry()]));
        let more = [
            "",
            "initial = [1, 'a', 'i']",
            "initial = ['a', 1, 0]\njumps = [[[0, 'sqrt(a)', 0], [0, 0, 0], [0, 0, 0]]]",
        ][case % 3];
        let options =
            file(&format!("hamiltonian = {rows:?}\n{more}\n[values]\nduration = 3\na = 1"));
        let path = LoopOptions { orientation: [1, -1][case % 2], ..Default::default() };
        let sweep = if case == 6 { "duration=2:3:300" } else { "a=0.8:1:300" };
        assert_like_single_runs(Options { path, at: [1.0, 0.7][case / 4 % 2], ..options }, sweep);
    }
}

#[test]
fn plain_sweeps_are_interpolated_and_sparse_ones_are_not() {
    let (solver, range) = (Solver::default().without_modes(), [0.2, 0.6]);
    let request = (&solver, Orientation::Forward, 1.0);
    let trimer =
        FormulaSystem::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../systems/trimer.toml"))
            .unwrap();
    let trimer = trimer.with_values(&[("duration", "20")]).unwrap();
    let family =
        |name, range, count| InterpolatedSystem::new(&trimer, name, Span { range, count }, request);
    assert!(family("r", range, 200).unwrap().at(0.3).is_some());
    assert!(family("duration", [10.0, 12.0], 200).unwrap().at(11.0).is_some());
    assert_eq!(family("r", range, 40).err(), Some(Refusal::Futile));

    let (circle, span) = (Circle::new(10.0), Span { range, count: 500 });
    let each = |alpha| Exchange::new(&circle.with_alpha(alpha)).ok();
    let family = InterpolatedLoop::new(
        &circle.with_parameter("alpha", range),
        &each,
        Some(10.0),
        span,
        request,
    );
    assert!(family.unwrap().at(0.3).is_some());
}

#[test]
fn a_row_that_a_single_run_refuses_is_left_out() {
    for entry in ["1/(a - 0.3)", "b/(a - 0.3)", "i*step(t - 5)/(a - 0.3)"] {
        let text = format!(
            "hamiltonian = [['{entry}', 1], [1, 't']]\n[values]\nduration = 0.1\na = 1\nb = 0"
        );
        let swept = report(&Options { sweeps: vec!["a=0:1:201".parse().unwrap()], ..file(&text) });
        assert_eq!(swept["rows"].as_array().unwrap().len(), 200, "{entry}");
        assert!(swept["warnings"][0].as_str().unwrap().starts_with("a = 0.3 is left out"));
    }
}
