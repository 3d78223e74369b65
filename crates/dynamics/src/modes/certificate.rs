//! Proves that no two eigenvalues meet within a step.
//!
//! In the eigenbasis at the start of the step, H is a matrix B that is nearly diagonal. Scale its
//! components by ξ, with ξ_j = 1. If Gershgorin's disc j is then apart from all others throughout the
//! step, it holds exactly one eigenvalue, whose eigenvector has |x_k| ≤ ξ_k.

use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::Field;
use nalgebra::DMatrix;

use super::arc::Arc;
use super::eigen::moduli;

/// No eigenvector may take in more of another, nor a gap shrink by more, within one step. That keeps
/// the nearest singularity a few steps away, as quadrature and Newton's method need.
const LARGEST_CHANGE: f64 = 0.4;
const ITERATIONS: usize = 8;

/// Bounds on B from some point of an arc on.
pub(super) struct Certificate {
    /// For each power of the step up to the third, the moduli off the diagonal.
    couplings: [DMatrix<f64>; 4],
    /// The distances between diagonal entries, and what each later power may take from them.
    gaps: [DMatrix<f64>; 4],
}

impl Certificate {
    /// At `s`, where the eigenvectors are about `right`, with the inverse `left`.
    pub(super) fn new(arc: &Arc, s: f64, left: &Matrix<f64>, right: &Matrix<f64>) -> Self {
        let size = right.rows();
        let terms = [0, 1, 2].map(|order| left.times(&arc.coefficient(order, s).times(right)));
        let (left, right) = (moduli(left), moduli(right));
        let [noise, third] = [&arc.noise, &arc.third].map(|bounds| &left * bounds * &right);
        let noise = noise * (4.0 * (size as f64).sqrt());
        let apart = |term: &Matrix<f64>| {
            DMatrix::from_fn(size, size, |j, k| term[(j, j)].minus(&term[(k, k)]).modulus())
        };
        let both = |bounds: &DMatrix<f64>| {
            DMatrix::from_fn(size, size, |j, k| bounds[(j, j)] + bounds[(k, k)])
        };
        let gaps = [
            apart(&terms[0]) - both(&noise) * 4.0,
            apart(&terms[1]),
            apart(&terms[2]),
            both(&third),
        ];
        let mut couplings =
            [moduli(&terms[0]) + noise, moduli(&terms[1]), moduli(&terms[2]), third];
        couplings.iter_mut().for_each(|bounds| bounds.fill_diagonal(0.0));
        Self { couplings, gaps }
    }

    /// How much of one eigenvector round-off may have put into another.
    pub(super) fn blur(&self) -> f64 {
        self.couplings[0]
            .iter()
            .zip(&self.gaps[0])
            .filter(|(_, gap)| **gap > 0.0)
            .map(|(coupling, gap)| coupling / gap)
            .fold(0.0, f64::max)
    }

    /// The bounds ξ on a step of this length, with a column for each eigenvector, if there are any.
    pub(super) fn holds(&self, step: f64) -> Option<DMatrix<f64>> {
        let size = self.gaps[0].nrows();
        let later = |terms: &[DMatrix<f64>; 4], j, k| {
            step * (terms[1][(j, k)] + step * (terms[2][(j, k)] + step * terms[3][(j, k)]))
        };
        let couplings = DMatrix::from_fn(size, size, |j, k| {
            self.couplings[0][(j, k)] + later(&self.couplings, j, k)
        });
        let gaps =
            DMatrix::from_fn(size, size, |j, k| self.gaps[0][(j, k)] - later(&self.gaps, j, k));
        let places = (0..size).flat_map(|j| (0..size).map(move |k| (k, j))).filter(|(k, j)| k != j);
        if !places.clone().all(|place| {
            gaps[place] > 0.0 && gaps[place] >= (1.0 - LARGEST_CHANGE) * self.gaps[0][place]
        }) {
            return None;
        }
        let mut bounds = DMatrix::identity(size, size);
        for _ in 0..ITERATIONS {
            // The diagonal holds the radii of the discs, and the rest what drives each component.
            let sums = &couplings * &bounds;
            if places.clone().all(|(k, j)| {
                bounds[(k, j)] > 0.0
                    && sums[(k, j)] < bounds[(k, j)] * (gaps[(k, j)] - sums[(j, j)])
            }) {
                return Some(bounds);
            }
            for place in places.clone() {
                bounds[place] = 1.5 * sums[place] / gaps[place] + 1e-30;
            }
            if !places.clone().all(|place| bounds[place] <= LARGEST_CHANGE) {
                return None;
            }
        }
        None
    }
}
