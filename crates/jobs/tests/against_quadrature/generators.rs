//! The generators that ship, and random ones.

use std::f64::consts::{PI, TAU};

use epicycle_jobs::eval::{Options, Report};
use epicycle_jobs::loops::LoopOptions;
use num_complex::Complex64;

use crate::direct::{self, Grid, Matrix};
use crate::{evaluate, matrix, slope};

const I: Complex64 = Complex64::I;
const ZERO: Complex64 = Complex64::ZERO;
const DURATIONS: [f64; 2] = [200.0, 500.0];
const TIME: f64 = 0.7;

/// A derivation file, with its rate and t_f times its generator written again in Rust, over t/t_f.
struct Case<'a> {
    file: &'a str,
    rate: &'a dyn Fn(f64) -> Complex64,
    generator: &'a dyn Fn(f64, Complex64) -> Vec<Complex64>,
}

fn example(name: &str) -> &'static str {
    epicycle_derivations::EXAMPLES.iter().find(|(own, _)| *own == name).unwrap().1
}

fn series(text: &str, magnus: usize, order: usize, duration: f64, time: f64) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let path = LoopOptions { duration: Some(duration), ..Default::default() };
    evaluate(
        &Options {
            file: Some(epicycle_jobs::Source::File(file.path().into())),
            magnus,
            order,
            path,
            ..Default::default()
        },
        time,
    )
}

impl Case<'_> {
    fn dyson(&self, terms: usize, duration: f64, time: f64) -> (Vec<Matrix>, Complex64) {
        let grid = Grid::new(time * duration, 0.25);
        let phases = grid.phases(grid.times.iter().map(|t| (self.rate)(t / duration)));
        let generator = |(t, &phase): (&f64, &Complex64)| {
            let entries = (self.generator)(t / duration, phase);
            Matrix::from_row_slice(entries.len().isqrt(), entries.len().isqrt(), &entries)
                .unscale(duration)
        };
        let generator: Vec<Matrix> = grid.times.iter().zip(&phases).map(generator).collect();
        (grid.dyson(&generator, terms), phases[phases.len() - 1])
    }

    /// The error oscillates with E, so its square is summed over one turn of the final phase.
    fn assert_slopes(&self, magnus: usize, order: usize) {
        let turn = TAU / self.dyson(0, 1.0, TIME).1.arg();
        let errors = DURATIONS.map(|duration| {
            let mut errors = vec![0.0f64; magnus];
            for duration in (-2..=2).map(|step| duration + turn * f64::from(step) / 5.0) {
                let exact = direct::magnus(&self.dyson(magnus, duration, TIME).0);
                let derived = series(self.file, magnus, order, duration, TIME).omega;
                for (k, error) in errors.iter_mut().enumerate() {
                    *error = error.hypot((matrix(&derived[k]) - &exact[k]).norm());
                }
            }
            errors
        });
        for (k, (&short, &long)) in errors[0].iter().zip(&errors[1]).enumerate() {
            let slope = slope(DURATIONS, [short, long]);
            assert!(
                (slope - (order + 1) as f64).abs() < 0.4,
                "Ω_{}: {slope}\n{}",
                k + 1,
                self.file
            );
        }
    }
}

fn pulse(x: f64) -> f64 {
    PI / 2.0 * (1.0 - 0.8 * (TAU * x).cos())
}

#[test]
fn unequal_couplings() {
    let generator = |x: f64, e: Complex64| {
        let shift = I * 0.2 * (2.0 * x).sin();
        vec![-shift, (3.0 * x).cos() * e, -(0.5 + x) / e, shift]
    };
    let rate = |x: f64| (2.0 + 0.4 * x.sin()).into();
    Case { file: example("unequal-couplings"), rate: &rate, generator: &generator }
        .assert_slopes(4, 3);
}

#[test]
fn driven_qubit() {
    let generator = |x, e: Complex64| {
        let drive = -I / 2.0 * pulse(x);
        vec![ZERO, drive * (1.0 + e * e), drive * (1.0 + 1.0 / (e * e)), ZERO]
    };
    Case { file: example("driven-qubit"), rate: &|_| 1.0.into(), generator: &generator }
        .assert_slopes(4, 3);
}

fn stirap_rate(x: f64) -> Complex64 {
    (1.0 + 0.3 * (PI * x).sin()).into()
}

#[test]
fn stirap() {
    let generator = |x, e: Complex64| {
        [ZERO, e, ZERO, -0.5 / e, ZERO, -0.5 * e, ZERO, 1.0 / e, ZERO]
            .map(|entry| entry * pulse(x))
            .to_vec()
    };
    // The pulse starts low, so the terms of order 4 in Ω₄ lead only on far longer ones.
    Case { file: example("stirap"), rate: &stirap_rate, generator: &generator }.assert_slopes(4, 4);
}

