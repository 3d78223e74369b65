//! Eigenvectors: a first guess from the Schur form, and Newton's method on all of them at once.

use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, Real, power_of_two};
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::integrator::Balance;

const NEWTON_LIMIT: usize = 40;
const SCHUR_LIMIT: usize = 2000;

pub(super) fn moduli<R: Real>(matrix: &Matrix<R>) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)].modulus())
}

/// Rough eigenvectors, in any order.
pub(super) fn guess(matrix: &Matrix<f64>) -> Option<Matrix<f64>> {
    let (size, sizes) = (matrix.rows(), moduli(matrix));
    let places = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
    let mut balance = Balance::none(size);
    let norm = balance
        .adapt(&Vec::from_iter(places.map(|(i, j)| (i, j, sizes[(i, j)], 0))), 1e-30 * sizes.max());
    let balanced = DMatrix::from_fn(size, size, |i, j| {
        matrix[(i, j)].shifted(balance.power(i, j)).to_f64() / norm.max(1e-300)
    });
    // The library's QR iteration has no exceptional shifts, so a cyclic matrix stalls it. A
    // reflection breaks the symmetry.
    let (unitary, triangle) = (0..4).find_map(|attempt| {
        let normal = DMatrix::from_fn(size, 1, |i, _| {
            Complex64::cis(f64::from(attempt) * (i * i + 1) as f64) * (i + 1) as f64
        })
        .normalize();
        let reflection = DMatrix::identity(size, size)
            - &normal * normal.adjoint() * Complex64::from(2.0 * f64::from(attempt > 0));
        let (unitary, triangle) =
            (&reflection * &balanced * &reflection).try_schur(f64::EPSILON, SCHUR_LIMIT)?.unpack();
        let is_triangular = (1..size).all(|i| triangle[(i, i - 1)].norm() < 1e-12);
        is_triangular.then(|| (reflection * unitary, triangle))
    })?;
    let mut vectors = DMatrix::identity(size, size);
    for (j, i) in (0..size).flat_map(|j| (0..j).rev().map(move |i| (j, i))) {
        let sum: Complex64 = (i + 1..=j).map(|k| triangle[(i, k)] * vectors[(k, j)]).sum();
        vectors[(i, j)] = sum / (triangle[(j, j)] - triangle[(i, i)]);
    }
    let vectors = unitary * vectors;
    let mut vectors = Matrix::from_fn(size, size, |i, j| {
        Cx::new(vectors[(i, j)] * power_of_two(balance.shifts[i]), &0.0)
    });
    normalise(&mut vectors);
    vectors.entries().iter().all(|entry| entry.size().is_finite()).then_some(vectors)
}

/// Gives each column unit length.
pub(super) fn normalise<R: Real>(vectors: &mut Matrix<R>) {
    for column in 0..vectors.columns() {
        let shift = -vectors.column(column).map(Cx::exponent).max().unwrap_or(0).max(-(1 << 40));
        let zero = vectors[(0, 0)].re.like(0.0);
        let square = vectors
            .column(column)
            .fold(zero.clone(), |sum, entry| sum.plus(&entry.shifted(shift).norm_sqr()));
        let factor = zero.like(1.0).over(&square.sqrt()).shifted(shift);
        vectors.map_column(column, |entry| entry.times_real(&factor));
    }
}

/// Improves `vectors` until a correction is below 2^−`bits`, or is round-off. Gives the eigenvalues and
/// that last correction, whose entry k, j is how much of vector k was added to vector j.
///
/// With B = X⁻¹HX, first-order perturbation theory adds B_kj/(B_jj − B_kk). It converges quadratically.
pub(super) fn polish<R: Real>(
    matrix: &Matrix<R>,
    vectors: &mut Matrix<R>,
    bits: i64,
) -> Option<(Vec<Cx<R>>, Matrix<R>)> {
    let (size, mut before) = (matrix.rows(), i64::MAX);
    for _ in 0..NEWTON_LIMIT {
        let similar = vectors.solve(&matrix.times(vectors));
        let correction = mixing(&similar, |k| similar[(k, k)].clone());
        if !correction.entries().iter().all(|entry| entry.size() < 1e3) {
            return None;
        }
        let change = vectors.times(&correction);
        vectors
            .entries_mut()
            .iter_mut()
            .zip(change.entries())
            .for_each(|(entry, change)| *entry = entry.plus(change));
        let largest = correction.entries().iter().map(Cx::exponent).max().unwrap_or(0);
        if largest < -bits || largest >= before && largest < -10 {
            return Some(((0..size).map(|k| similar[(k, k)].clone()).collect(), correction));
        }
        before = largest;
    }
    None
}

/// The first-order change of eigenvectors under a `perturbation` in their own basis.
fn mixing<R: Real>(perturbation: &Matrix<R>, eigenvalue: impl Fn(usize) -> Cx<R>) -> Matrix<R> {
    Matrix::from_fn(perturbation.rows(), perturbation.rows(), |k, j| match k == j {
        true => perturbation[(k, j)].like(0.0),
        false => perturbation[(k, j)].times(&eigenvalue(j).minus(&eigenvalue(k)).wide_reciprocal()),
    })
}
