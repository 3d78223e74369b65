//! The Taylor series of the eigenvalues and of the couplings of the modes, in t/t_f.
//!
//! With M = L·Ḣ·R, they obey λ̇ = diag M, A_jk = M_jk/(λ_j − λ_k), Ṙ = −R·A and L̇ = A·L.

use epicycle_numerics::functions::Expander;
use epicycle_numerics::matrix::Matrix;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::arc::{hamiltonian, roundings};
use crate::integrator::Equation;

type Square = DMatrix<Complex64>;

pub(crate) struct Jet {
    /// The eigenvectors at this time, and their inverse.
    pub(crate) right: Square,
    pub(crate) left: Square,
    pub(crate) eigenvalues: Vec<DVector<Complex64>>,
    /// A = −L·Ṙ, for vectors that are in parallel transport from this time on.
    pub(crate) couplings: Vec<Square>,
    /// The round-off of each entry of L·H·R.
    pub(crate) noise: DMatrix<f64>,
}

impl Jet {
    /// The first `terms` coefficients at `time`. The expander needs room for one more.
    pub(crate) fn new(
        equation: &Equation,
        expander: &mut Expander<f64>,
        time: f64,
        vectors: &Matrix<f64>,
        terms: usize,
    ) -> Self {
        let (size, piece) = (equation.size, equation.functions.piece_at(time));
        let square =
            |matrix: &Matrix<f64>| Square::from_fn(size, size, |i, j| matrix[(i, j)].to_f64());
        expander.expand(&time, &1.0, terms + 1, piece);
        let term =
            |k: usize| square(&hamiltonian(equation, &0.0, |output| expander.output(output)[k]));
        let (first, slopes) =
            (term(0), Vec::from_iter((1..=terms).map(|k| term(k).scale(k as f64))));
        let (mut right, mut left) = (vec![square(vectors)], vec![square(&vectors.inverse())]);
        let moduli = |matrix: &Square| matrix.map(|entry| entry.l1_norm());
        let noise = moduli(&left[0])
            * (roundings(equation, piece) + moduli(&first) * 2.0)
            * moduli(&right[0])
            * f64::EPSILON;

        let mut eigenvalues = vec![(&left[0] * first * &right[0]).diagonal()];
        let (mut moved, mut couplings): (Vec<Square>, Vec<Square>) = Default::default();
        for k in 0..terms {
            moved.push(product(&slopes, &right, k));
            let change = product(&left, &moved, k);
            couplings.push(Square::from_fn(size, size, |i, j| {
                let gap = |n: usize| eigenvalues[n][i] - eigenvalues[n][j];
                let known: Complex64 = (1..=k).map(|n| gap(n) * couplings[k - n][(i, j)]).sum();
                if i == j { Complex64::ZERO } else { (change[(i, j)] - known).fdiv(gap(0)) }
            }));
            if k + 1 < terms {
                eigenvalues.push(change.diagonal().unscale((k + 1) as f64));
                right.push(product(&right, &couplings, k).unscale(-((k + 1) as f64)));
                left.push(product(&couplings, &left, k).unscale((k + 1) as f64));
            }
        }
        Self {
            right: right.swap_remove(0),
            left: left.swap_remove(0),
            eigenvalues,
            couplings,
            noise,
        }
    }
}

/// Coefficient `k` of the product of two series.
pub(crate) fn product(a: &[Square], b: &[Square], k: usize) -> Square {
    let mut sum = &a[0] * &b[k];
    (1..=k).for_each(|n| sum.gemm(Complex64::ONE, &a[n], &b[k - n], Complex64::ONE));
    sum
}
