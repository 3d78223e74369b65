//! Random systems obey the laws of linear equations, and agree with an independent integrator.

use std::f64::consts::TAU;

use epicycle_runtime::{
    Complex64, Evolution, Expr, Method, Operator, Orientation, Snapshot, Solver, System,
};
use fastrand::Rng;
use nalgebra::{DMatrix, DVector};

use crate::reference;

type Matrix = DMatrix<Complex64>;

const LEVELS: usize = 5;
const I: Complex64 = Complex64::I;

/// H = A + B·cos φ + C·sin φ, where φ runs evenly between two `angles`.
#[derive(Clone)]
struct Random {
    parts: [Matrix; 3],
    angles: [f64; 2],
    duration: f64,
    initial: DVector<Complex64>,
    jumps: Vec<Matrix>,
    noise: Vec<Matrix>,
}

fn matrix(random: &mut Rng, size: usize) -> Matrix {
    Matrix::from_fn(size, size, |_, _| Complex64::new(random.f64() - 0.5, random.f64() - 0.5))
}

impl Random {
    /// `gain` scales the part of H that is not Hermitian.
    fn new(seed: u64, gain: f64) -> (Self, Rng) {
        let mut random = Rng::with_seed(seed);
        let size = random.usize(1..=LEVELS);
        let parts = std::array::from_fn(|_| {
            matrix(&mut random, size).hermitian_part() * Complex64::from(2.0)
                + matrix(&mut random, size).hermitian_part() * (I * gain)
        });
        let (duration, initial) =
            (0.1 + 8.0 * random.f64(), matrix(&mut random, size).column(0).into());
        (
            Self {
                parts,
                angles: [0.0, TAU],
                duration,
                initial,
                jumps: Vec::new(),
                noise: Vec::new(),
            },
            random,
        )
    }

    fn size(&self) -> usize {
        self.initial.len()
    }

    fn at(&self, fraction: f64) -> Matrix {
        let (sin, cos) = (self.angles[0] + (self.angles[1] - self.angles[0]) * fraction).sin_cos();
        &self.parts[0] + self.parts[1].scale(cos) + self.parts[2].scale(sin)
    }

    fn evolve(&self, times: &[f64]) -> Evolution {
        let evolution = Solver::default().evolve(self, Orientation::Forward, times).unwrap();
        assert!(evolution.snapshots.iter().all(|at| at.reliable && at.error_estimate <= 1e-9));
        evolution
    }

    fn end(&self) -> Snapshot {
        self.evolve(&[1.0]).snapshots.remove(0)
    }

    /// Integrates dY/dt = `slope`(H, Y) by the reference.
    fn solved(&self, start: Matrix, slope: impl Fn(Matrix, Matrix) -> Matrix) -> Matrix {
        let packed = |matrix: Matrix| -> [Complex64; LEVELS * LEVELS] {
            std::array::from_fn(|k| matrix.get(k).copied().unwrap_or_default())
        };
        let unpacked = |entries: &[Complex64]| {
            Matrix::from_iterator(
                self.size(),
                self.size(),
                entries[..self.size().pow(2)].iter().copied(),
            )
        };
        let (end, log_scale) = reference::solve(
            |s, y| packed(slope(self.at(s), unpacked(y)).scale(self.duration)),
            packed(start),
            &[],
            1e-14,
        );
        unpacked(&end).scale(log_scale.exp())
    }
}

fn operator<'a>(matrix: &Matrix, like: Expr<'a>) -> Operator<'a> {
    matrix.row_iter().map(|row| row.iter().map(|z| z.re + z.im * like.i()).collect()).collect()
}

impl System for Random {
    fn duration(&self) -> f64 {
        self.duration
    }

    fn hamiltonian<'a>(&self, fraction: Expr<'a>) -> Operator<'a> {
        let angle = self.angles[0] + (self.angles[1] - self.angles[0]) * fraction;
        let [a, b, c] = self.parts.each_ref().map(|part| operator(part, fraction));
        let entry = |i: usize, j: usize| a[i][j] + b[i][j] * angle.cos() + c[i][j] * angle.sin();
        (0..self.size()).map(|i| (0..self.size()).map(|j| entry(i, j)).collect()).collect()
    }

    fn initial<'a>(&self, fraction: Expr<'a>) -> Option<Vec<Expr<'a>>> {
        Some(self.initial.iter().map(|z| z.re + z.im * fraction.i()).collect())
    }

    fn jumps<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        self.jumps.iter().map(|jump| operator(jump, fraction)).collect()
    }

    fn noise<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        self.noise.iter().map(|noise| operator(noise, fraction)).collect()
    }
}

