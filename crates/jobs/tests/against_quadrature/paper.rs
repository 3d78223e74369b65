//! The paper's problem, on a circle that starts at α ≠ 0.

use std::f64::consts::TAU;

use epicycle_jobs::eval::Options;
use epicycle_jobs::loops::LoopOptions;
use num_complex::Complex64;

use crate::direct::{self, Grid, Matrix};
use crate::{evaluate, matrix, slope};

const RADIUS: f64 = 0.4;
const ALPHA: f64 = 0.7;
const TIME: f64 = 0.2;
const DURATIONS: [f64; 2] = [500.0, 1000.0];

/// Ω₁…Ω₄ and E. Along this arc the principal root is the continued one.
fn by_quadrature(duration: f64) -> (Vec<Matrix>, Complex64) {
    let grid = Grid::new(TIME * duration, 0.2);
    let point = |&time: &f64| {
        let (sin, cos) = (TAU * time / duration + ALPHA).sin_cos();
        let (detuning, g) = (Complex64::new(RADIUS * sin, 0.5), 0.5 + RADIUS * cos);
        let square = detuning * detuning + g * g;
        (square.sqrt(), RADIUS * TAU / duration * (g * cos + detuning * sin) / (2.0 * square))
    };
    let (lambdas, couplings): (Vec<_>, Vec<_>) = grid.times.iter().map(point).unzip();
    let phases = grid.phases(lambdas.iter().map(|lambda| 2.0 * lambda));
    let generator = |(s, e): (&Complex64, &Complex64)| {
        Matrix::from_row_slice(2, 2, &[0.0.into(), s * e, -s / e, 0.0.into()])
    };
    let generator: Vec<Matrix> = couplings.iter().zip(&phases).map(generator).collect();
    (direct::magnus(&grid.dyson(&generator, 4)), phases[phases.len() - 1])
}

/// The slope of the error of each Ω_k times its `sign`, with the gain of its largest term divided out.
fn slopes(order: usize, signs: [f64; 4]) -> [f64; 4] {
    let errors = DURATIONS.map(|duration| {
        let path = LoopOptions {
            duration: Some(duration),
            radius: Some(RADIUS),
            alpha: Some(ALPHA),
            ..Default::default()
        };
        let derived = evaluate(&Options { order, path, ..Default::default() }, TIME).omega;
        let (exact, phase) = by_quadrature(duration);
        let error = |k: usize| (matrix(&derived[k]).scale(signs[k]) - &exact[k]).norm();
        [0, 1, 2, 3].map(|k| error(k) * phase.norm().powi(k as i32 / 2 + 1))
    });
    [0, 1, 2, 3].map(|k| slope(DURATIONS, errors.map(|errors| errors[k])))
}

#[test]
fn the_error_of_each_term_falls_with_the_next_order() {
    for order in 3..=6 {
        for (k, slope) in (1..).zip(slopes(order, [1.0; 4])) {
            assert!((slope - (order + 1) as f64).abs() < 0.25, "Ω_{k} at order {order}: {slope}");
        }
    }
}

#[test]
fn a_flipped_sign_of_the_second_term_shows_in_the_slope() {
    assert!(slopes(4, [1.0, -1.0, 1.0, 1.0])[1] < 2.25);
}
