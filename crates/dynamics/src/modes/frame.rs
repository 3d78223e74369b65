//! The modes at one time, to the working precision.

use epicycle_numerics::functions::Expander;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, Real};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::arc::{hamiltonian, roundings};
use super::eigen::{moduli, normalise, polish};
use crate::integrator::Equation;

pub(crate) struct Frame<R> {
    /// The eigenvectors as columns, and their inverse.
    pub(crate) right: Matrix<R>,
    pub(crate) left: Matrix<R>,
    pub(crate) eigenvalues: Vec<Complex64>,
    /// Entry k, j bounds how much of mode k is wrongly in vector j, in units of round-off.
    errors: DMatrix<f64>,
}

impl<R: Real> Frame<R> {
    /// Refines the `rough` eigenvectors at `time`, and keeps their phases.
    pub(crate) fn new(
        equation: &Equation,
        expander: &mut Expander<R>,
        zero: &R,
        time: f64,
        rough: &Matrix<f64>,
    ) -> Option<Self> {
        let (size, piece) = (equation.size, equation.functions.piece_at(time));
        expander.expand(&zero.like(time), zero, 1, piece);
        let matrix = hamiltonian(equation, zero, |output| expander.output(output)[0].clone());
        let rough = rough.rounded(zero);
        let mut right = rough.clone();
        let (values, correction) = polish(&matrix, &mut right, zero.bits() as i64 - 3)?;
        for mode in 0..size {
            let pairs = right.column(mode).zip(rough.column(mode));
            let overlap = pairs.fold(matrix[(0, 0)].like(0.0), |sum, (own, rough)| {
                sum.plus_product(&own.conj(), rough)
            });
            right.map_column(mode, |entry| entry.times(&overlap));
        }
        normalise(&mut right);
        let left = right.inverse();

        let (to, from) = (moduli(&left), moduli(&right));
        let noise = &to * (roundings(equation, piece) + moduli(&matrix) * 2.0) * &from;
        let overlaps = to * from;
        let errors = DMatrix::from_fn(size, size, |k, j| {
            let gap = values[j].minus(&values[k]).to_f64().norm();
            let left_over = correction[(k, j)].shifted(zero.bits() as i64).size();
            overlaps[(k, j)] + if k == j { 0.0 } else { noise[(k, j)] / gap + left_over }
        });
        Some(Self { right, left, eigenvalues: values.iter().map(Cx::to_f64).collect(), errors })
    }

    /// Vectors of which the error of an eigenvector is a combination, in units of round-off.
    pub(crate) fn errors_of(&self, mode: usize) -> Vec<Vec<Cx<f64>>> {
        let vector = |k: usize| {
            // What leaks in also changes the length.
            let size =
                if k == mode { self.errors.column(mode).sum() } else { self.errors[(k, mode)] };
            self.right.column(k).map(|entry| Cx::new(entry.to_f64() * size, &0.0)).collect()
        };
        (0..self.errors.nrows()).map(vector).collect()
    }

    /// The error that it adds to these amplitudes of its modes, relative to the largest.
    pub(crate) fn error_in<'a>(&self, amplitudes: impl Iterator<Item = &'a Cx<R>>) -> f64
    where
        R: 'a,
    {
        let sizes = DVector::from_iterator(self.errors.nrows(), amplitudes.map(Cx::size));
        let of_length = self.errors.row_sum().transpose().component_mul(&sizes);
        (&self.errors * &sizes + of_length).max() / sizes.max()
            * (-(self.right[(0, 0)].re.bits() as f64)).exp2()
    }
}
