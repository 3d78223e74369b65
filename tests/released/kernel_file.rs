//! A kernel file that users have committed to their own crates.

use epicycle_codegen::{Effort, Series};
use epicycle_kernel::Complex64;
use epicycle_runtime::{Circle, Evaluator, Orientation, Path};
use epicycle_symbolic::{Orders, Problem};

use crate::pins::assert_near;

// What `epicycle generate --magnus 4 --order 3` wrote at 0.1.0. It is never generated again.
#[rustfmt::skip]
#[allow(clippy::all)]
#[path = "stored/magnus.rs"]
mod stored;

fn path() -> Path {
    Path::new(&Circle::new(50.0).with_alpha(0.2), Orientation::Forward).unwrap()
}

#[test]
fn it_keeps_its_values() {
    let omega = Evaluator::on_path(&stored::MAGNUS, &path()).unwrap().terms(0.3).unwrap();
    for (term, place, expected) in [
        (0, (0, 1), Complex64::new(2.54761009440e-03, 2.50223483863e-02)),
        (0, (1, 0), Complex64::new(1.11340850143e+02, 1.16388839943e+02)),
        (1, (0, 0), Complex64::new(1.31648387627e+00, -1.51351926328e+00)),
        (2, (0, 1), Complex64::new(1.43602178229e-02, 8.49772810016e-03)),
        (2, (1, 0), Complex64::new(1.15885201291e+02, -2.06207475758e+01)),
        (3, (1, 1), Complex64::new(3.74559052179e-02, -7.83704000453e-03)),
    ] {
        assert_near(omega[term][place], expected, 1e-9);
    }
}

#[test]
fn its_batches_agree_with_a_new_derivation() {
    let (problem, path) = (Problem::paper(), path());
    let derived = problem.magnus(Orders::new(4, 3).unwrap()).unwrap();
    let tape = Series::magnus(&problem, &derived, Effort::Quick).unwrap().tape();
    assert_eq!(stored::MAGNUS.kernel().outputs(), tape.kernel().outputs());

    // More times than the widest lane holds, and no multiple of any width.
    let times = Vec::from_iter((1..=37).map(|n| f64::from(n) / 37.0));
    let [old, new] = [&stored::MAGNUS, &tape]
        .map(|series| Evaluator::on_path(series, &path).unwrap().trace(&times).unwrap().concat());
    old.into_iter().zip(new).for_each(|(old, new)| assert_near(old, new, 1e-9));
}
