//! The Taylor series of the eigenvalues and of the couplings of the modes, in t/t_f.
//!
//! With M = L·Ḣ·R, they obey λ̇ = diag M, A_jk = M_jk/(λ_j − λ_k), Ṙ = −R·A and L̇ = A·L.

use epicycle_numerics::functions::Expander;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, LANES, Lanes, Scalar};
use nalgebra::DMatrix;

use super::{Squares, product};
use crate::integrator::Equation;

/// The series at one time in each lane.
pub(crate) struct Jet {
    /// The eigenvectors, each of unit length, and their inverse.
    pub(crate) right: Squares,
    pub(crate) left: Squares,
    /// On the diagonals.
    pub(crate) eigenvalues: Vec<Squares>,
    /// A = −L·Ṙ, for vectors that are in parallel transport from this time on.
    pub(crate) couplings: Vec<Squares>,
    /// The moduli of H.
    sizes: DMatrix<f64>,
}

/// Gives `visit` each run of the rising `times`, by its first index, with `terms` coefficients in its
/// lanes. `vectors` are the modes at each time.
pub(crate) fn at_times(
    equation: &Equation,
    (times, vectors): (&[f64], &[Matrix<f64>]),
    terms: usize,
    mut visit: impl FnMut(std::ops::Range<usize>, Jet),
) {
    let mut expander = equation.functions.expander(terms + 1, &Lanes::ZERO);
    for (run, piece) in equation.functions.runs(&times[..vectors.len()], LANES) {
        let (own, size) = (&vectors[run.clone()], equation.size);
        let in_lanes = |all: &[Matrix<f64>]| {
            Squares::from_fn(size, |i, j| {
                Cx::from_fn(|lane| all[lane.min(all.len() - 1)][(i, j)].to_f64())
            })
        };
        let modes = [in_lanes(own), in_lanes(&Vec::from_iter(own.iter().map(Matrix::inverse)))];
        let series =
            series(equation, &mut expander, (&Lanes::padded(&times[run.clone()]), piece), terms);
        visit(run, Jet::new(&series, modes));
    }
}

/// The first `terms` + 1 coefficients of H, at some times within a piece.
fn series(
    equation: &Equation,
    expander: &mut Expander<Lanes>,
    (times, piece): (&Lanes, usize),
    terms: usize,
) -> Vec<Squares> {
    expander.expand(times, &times.like(1.0), terms + 1, piece);
    let coefficient = |k: usize| {
        let mut matrix = Squares::zeros(equation.size);
        for term in &equation.terms {
            let [re, im] = [0, 1].map(|part| expander.output(term.output + part)[k]);
            matrix[(term.row, term.column)] = Cx { re, im }.times_i();
        }
        matrix
    };
    (0..=terms).map(coefficient).collect()
}

impl Jet {
    /// At times within a step of the modes, which are `start` at its start. Their phases are arbitrary. The
    /// expander needs room for one more than the `terms`.
    pub(crate) fn within_step(
        equation: &Equation,
        expander: &mut Expander<Lanes>,
        times: (&Lanes, usize),
        start: &Matrix<f64>,
        terms: usize,
    ) -> Option<Self> {
        let (series, size) = (series(equation, expander, times, terms), equation.size);
        let (right, left) = (Squares::splat(start), Squares::splat(&start.inverse()));
        let [own, _] = left.times(&series[0].times(&right)).diagonalised()?;
        let (right, left) = (right.times(&own), own.solve(left));
        let square = |i: usize, j: usize| {
            right[(i, j)].re.zip(&right[(i, j)].im, |re, im| re * re + im * im)
        };
        let lengths = Vec::from_iter(
            (0..size).map(|j| (0..size).fold(Lanes::ZERO, |sum, i| sum.plus(&square(i, j))).sqrt()),
        );
        let inverses = Vec::from_iter(lengths.iter().map(|length| length.map(f64::recip)));
        let right = Squares::from_fn(size, |i, j| right[(i, j)].times_real(&inverses[j]));
        Some(Self::new(
            &series,
            [right, Squares::from_fn(size, |i, j| left[(i, j)].times_real(&lengths[i]))],
        ))
    }

    fn new(series: &[Squares], [right, left]: [Squares; 2]) -> Self {
        let slopes = Vec::from_iter(
            series.iter().enumerate().skip(1).map(|(k, term)| term.scaled(k as f64)),
        );
        let mut eigenvalues = vec![left.times(&series[0].times(&right))];
        let (mut right, mut left, inverse_gaps) =
            (vec![right], vec![left], eigenvalues[0].inverse_gaps());
        let (mut moved, mut couplings, mut gaps): (Vec<Squares>, Vec<Squares>, Vec<Squares>) =
            Default::default();
        for k in 0..slopes.len() {
            moved.push(product(&slopes, &right, k));
            let mut change = product(&left, &moved, k);
            let next = change.scaled(1.0 / (k + 1) as f64);
            gaps.iter()
                .zip(couplings.iter().rev())
                .for_each(|(gap, known)| change.add_entrywise(-1.0, gap, known));
            couplings.push(change.entrywise(1.0, &inverse_gaps));
            if k + 1 < slopes.len() {
                gaps.push(next.gaps());
                eigenvalues.push(next);
                right.push(product(&right, &couplings, k).scaled(-1.0 / (k + 1) as f64));
                left.push(product(&couplings, &left, k).scaled(1.0 / (k + 1) as f64));
            }
        }
        Self {
            right: right.swap_remove(0),
            left: left.swap_remove(0),
            eigenvalues,
            couplings,
            sizes: series[0].largest(),
        }
    }

    /// The round-off of each entry of L·H·R in any lane, given that of H.
    pub(crate) fn noise(&self, roundings: &DMatrix<f64>) -> DMatrix<f64> {
        self.left.largest() * (roundings + &self.sizes * 2.0) * self.right.largest() * f64::EPSILON
    }
}
