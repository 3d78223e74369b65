use std::f64::consts::PI;

use super::*;
use crate::two_mode::{Circle, Control, Controlled, FormulaLoop};

fn path(delta: &str, g: &str) -> Result<Path, Error> {
    Path::new(&FormulaLoop::new(1.0, 50.0, delta, g)?, Orientation::Forward)
}

fn circle(radius: f64, alpha: f64, orientation: Orientation) -> Result<Path, Error> {
    Path::new(&Circle::new(50.0).with_radius(radius).with_alpha(alpha), orientation)
}

#[test]
fn the_branches_are_continued_even_close_to_a_point() {
    let times: Vec<f64> = (0..=2000).map(|step| f64::from(step) / 2000.0).collect();
    for (radius, windings) in [
        (1e-12, [1, 0]),
        (0.5, [1, 0]),
        (1.0 - 1e-9, [1, 0]),
        (1.0 + 1e-9, [1, 1]),
        (300.0, [1, 1]),
    ] {
        let path = circle(radius, 0.4, Orientation::Forward).unwrap();
        assert_eq!(path.windings(), Some(windings));
        assert!((path.nearest_approach()[1] / (radius - 1.0).abs() - 1.0).abs() < 1e-5);
        let points = path.points(&times).unwrap();
        for point in &points {
            let (cos, sin) = ((2.0 * point.theta).cos(), (2.0 * point.theta).sin());
            let error = (cos * point.lambda + Complex64::new(point.delta, 0.5)).norm()
                + (sin * point.lambda - point.g).norm();
            assert!(error < 1e-11 * (1.0 + radius), "r = {radius}: {point:?}");
        }
        let (first, last) = (points[0], points[2000]);
        let enclosed = f64::from(windings[0] + windings[1]);
        assert!(
            first.lambda.re > 0.0 && (last.theta - first.theta - enclosed * PI / 2.0).norm() < 1e-9
        );
        assert!((last.lambda / first.lambda - (2.0 * enclosed - 3.0)).norm() < 1e-9);
    }
}

#[test]
fn the_gain_mode_follows_the_orientation() {
    let [forward, reversed] =
        [Orientation::Forward, Orientation::Reversed].map(|way| circle(0.5, 0.0, way).unwrap());
    assert!(
        (forward.total_phase() / 50.0 - Complex64::new(0.0, 0.341_728_536_282_3)).norm() < 1e-13
    );
    assert_eq!([forward.gain_mode(), reversed.gain_mode()], [Some(Mode::Plus), Some(Mode::Minus)]);
    assert_eq!(reversed.windings(), Some([-1, 0]));
    assert_eq!(circle(0.5, PI, Orientation::Forward).unwrap().gain_mode(), None);
}

#[test]
fn a_start_on_the_cut_takes_the_principal_root() {
    let first = |path: Result<Path, Error>| path.unwrap().points(&[0.0]).unwrap()[0].lambda.im;
    for orientation in [Orientation::Forward, Orientation::Reversed] {
        assert!(
            first(circle(0.5, PI, orientation)) > 0.0 && first(circle(0.5, -PI, orientation)) < 0.0
        );
        for delta in ["0.3*sin(2*pi*t/tf + pi)", "-0.3*sin(2*pi*t/tf + pi)", "-0.3*sin(2*pi*t/tf)"]
        {
            let source = FormulaLoop::new(1.0, 50.0, delta, "0.5 - 0.3*cos(2*pi*t/tf)").unwrap();
            assert!(first(Path::new(&source, orientation)) > 0.0, "{delta}");
        }
    }
}

#[test]
fn open_and_empty_loops_are_told_apart() {
    assert_eq!(path("t/tf", "1").unwrap().windings(), None);
    assert_eq!(
        path("0.1*sin(2*pi*t/tf)", "1 + 0.1*cos(2*pi*t/tf)").unwrap().windings(),
        Some([0, 0])
    );
    assert_eq!(
        path("0.1*sin(6*pi*t/tf)", "-0.5 - 0.1*cos(6*pi*t/tf)").unwrap().windings(),
        Some([0, -3])
    );
}

#[test]
fn a_loop_through_a_point_is_refused_with_the_time() {
    for (outcome, place) in [
        (
            circle(0.0, 0.0, Orientation::Forward),
            "g = +Γ/2, or too close to it to tell on which side, at t = 0 ",
        ),
        (
            circle(1.0, 0.0, Orientation::Forward),
            "g = -Γ/2, or too close to it to tell on which side, at t = 25 ",
        ),
        (circle(1.0, PI, Orientation::Forward), "at t = 0 "),
        (path("(t - 25)^2/900", "0.5"), "at t = 25 "),
        (path("(t - 17)/50", "0.5"), "at t = 17 "),
        (path("1 - t/tf", "0.5"), "at t = 50 "),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains("exceptional point") && message.contains(place), "{message}");
    }
}

#[test]
fn the_control_is_not_reversed_with_the_loop() {
    let control = Control { delta_sin: vec![0.1], g_cos: vec![0.0, 0.02], ..Control::default() };
    let circle = Circle::new(10.0);
    for (orientation, delta) in [(Orientation::Forward, 0.4), (Orientation::Reversed, -0.6)] {
        let path = Path::new(&Controlled::new(&circle, Some(&control)), orientation).unwrap();
        let point = path.points(&[0.25]).unwrap()[0];
        assert!((point.delta - delta).abs() + (point.g - 0.54).abs() < 1e-15);
    }
}

#[test]
fn each_jet_is_the_derivative_of_the_one_before() {
    let path = path("0.3*sin(2*pi*t/tf + 1)", "0.5 + 0.4*cos(2*pi*t/tf) + 0.1*tanh(t/tf)").unwrap();
    let (step, time) = (1e-6, 0.37);
    let jets = path.jets(&[time - step, time, time + step], 20, path.duration());
    let point = path.points(&[time]).unwrap()[0];
    let rate = 2.0 * Complex64::I * point.lambda;
    assert!((jets.derivatives[0][1] * rate / point.theta_dot - 1.0).norm() < 1e-14);
    for pair in jets.derivatives.windows(2) {
        let difference = (pair[0][2] - pair[0][0]) / (2.0 * step * path.duration() * rate);
        assert!((difference / pair[1][1] - 1.0).norm() < 1e-7);
    }
}