fn flow(snapshot: &Snapshot) -> Matrix {
    snapshot.lab_flow.as_ref().unwrap().scale(snapshot.log_scale.exp())
}

#[track_caller]
fn assert_close(found: &Matrix, expected: &Matrix, tolerance: f64, seed: u64) {
    let error = (found - expected).norm() / expected.norm();
    assert!(error <= tolerance, "seed {seed}: {error:e} passes {tolerance:e}");
}

#[test]
fn flows_and_states_are_within_their_estimate_of_the_reference() {
    for seed in 0..60 {
        let (system, _) = Random::new(seed, 1.0);
        let truth =
            system.solved(Matrix::identity(system.size(), system.size()), |h, y| h * y * -I);
        let end = system.end();
        assert_close(&flow(&end), &truth, end.error_estimate + 3e-13, seed);
        let expected = (truth * &system.initial).map(|amplitude| amplitude.norm_sqr());
        let populations = DVector::from(end.populations().unwrap());
        assert!((populations - &expected).norm() < 1e-10 * expected.norm(), "seed {seed}");
    }
}

#[test]
fn densities_follow_the_master_equation() {
    for seed in 0..20 {
        let (mut system, mut random) = Random::new(seed, 0.3);
        let [jump, noise] = [(); 2].map(|()| matrix(&mut random, system.size()));
        (system.jumps, system.noise) = (vec![jump.clone()], vec![noise.clone()]);
        let damping = (jump.adjoint() * &jump + &noise * &noise).scale(0.5);
        let truth = system.solved(&system.initial * system.initial.adjoint(), |h, rho| {
            let drift = (h * -I - &damping) * &rho;
            &drift
                + drift.adjoint()
                + &jump * &rho * jump.adjoint()
                + &noise * &rho * noise.adjoint()
        });
        let end = system.end();
        assert_close(
            &end.density.unwrap().scale(end.log_scale.exp()),
            &truth,
            3.0 * end.error_estimate + 3e-13,
            seed,
        );
    }
}

#[test]
fn the_determinant_is_liouvilles() {
    for seed in 0..100 {
        let (system, _) = Random::new(seed, 0.3);
        let expected = (-I * system.parts[0].trace() * system.duration).exp();
        assert!((flow(&system.end()).determinant() / expected - 1.0).norm() < 1e-10, "seed {seed}");
    }
}

#[test]
fn a_hermitian_system_is_unitary_in_both_frames_and_has_no_target() {
    for seed in 0..100 {
        let (system, _) = Random::new(seed, 0.0);
        let evolution = system.evolve(&[0.4, 1.0]);
        for at in &evolution.snapshots {
            for flow in [flow(at), at.modes.as_ref().unwrap().flow.scale(at.log_scale.exp())] {
                assert_close(
                    &(flow.adjoint() * flow),
                    &Matrix::identity(system.size(), system.size()),
                    1e-11,
                    seed,
                );
            }
        }
        assert_eq!(evolution.permutation, Some((0..system.size()).collect()));
        assert_eq!(evolution.mean_error, None);
    }
}

#[test]
fn flows_compose() {
    for seed in 0..100 {
        let (system, mut random) = Random::new(seed, 0.5);
        let share = random.f64();
        let rest = Random {
            angles: [share * TAU, TAU],
            duration: (1.0 - share) * system.duration,
            ..system.clone()
        };
        let both = system.evolve(&[share, 1.0]).snapshots;
        assert_close(&(flow(&rest.end()) * flow(&both[0])), &flow(&both[1]), 1e-10, seed);
    }
}

