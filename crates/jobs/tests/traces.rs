//! A long trace, which is interpolated, against its kernel at each time alone.

use epicycle_codegen::{Effort, Series};
use epicycle_runtime::{Circle, Evaluator, Orientation, Path, SlowFunctions, compiled};
use epicycle_symbolic::{Orders, Problem};

const POINTS: usize = 6000;

#[test]
fn a_long_trace_has_the_values_of_single_times() {
    let derived = Problem::paper().magnus(Orders::new(9, 9).unwrap()).unwrap();
    let tape = Series::magnus(&Problem::paper(), &derived, Effort::Quick).unwrap().tape();
    let times = Vec::from_iter((0..POINTS).map(|point| point as f64 / (POINTS - 1) as f64));
    let mut random = fastrand::Rng::with_seed(17);
    for expansion in [compiled::magnus(4, 4).unwrap(), compiled::magnus(8, 8).unwrap(), &tape] {
        for _ in 0..4 {
            let circle = Circle::new(10.0 + 70.0 * random.f64()).with_alpha(6.0 * random.f64());
            let path =
                Path::new(&circle.with_radius(0.2 + 0.7 * random.f64()), Orientation::Forward)
                    .unwrap();
            let evaluator = Evaluator::on_path(expansion, &path).unwrap();
            let trace = evaluator.trace(&times).unwrap();
            // Near the start the terms of high order cancel, and neither route keeps its digits.
            for point in (POINTS / 10..POINTS).step_by(211) {
                for (row, alone) in
                    trace.iter().zip(evaluator.trace(&times[point..=point]).unwrap())
                {
                    let nearby = row[point - 100..=point]
                        .iter()
                        .map(|value| value.norm())
                        .fold(0.0, f64::max);
                    let error = (row[point] - alone[0]).norm();
                    assert!(error <= 1e-9 * nearby, "{circle:?} at {point}: {:e}", error / nearby);
                }
            }
        }
    }
}

#[test]
fn uneven_times_have_the_same_values_in_any_order() {
    let text = r#"
        rate = "2*lambda"
        slow = ["a", "b"]
        generator = [["i*b", "a*E + b*E^2/2"], ["-a/E", "-i*b"]]
        [values]
        duration = 60
        lambda = "1 + 0.3*sin(5*t/tf) + 0.05*i"
        a = "(1.5 + cos(40*t/tf))/tf"
        b = "(0.2 + abs(t/tf - 0.37))/tf"
    "#;
    let problem = Problem::parse(text).unwrap();
    let derived = problem.magnus(Orders::new(3, 4).unwrap()).unwrap();
    let tape = Series::magnus(&problem, &derived, Effort::Quick).unwrap().tape();
    let functions = SlowFunctions::parse(text, None).unwrap();
    let path = Path::new(&Circle::new(40.0).with_alpha(1.0), Orientation::Reversed).unwrap();
    let mut random = fastrand::Rng::with_seed(23);
    for evaluator in [
        Evaluator::on_functions(&tape, &functions).unwrap(),
        Evaluator::on_path(compiled::magnus(4, 4).unwrap(), &path).unwrap(),
    ] {
        for count in [500, 5000, 60_000] {
            // Some panels are nearly empty and some crowded, and times repeat and lie on edges.
            let time = |_| 1.0 - (0.9 * random.f64().powi(3) * 65536.0).floor() / 65536.0;
            let mut times = Vec::from_iter((0..count).map(time));
            times.sort_by(f64::total_cmp);
            let trace = evaluator.trace(&times).unwrap();
            // Falling times are not interpolated.
            let falling = Vec::from_iter(times.iter().rev().copied());
            for (row, direct) in trace.iter().zip(evaluator.trace(&falling).unwrap()) {
                let mut size = 0.0;
                for ((time, value), direct) in times.iter().zip(row).zip(direct.iter().rev()) {
                    size = direct.norm().max(size);
                    let error = (value - direct).norm() / size;
                    assert!(error < 1e-12, "{count} times, at {time}: {error:e}");
                }
            }
        }
    }
}

#[test]
fn sorted_times_outside_the_loop_are_refused() {
    let path = Path::new(&Circle::new(40.0), Orientation::Forward).unwrap();
    let evaluator = Evaluator::on_path(compiled::magnus(4, 4).unwrap(), &path).unwrap();
    for times in [[-0.1, 0.5, 1.0], [0.0, 0.5, 1.1], [0.0, f64::NAN, 1.0]] {
        assert!(evaluator.trace(&times).is_err(), "{times:?}");
    }
}
