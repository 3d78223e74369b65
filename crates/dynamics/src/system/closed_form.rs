//! The adiabatic series of any number of modes at one time, on Taylor coefficients.
//!
//! In the adiabatic frame ċ = (−iλ + A)c. Seek c = U·exp(∫D dt)·const, with D diagonal and U_kk = 1:
//!
//! D_k = −iλ_k + (AU)_kk,   i(λ_j − λ_k)·U_jk = (AU)_jk − U_jk·(AU)_kk − dU_jk/dt.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::modes::{Jet, product};

type Square = DMatrix<Complex64>;

/// The series through some order N.
pub(super) struct ClosedForm {
    /// U.
    pub(super) dressing: Square,
    /// D + iλ, through order N + 1.
    pub(super) shifts: DVector<Complex64>,
    /// (−iλ + A)·U − U̇ − U·D, summed from its own terms so that nothing cancels.
    pub(super) residual: Square,
}

impl ClosedForm {
    /// The order is one less than the number of terms of the jet.
    pub(super) fn new(Jet { eigenvalues, couplings, .. }: &Jet) -> Self {
        let (order, size) = (couplings.len() - 1, eigenvalues[0].len());
        // Entry p is the series of the part of order p + 1, which has one term less than the one before.
        let (mut parts, mut shifts): (Vec<Vec<Square>>, Vec<Vec<DVector<Complex64>>>) =
            Default::default();
        let mut source = couplings.clone();
        for p in 0..order {
            let mut part: Vec<Square> = Vec::with_capacity(source.len());
            for (n, source) in source.iter().enumerate() {
                part.push(Square::from_fn(size, size, |j, k| {
                    let gap = |m: usize| Complex64::I * (eigenvalues[m][j] - eigenvalues[m][k]);
                    let known: Complex64 = (1..=n).map(|m| gap(m) * part[n - m][(j, k)]).sum();
                    if j == k { Complex64::ZERO } else { (source[(j, k)] - known).fdiv(gap(0)) }
                }));
            }
            parts.push(part);
            let moved = Vec::from_iter((0..order - p).map(|n| product(couplings, &parts[p], n)));
            shifts.push(moved.iter().map(Square::diagonal).collect());
            source = moved;
            // `shifts[q]` is of order q + 2.
            for (n, source) in source.iter_mut().enumerate() {
                *source -= parts[p][n + 1].scale((n + 1) as f64);
                for (q, m) in (0..p).flat_map(|q| (0..=n).map(move |m| (q, m))) {
                    subtract_scaled(source, &parts[q][m], &shifts[p - 1 - q][n - m]);
                }
            }
        }
        let mut residual = source.swap_remove(0);
        for (q, r) in (0..order).flat_map(|q| (order - 1 - q..order).map(move |r| (q, r))) {
            subtract_scaled(&mut residual, &parts[q][0], &shifts[r][0]);
        }
        residual.fill_diagonal(Complex64::ZERO);
        Self {
            dressing: parts.iter().rfold(Square::identity(size, size), |sum, part| sum + &part[0]),
            shifts: shifts.iter().rfold(DVector::zeros(size), |sum, shift| sum + &shift[0]),
            residual,
        }
    }
}

/// Takes `matrix`·diag(`factors`) from `total`.
fn subtract_scaled(total: &mut Square, matrix: &Square, factors: &DVector<Complex64>) {
    let columns =
        total.as_mut_slice().chunks_mut(factors.len()).zip(matrix.as_slice().chunks(factors.len()));
    for ((totals, entries), factor) in columns.zip(factors) {
        totals.iter_mut().zip(entries).for_each(|(total, entry)| *total -= entry * factor);
    }
}
