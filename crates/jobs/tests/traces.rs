//! A long trace, which is interpolated, against its kernel at each time alone.

use epicycle_codegen::{Effort, Series};
use epicycle_runtime::{Circle, Evaluator, Orientation, Path, compiled};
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
