use epicycle_dynamics::two_mode::{Circle, FormulaLoop};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::*;

fn random_coefficients(random: &mut fastrand::Rng, count: usize) -> DVector<f64> {
    DVector::from_fn(count, |_, _| 0.1 * (random.f64() - 0.5))
}

/// Central differences, with a row for each coefficient.
fn differences(at: &DVector<f64>, function: impl Fn(DVector<f64>) -> DVector<f64>) -> DMatrix<f64> {
    let row = |index: usize| {
        let step = DVector::from_fn(at.len(), |other, _| if other == index { 1e-6 } else { 0.0 });
        ((function(at + &step) - function(at - &step)) / 2e-6).transpose()
    };
    DMatrix::from_rows(&(0..at.len()).map(row).collect::<Vec<_>>())
}

fn lopsided_loop() -> FormulaLoop {
    let g = "-gamma/2 + 0.7*cos(2*pi*t/tf + 1) + 0.2*abs(sin(2*pi*t/tf))";
    FormulaLoop::new(2.0, 4.0, "0.9*sin(2*pi*t/tf + 1)", g).unwrap()
}

#[test]
fn the_gradients_agree_with_finite_differences() {
    let mut random = fastrand::Rng::with_seed(1);
    let loops: [&dyn epicycle_dynamics::two_mode::Loop; 3] =
        [&Circle::new(3.0), &Circle::new(40.0).with_alpha(0.7), &lopsided_loop()];
    for source in loops {
        let basis = Basis::new(1..=2, 1..=3, 2..=3, 1..=1).unwrap();
        let search = Designer::new(source).unwrap().search(&basis, 0.3).unwrap();
        let at = random_coefficients(&mut random, basis.len());
        let expected = differences(&at, |x| search.trial(x).unwrap().leakage.residuals);
        let found = search.gradients(&search.trial(at.clone()).unwrap());
        assert!((&found - &expected).norm() < 1e-7 * expected.norm(), "{found} {expected}");

        let Search { grid, barrier, .. } = &search;
        let expected = differences(&at, |x| vec![barrier.value(grid, &grid.fields(&x))].into());
        let [found, _] = barrier.derivatives(grid, &grid.fields(&at));
        assert!((&found - &expected).norm() < 1e-7 * expected.norm(), "{found} {expected}");
    }
}

#[test]
fn the_search_sees_the_error_of_the_exact_flow() {
    let mut random = fastrand::Rng::with_seed(2);
    let basis = Basis::full(4).unwrap();
    for source in [
        &Circle::new(25.0).with_radius(0.8) as &dyn epicycle_dynamics::two_mode::Loop,
        &lopsided_loop(),
    ] {
        let designer = Designer::new(source).unwrap();
        let search = designer.search(&basis, 0.3).unwrap();
        let trial = search.trial(random_coefficients(&mut random, basis.len())).unwrap();
        let control = basis.control(trial.coefficients.as_slice(), 0.3 * source.gamma());
        assert!((trial.error() / designer.error_with(&control).unwrap() - 1.0).abs() < 1e-8);
    }
}

#[test]
fn the_bound_at_the_nodes_holds_between_them() {
    let mut random = fastrand::Rng::with_seed(3);
    let basis = Basis::new(0..=0, 5..=6, 0..=0, 6..=6).unwrap();
    let search = Designer::new(&Circle::new(2.0)).unwrap().search(&basis, 0.1).unwrap();
    for _ in 0..30 {
        let direction = random_coefficients(&mut random, basis.len());
        let is_allowed = |size: f64| {
            search
                .barrier
                .value(&search.grid, &search.grid.fields(&(&direction * size)))
                .is_finite()
        };
        let largest = &direction * epicycle_numerics::search::end_of(0.0, 1e4, is_allowed);
        let peak = basis.control(largest.as_slice(), 1.0).peak();
        assert!((0.985..=1.0).contains(&peak), "{peak}");
    }
}

#[test]
fn a_path_cannot_slip_past_the_point_between_two_nodes() {
    let circle = Circle::new(5.0).with_radius(0.1);
    let designer = Designer::new(&circle).unwrap();
    let search = designer.search(&Basis::full(1).unwrap(), 1.0).unwrap();
    let mut fields = vec![Complex64::ZERO; search.grid.times.len()];
    assert!(search.barrier.value(&search.grid, &fields).is_finite());
    // One node jumps to the far side, where it is further from the point than before.
    fields[70] = -3.0 * search.paths[0].positions[70];
    assert_eq!(search.barrier.value(&search.grid, &fields), f64::INFINITY);

    let unwinding = Control::from_lists([vec![], vec![], vec![0.1], vec![]]);
    assert!(!designer.assess(&unwinding).unwrap().keeps_windings);
    assert!(designer.admitted(&unwinding, 1.0).is_none());
}

#[test]
fn every_design_keeps_its_promises() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..6 {
        let circle = Circle::new(2.0 + 10.0 * random.f64())
            .with_radius(0.02 + 0.9 * random.f64().powi(2))
            .with_alpha(6.0 * random.f64() - 3.0);
        let bound = 2.0 * random.f64();
        let designer = Designer::new(&circle).unwrap();
        let control = designer.refine(&Basis::full(2).unwrap(), bound).unwrap();
        assert!(designer.error_with(&control).unwrap() < designer.error_before(), "{circle:?}");
        assert!(control.peak() <= bound);
        for sign in [1.0, -1.0] {
            let place = |n: u32| {
                let fraction = f64::from(n) / 2e4;
                let (sin, cos) = (sign * TAU * fraction + circle.alpha).sin_cos();
                let [delta_c, g_c] = control.at(fraction);
                Complex64::new(0.5 + circle.radius * cos + g_c, circle.radius * sin - delta_c)
            };
            let turns = |g: f64| {
                (0..20_000).map(|n| ((place(n + 1) - g) / (place(n) - g)).arg()).sum::<f64>() / TAU
            };
            assert_eq!([turns(0.5).round(), turns(-0.5).round()], [sign, 0.0], "{circle:?}");
        }
    }
}
