//! Symmetries of the flow, and loops with awkward features.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{error, formulas, forward, precise};
use crate::two_mode::{
    Circle, Control, Controlled, Exchange, Flow, FormulaLoop, Method, Orientation, Path, Solver,
    dyson_infidelity,
};

const DELTA: &str = "0.3*sin(2*pi*t/tf + 1) + 0.05*cos(4*pi*t/tf)";
const G: &str = "gamma/2 + 0.4*cos(2*pi*t/tf + 1)";

fn lab_difference(a: [[Complex64; 2]; 2], b: [[Complex64; 2]; 2]) -> f64 {
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| (a - b).norm()).sum()
}

/// The lab-frame flow by the classical Runge–Kutta method, on the scale of `like`.
fn runge_kutta(path: &Path, steps: usize, like: &Flow) -> [[Complex64; 2]; 2] {
    let times: Vec<f64> = (0..=2 * steps).map(|step| step as f64 / (2 * steps) as f64).collect();
    let points = path.points(&times).unwrap();
    let h = path.duration() / steps as f64;
    let slope = |point: usize, y: [Complex64; 2]| {
        let (d, g) = (Complex64::new(points[point].delta, 0.5), points[point].g);
        [-d * y[0] + g * y[1], g * y[0] + d * y[1]].map(|z| -Complex64::I * z)
    };
    let moved = |y: [Complex64; 2], k: [Complex64; 2], h: f64| [y[0] + h * k[0], y[1] + h * k[1]];
    let [left, right] = [[1.0, 0.0], [0.0, 1.0]].map(|start| {
        (0..steps).fold(start.map(|x| Complex64::from(x * (-like.log_scale).exp())), |y, step| {
            let k1 = slope(2 * step, y);
            let k2 = slope(2 * step + 1, moved(y, k1, h / 2.0));
            let k3 = slope(2 * step + 1, moved(y, k2, h / 2.0));
            let k4 = slope(2 * step + 2, moved(y, k3, h));
            moved(moved(moved(moved(y, k1, h / 6.0), k2, h / 3.0), k3, h / 3.0), k4, h / 6.0)
        })
    });
    [[left[0], right[0]], [left[1], right[1]]]
}

#[test]
fn the_determinant_is_one() {
    for (method, duration, time) in [(Method::Exact, 8.0, 1.0), (Method::Series, 300.0, 0.02)] {
        let flow = Solver::new(method).flow(&forward(&formulas(duration, DELTA, G)), time).unwrap();
        let [[a, b], [c, d]] = flow.matrix;
        assert!(((a * d - b * c) * (2.0 * flow.log_scale).exp() - 1.0).norm() < 1e-10);
    }
}

#[test]
fn a_reversed_path_gives_the_transpose_in_the_lab_frame() {
    for source in [formulas(60.0, DELTA, G), formulas(20.0, "t/tf - 0.3", "0.8")] {
        let [there, back] = [Orientation::Forward, Orientation::Reversed]
            .map(|way| precise(&Path::new(&source, way).unwrap(), 1.0));
        let factor = (back.log_scale - there.log_scale).exp();
        let [[a, b], [c, d]] = back.lab().map(|row| row.map(|z| z * factor));
        assert!(lab_difference(there.lab(), [[a, c], [b, d]]) < 1e-12);
    }
}

#[test]
fn the_mean_error_by_transposing_is_that_of_two_integrations() {
    for (radius, alpha) in [(0.5, 1.0), (0.5, PI), (0.5, -PI), (1.5, 2.0)] {
        let circle = Circle::new(15.0).with_radius(radius).with_alpha(alpha);
        let mean_error = |control: Option<&Control>| {
            let exchange = Exchange::new(&Controlled::new(&circle, control)).unwrap();
            let flow = |way| Ok(precise(exchange.path(way), 1.0));
            [Orientation::Forward, Orientation::Reversed]
                .map(|first| exchange.mean_error_from(first, flow).unwrap().value)
        };
        let expected = mean_error(Some(&Control::default()))[0];
        assert!(mean_error(None).iter().all(|value| (value / expected - 1.0).abs() < 1e-12));
    }
}

#[test]
fn scaling_gamma_and_the_speed_together_changes_nothing() {
    let plain = precise(&forward(&formulas(60.0, DELTA, G)), 0.8);
    for gamma in [3e-7, 2.5, 6e9] {
        let (delta, g) = (format!("gamma*({DELTA})"), G.replace("0.4", "0.4*gamma"));
        let scaled = FormulaLoop::new(gamma, 60.0 / gamma, &delta, &g).unwrap();
        assert!(error(&precise(&forward(&scaled), 0.8), &plain) < 1e-12);
    }
}

#[test]
fn every_function_works_at_every_precision() {
    let angle = "(2*pi*t/tf + 3)";
    let delta = format!("tan(atan(sinh(ln(sin({angle})/2 + sqrt(1 + sin({angle})^2/4)))))");
    let g = format!("1/2 + sin(asin(cos({angle})/2))*(tanh(t/tf)^2 + sech(t/tf)^2)*abs(-1)");
    for duration in [10.0, 50.0, 130.0] {
        let flow = Solver::new(Method::Exact)
            .flow(&forward(&formulas(duration, &delta, &g)), 1.0)
            .unwrap();
        let circle = precise(&forward(&Circle::new(duration).with_alpha(3.0)), 1.0);
        assert!(error(&flow, &circle) < 10.0 * flow.error_estimate + 1e-14, "{flow:?}");
    }
}

