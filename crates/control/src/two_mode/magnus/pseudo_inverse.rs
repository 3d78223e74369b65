//! The Moore–Penrose inverse, from a singular value decomposition that is checked.
//!
//! One-sided Jacobi (Hestenes, 1958) rotates pairs of columns of Mᵀ until all are orthogonal. Then
//! MᵀV = W, and the lengths of W's columns are the singular values. nalgebra's QR iteration fails the
//! check on some matrices of low rank, which M usually is.

use epicycle_numerics::Error;
use nalgebra::DMatrix;

/// Convergence is quadratic, and takes fewer than ten.
const SWEEP_LIMIT: usize = 60;
/// The relative error allowed in WVᵀ = Mᵀ and in VᵀV = 1.
const TOLERANCE: f64 = 1e-12;

/// The inverse and the rank, with singular values up to `threshold` taken for zero.
pub(super) fn pseudo_inverse(
    matrix: &DMatrix<f64>,
    threshold: f64,
) -> Result<(DMatrix<f64>, usize), Error> {
    let (mut w, v) = orthogonalised(matrix.transpose())
        .filter(|(w, v)| is_decomposition(matrix, w, v))
        .ok_or_else(|| Error::new("the singular value decomposition of M failed"))?;
    let mut rank = 0;
    for mut column in w.column_iter_mut() {
        let value = column.norm();
        rank += usize::from(value > threshold);
        column *= if value > threshold { value.powi(-2) } else { 0.0 };
    }
    Ok((w * v.transpose(), rank))
}

/// W and V, unless the sweeps run out.
fn orthogonalised(mut w: DMatrix<f64>) -> Option<(DMatrix<f64>, DMatrix<f64>)> {
    let count = w.ncols();
    let (mut v, noise) = (DMatrix::identity(count, count), (f64::EPSILON * w.norm()).powi(2));
    for _ in 0..SWEEP_LIMIT {
        let mut is_done = true;
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let [a, b, c] = [(i, i), (j, j), (i, j)].map(|(i, j)| w.column(i).dot(&w.column(j)));
            if a.min(b) <= noise || c.abs() <= 1e-15 * a.sqrt() * b.sqrt() {
                continue;
            }
            is_done = false;
            let (sin, cos) = ((2.0 * c / (b - a)).atan() / 2.0).sin_cos();
            for mut row in w.row_iter_mut().chain(v.row_iter_mut()) {
                (row[i], row[j]) = (cos * row[i] - sin * row[j], sin * row[i] + cos * row[j]);
            }
        }
        if is_done {
            return Some((w, v));
        }
    }
    None
}

fn is_decomposition(matrix: &DMatrix<f64>, w: &DMatrix<f64>, v: &DMatrix<f64>) -> bool {
    (v * w.transpose() - matrix).norm() <= TOLERANCE * matrix.norm()
        && v.tr_mul(v).is_identity(TOLERANCE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matrices_of_low_rank_meet_the_penrose_conditions() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..300 {
            let (rank, columns) = (random.usize(1..=12), random.usize(12..40));
            let mut filled =
                |rows, columns| DMatrix::from_fn(rows, columns, |_, _| random.f64() - 0.5);
            let matrix = filled(12, rank) * filled(rank, columns);
            let (inverse, found) = pseudo_inverse(&matrix, 1e-10).unwrap();
            assert_eq!(found, rank);
            assert!((&matrix * &inverse * &matrix - &matrix).norm() < 1e-9 * matrix.norm());
            assert!((&inverse * &matrix * &inverse - &inverse).norm() < 1e-9 * inverse.norm());
        }
    }

    #[test]
    fn a_wrong_decomposition_and_a_nan_are_refused() {
        let matrix = DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 3.0, 4.0]);
        let (w, v) = orthogonalised(matrix.transpose()).unwrap();
        assert!(
            is_decomposition(&matrix, &w, &v) && !is_decomposition(&matrix, &(w * 1.000_001), &v)
        );
        assert!(pseudo_inverse(&matrix.map(|_| f64::NAN), 1e-10).is_err());
    }
}