#[test]
fn stirap_gives_the_transfer_of_the_laboratory_hamiltonian() {
    // Over the whole pulse the dark state turns from |1⟩ into −|3⟩.
    let duration = 100.0;
    let mut flow = Matrix::identity(3, 3);
    for step in 0..100 {
        let piece = Grid::new(1.0, 0.25);
        let generator = |t: &f64| {
            let x = (f64::from(step) + t) / duration;
            let (sin, cos) = (PI / 2.0 * (x - 0.8 * (TAU * x).sin() / TAU)).sin_cos();
            let couplings = [0.0, sin, 0.0, sin, 0.0, cos, 0.0, cos, 0.0];
            Matrix::from_row_slice(3, 3, &couplings.map(|coupling| -I * stirap_rate(x) * coupling))
        };
        flow = piece
            .dyson(&Vec::from_iter(piece.times.iter().map(generator)), 20)
            .iter()
            .sum::<Matrix>()
            * flow;
    }
    let derived = series(example("stirap"), 8, 8, duration, 1.0).flow.unwrap();
    assert!((derived[1][1] + flow[(2, 0)]).norm() < 1e-9, "{} {}", derived[1][1], flow[(2, 0)]);
}

/// With gain, the logarithm of the direct series would cancel away its digits; the next test has it.
#[test]
fn trimer_without_gain() {
    let problem = example("trimer").split("[values]").next().unwrap();
    let file = format!("{problem}[values]\nlambda = '1 - t/tf/3'\nthetadot = 'exp(2*i*t/tf)/tf'");
    let generator = |x: f64, e: Complex64| {
        let entries = [ZERO, 2.0 * e, ZERO, -1.0 / e, ZERO, e, ZERO, -2.0 / e, ZERO];
        entries.map(|entry| entry * Complex64::cis(2.0 * x)).to_vec()
    };
    let rate = |x: f64| (2.0 - 2.0 * x / 3.0).into();
    Case { file: &file, rate: &rate, generator: &generator }.assert_slopes(4, 3);
}

#[test]
fn the_trimer_has_the_numbers_of_the_papers_loop_and_a_flow_despite_its_gain() {
    let trimer = series(example("trimer"), 8, 8, 50.0, 1.0);
    let path = LoopOptions { duration: Some(50.0), ..Default::default() };
    let dimer = evaluate(&Options { magnus: 8, order: 8, path, ..Default::default() }, 1.0);
    for (one, half) in trimer.omega.iter().zip(&dimer.omega) {
        let expected = 2.0 * (half[0][0] + half[0][1]);
        assert!((one[0][0] + one[0][1] - expected).norm() < 1e-9 * expected.norm());
    }
    // The exact flow of the circle has Φ₊₊ = e^17.05950333404885, and Φ₀ = e^(0.3417285362823 T).
    let amplitude = (17.059_503_334_048_85 - 50.0 * 0.341_728_536_282_3_f64).exp();
    assert_eq!(trimer.flow_form, Some("dyson"));
    assert!((trimer.flow.unwrap()[0][0] - amplitude * amplitude).norm() < 1e-5);
}

#[test]
fn random_generators() {
    let mut rng = fastrand::Rng::with_seed(6);
    for dimension in [2, 3, 3, 4] {
        let terms: Vec<(i8, i8, bool, i32)> = (0..dimension * dimension)
            .map(|_| (rng.i8(-3..4), rng.i8(-2..3), rng.bool(), rng.i32(-2..3)))
            .collect();
        let entry = |&(re, im, first, m): &(i8, i8, bool, i32)| {
            format!("({re} + {im}*i)/4*{}*E^{m}", if first { "a" } else { "b" })
        };
        let rows: Vec<Vec<String>> =
            terms.chunks(dimension).map(|row| row.iter().map(entry).collect()).collect();
        let file = format!(
            "rate = 'w'\nslow = ['a', 'b']\ngenerator = {rows:?}\n[values]\nx = 't/tf'\n\
             w = '1 + x^2/2'\na = 'cos(2*x + 1)/tf'\nb = 'exp(i*x)/tf'"
        );
        let generator = |x: f64, e: Complex64| {
            let entry = |&(re, im, first, m): &(i8, i8, bool, i32)| {
                let slow = if first { (2.0 * x + 1.0).cos().into() } else { Complex64::cis(x) };
                Complex64::new(re.into(), im.into()) / 4.0 * slow * e.powi(m)
            };
            terms.iter().map(entry).collect()
        };
        Case { file: &file, rate: &|x| (1.0 + x * x / 2.0).into(), generator: &generator }
            .assert_slopes(3, 3);
    }
}