#[test]
fn kinks_pulses_and_flat_starts_are_integrated() {
    for (delta, g) in [
        ("0.3*sin(2*pi*t/tf)", "0.1 + 0.8*abs(2*t/tf - 1)"),
        ("max(-0.2, min(0.2, sin(2*pi*t/tf)))", "0.5 + 0.4*cos(2*pi*t/tf)"),
        ("0.2 + 3*exp(-((t - 3.3)/0.004)^2)", "0.9"),
        ("0.2 + tanh(300*(t - 3.3)) - tanh(300*(t - 3.32))", "0.9"),
        ("0.2 + sin(pi*t/tf)^40", "0.9"),
        ("0.2 + cos(pi*t/tf - 1)^60000", "0.9"),
    ] {
        let path = forward(&formulas(10.0, delta, g));
        let flow = Solver::default().flow(&path, 1.0).unwrap();
        let difference = lab_difference(flow.lab(), runge_kutta(&path, 40_000, &flow));
        assert!(flow.reliable && difference < 1e-7, "{delta}: {difference:e}");
    }
}

#[test]
fn a_kink_makes_the_series_unreliable_from_there_on() {
    let path = forward(&formulas(
        600.0,
        "0.5*sin(2*pi*t/tf)",
        "0.5 + 0.5*cos(2*pi*t/tf) + 0.01*max(0, t/tf - 0.4)",
    ));
    let series = |time| Solver::new(Method::Series).flow(&path, time).unwrap();
    assert!(series(0.3).reliable && error(&series(0.3), &precise(&path, 0.3)) < 1e-9);
    assert!(!series(0.41).reliable);
    assert_eq!(Solver::default().flow(&path, 1.0).unwrap().method, Method::Exact);
}

#[test]
fn uncoupled_modes_keep_their_gain_and_their_zeros() {
    for method in [Method::Auto, Method::Exact, Method::Series, Method::Dyson] {
        let flow = Solver::new(method).flow(&forward(&formulas(2.0, "0", "0")), 1.0).unwrap();
        let [[a, b], [c, d]] = flow.matrix;
        assert!(flow.reliable && b == Complex64::ZERO && c == Complex64::ZERO);
        assert!(
            (flow.log_scale - 1.0).abs() < 1e-14
                && (a - 1.0).norm() + (d - (-2f64).exp()).norm() < 1e-14
        );
    }
    let long = Solver::default().flow(&forward(&formulas(5000.0, "sin(t/tf)", "0")), 1.0).unwrap();
    assert!(long.reliable && long.probabilities() == [[1.0, 0.0], [0.0, 1.0]]);
    // These zeros cannot be read off the formulas.
    let resting =
        Solver::default().flow(&forward(&formulas(4.0, "max(0, t - 2)", "1")), 0.25).unwrap();
    assert!(resting.reliable && resting.matrix[0][1].norm() < 1e-290);
}

#[test]
fn small_couplings_and_noisy_formulas_are_judged_fairly() {
    for (duration, delta, g) in [
        (300.0, "0.1 + t/tf", "1e-30"),
        (300.0, "0.1", "1e-9*(2 + sin(t/tf))"),
        (50.0, "1e-9*sin(2*pi*t/tf)", "0.5000000001 + 1e-9*cos(2*pi*t/tf)"),
        (300.0, "0.2*sin(2*pi*t/tf)", "1e7 + 0.3*cos(2*pi*t/tf) - 9999999.5"),
    ] {
        let path = forward(&formulas(duration, delta, g));
        let truth = precise(&path, 1.0);
        for method in [Method::Auto, Method::Series] {
            let flow = Solver::new(method).flow(&path, 1.0).unwrap();
            assert!(
                !flow.reliable || error(&flow, &truth) < 10.0 * flow.error_estimate,
                "{g}: {flow:?}"
            );
            assert!(method == Method::Series || flow.error_estimate < 1e-9);
        }
    }
}

#[test]
fn a_very_slow_loop_keeps_its_phase() {
    let path = forward(&Circle::new(2e4).with_alpha(0.3));
    let series = Solver::default().with_tolerance(1e-13).flow(&path, 0.7).unwrap();
    assert_eq!(series.method, Method::Series);
    assert!(error(&series, &precise(&path, 0.7)) < 1e-13);
}

#[test]
fn the_infidelity_has_the_values_of_figure_2_or_none() {
    for (duration, expected) in [(10.0, 1.2891e-6), (20.0, 1.3071e-8), (50.0, 3.08e-11)] {
        // A path of another duration is stretched.
        let found = dyson_infidelity(&forward(&Circle::new(7.0)), 4, duration, &[1.0]).unwrap();
        assert!((found[0].unwrap() / expected - 1.0).abs() < 3e-4);
    }
    let amplifying = forward(&Circle::new(150.0).with_alpha(3.0));
    assert_eq!(dyson_infidelity(&amplifying, 4, 150.0, &[1.0]).unwrap(), [None]);
}
