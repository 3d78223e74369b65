//! A way into the cone of all x with rows·x ≥ 0, which may have no interior.
//!
//! By Gordan's alternative, Σ exp(−row·x) has no minimum while a row can be made positive. The rows that
//! keep their weight as x runs away vanish on the whole cone, so they are equations.

use nalgebra::{DMatrix, DVector};

const NEWTON_STEPS: usize = 80;
/// Keeps x finite. A cone thinner than about its root counts as flat.
const PENALTY: f64 = 1e-13;
const FORCED_WEIGHT: f64 = 1e-4;
/// What is left of a unit row that the equations so far imply.
pub(super) const DEPENDENT: f64 = 1e-12;

/// An orthonormal basis of the space that the cone spans, and in it a point at which every row is
/// positive that can be. The `rows` have unit length.
pub(super) fn interior(rows: &DMatrix<f64>) -> (DMatrix<f64>, DVector<f64>) {
    let mut span = DMatrix::identity(rows.ncols(), rows.ncols());
    loop {
        let within = rows * &span;
        let open = Vec::from_iter(
            within.row_iter().filter(|row| row.norm() > DEPENDENT).map(|row| row.normalize()),
        );
        if open.is_empty() {
            let point = DVector::zeros(span.ncols());
            return (span, point);
        }
        let open = DMatrix::from_rows(&open);
        let point = runaway(&open);
        let (tightest, slack) = (&open * &point).argmin();
        if (-slack).exp() < FORCED_WEIGHT {
            return (span, point);
        }
        span *= complement(open.row(tightest).transpose());
    }
}

/// Newton's method, with steps halved until they gain.
fn runaway(rows: &DMatrix<f64>) -> DVector<f64> {
    let count = rows.ncols();
    let weights = |x: &DVector<f64>| (rows * x).map(|slack| (-slack).exp());
    let merit = |x: &DVector<f64>| weights(x).sum() + PENALTY * x.norm_squared() / 2.0;
    let mut point = DVector::zeros(count);
    for _ in 0..NEWTON_STEPS {
        let (weights, mut weighted) = (weights(&point), rows.clone());
        weighted.column_iter_mut().for_each(|mut column| column.component_mul_assign(&weights));
        let hessian = rows.transpose() * weighted + DMatrix::identity(count, count) * PENALTY;
        let Some(cholesky) = hessian.cholesky() else { break };
        let (step, before) =
            (cholesky.solve(&(rows.tr_mul(&weights) - &point * PENALTY)), merit(&point));
        let mut tries = (0..30).map(|halvings| &point + &step * 0.5f64.powi(halvings));
        let Some(next) = tries.find(|next| merit(next) < before) else { break };
        point = next;
    }
    point
}

/// The other columns of the Householder reflection that takes a unit vector to the first axis.
fn complement(mut normal: DVector<f64>) -> DMatrix<f64> {
    normal[0] += 1f64.copysign(normal[0]);
    let reflection = DMatrix::identity(normal.len(), normal.len())
        - &normal * normal.transpose() * (2.0 / normal.norm_squared());
    reflection.remove_column(0)
}

#[test]
fn opposite_rows_become_an_equation() {
    let rows = DMatrix::from_row_slice(
        4,
        3,
        &[0.6, 0.8, 0.0, -0.6, -0.8, 0.0, 0.0, 0.0, 1.0, 0.0, 0.6, -0.8],
    );
    let (span, point) = interior(&rows);
    let slacks = &rows * &span * point;
    assert_eq!(span.ncols(), 2);
    assert!(slacks[0].abs() < 1e-13 && slacks[2] > 1.0 && slacks[3] > 1.0, "{slacks}");
}