#[test]
fn a_change_of_basis_and_of_units_changes_no_mode() {
    for seed in 0..60 {
        let (system, mut random) = Random::new(seed, 1.0);
        let (turn, unit) =
            (matrix(&mut random, system.size()).qr().q(), 10f64.powi(random.i32(-12..=12)));
        let parts = system.parts.each_ref().map(|part| (&turn * part * turn.adjoint()).scale(unit));
        let turned = Random { parts, duration: system.duration / unit, ..system.clone() };
        let [own, other] = [&system, &turned].map(|system| system.evolve(&[1.0]));
        assert_close(
            &flow(&other.snapshots[0]),
            &(&turn * flow(&own.snapshots[0]) * turn.adjoint()),
            1e-10,
            seed,
        );
        let [shares, others] =
            [&own, &other].map(|it| it.snapshots[0].modes.clone().unwrap().probabilities);
        assert!((shares - others).norm() < 1e-9, "seed {seed}");
        assert_eq!((own.permutation, own.target), (other.permutation, other.target));
        assert!((own.mean_error.unwrap_or(2.0) - other.mean_error.unwrap_or(2.0)).abs() < 1e-9);
    }
}

#[test]
fn modes_are_the_eigenvectors_that_small_steps_lead_to() {
    let mut exchanges = 0;
    for seed in 0..30 {
        let (system, _) = Random::new(seed, 1.5);
        let eigenvalues = |fraction: f64| system.at(fraction).eigenvalues().unwrap();
        let mut followed = Vec::from(eigenvalues(0.0).as_slice());
        followed.sort_by(|a, b| b.re.total_cmp(&a.re));
        for step in 1..=4000 {
            let next = eigenvalues(f64::from(step) / 4000.0);
            followed
                .iter_mut()
                .for_each(|value| *value = next[next.map(|z| (z - *value).norm()).imin()]);
        }
        let evolution = system.evolve(&[0.0, 1.0]);
        let [first, last] = [0, 1].map(|index| evolution.snapshots[index].modes.clone().unwrap());
        let values = Matrix::from_diagonal(&followed.into());
        assert_close(
            &(system.at(1.0) * &last.eigenvectors),
            &(&last.eigenvectors * values),
            1e-11,
            seed,
        );
        let lab = evolution.snapshots[1].lab_flow.as_ref().unwrap();
        assert_close(&(&last.eigenvectors * last.flow), &(lab * first.eigenvectors), 1e-10, seed);
        for (mode, into) in evolution.permutation.unwrap().into_iter().enumerate() {
            assert!(
                (last.eigenvalues[mode] - first.eigenvalues[into]).norm() < 1e-11,
                "seed {seed}"
            );
            exchanges += usize::from(mode != into);
        }
    }
    assert!(exchanges > 10);
}

#[test]
fn no_reliable_series_is_off_by_more_than_its_estimate() {
    let (mut reliable, mut sharp) = (0, 0);
    for seed in 0..60 {
        let (mut system, mut random) = Random::new(seed, [0.0, 1e-2, 0.3][seed as usize % 3]);
        system.parts[1..].iter_mut().for_each(|part| *part *= Complex64::from(0.3));
        system.duration = 10f64.powf(1.0 + 2.3 * random.f64());
        let solver = Solver::new(Method::Series);
        let solver = if random.bool() { solver.with_order(random.usize(..6)) } else { solver };
        let times = [random.f64(), 1.0];
        let Ok(series) = solver.evolve(&system, Orientation::Forward, &times) else { continue };
        let exact = Solver::new(Method::Exact)
            .with_tolerance(1e-13)
            .evolve(&system, Orientation::Forward, &times)
            .unwrap();
        for (own, truth) in
            series.snapshots.iter().zip(&exact.snapshots).filter(|(own, _)| own.reliable)
        {
            let scale = (own.log_scale - truth.log_scale).exp();
            let [found, expected] = [own, truth]
                .map(|at| [at.lab_flow.clone().unwrap(), at.modes.clone().unwrap().flow]);
            for (found, expected) in found.iter().zip(&expected) {
                let errors = (found.scale(scale) - expected).map(|error| error.norm());
                for (errors, sizes) in
                    errors.column_iter().zip(expected.map(|entry| entry.norm()).column_iter())
                {
                    assert!(
                        errors.max() / sizes.max() <= own.error_estimate + 2e-13,
                        "seed {seed}"
                    );
                }
            }
            (reliable, sharp) =
                (reliable + 1, sharp + usize::from(own.error_estimate < 1e-9 && system.size() > 1));
        }
    }
    assert!(reliable > 40 && sharp > 5, "{reliable}, {sharp}");
}
