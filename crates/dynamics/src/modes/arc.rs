//! H as a polynomial on one stretch of the path, 0 ≤ s ≤ 1.

use epicycle_numerics::functions::Steps;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, Real};
use nalgebra::DMatrix;

use super::eigen::moduli;
use crate::integrator::{Equation, StepLimits, Term};

pub(super) struct Arc {
    /// At least one coefficient.
    pub(super) terms: Vec<Matrix<f64>>,
    /// The absolute error of each entry.
    pub(super) noise: DMatrix<f64>,
    /// A bound on each entry of H‴/6.
    pub(super) third: DMatrix<f64>,
}

/// H = i·G from the outputs of an equation, given their real and imaginary parts.
pub(crate) fn hamiltonian<R: Real>(
    equation: &Equation,
    like: &R,
    part: impl Fn(usize) -> R,
) -> Matrix<R> {
    equation.matrix(like, |output| Cx { re: part(output), im: part(output + 1) }.times_i())
}

/// The round-off of each entry of H in a piece, in units of that of the working precision.
pub(crate) fn roundings(equation: &Equation, piece: usize) -> DMatrix<f64> {
    let (outputs, mut entries) =
        (equation.functions.roundings(piece), DMatrix::zeros(equation.size, equation.size));
    equation.terms.iter().for_each(|term| {
        entries[(term.row, term.column)] = outputs[term.output] + outputs[term.output + 1]
    });
    entries
}

impl Arc {
    /// H − `offset` on the current step, where the entries of H have these `roundings`.
    pub(super) fn of_step<R: Real>(
        equation: &Equation,
        steps: &Steps<R>,
        offset: &Cx<R>,
        roundings: &DMatrix<f64>,
    ) -> Self {
        let (bits, output) = (offset.re.bits(), |output: usize| steps.series().output(output));
        let unit = (1.0 - bits as f64).exp2();
        let last = |term: &Term| {
            let negligible = 0.1 * unit * roundings[(term.row, term.column)];
            (1..StepLimits::new(bits).terms).rfind(|&k| {
                output(term.output)[k].to_f64().abs() + output(term.output + 1)[k].to_f64().abs()
                    > negligible
            })
        };
        let term = |k: usize| {
            let mut term = hamiltonian(equation, &offset.re, |part| output(part)[k].clone());
            (0..equation.size)
                .filter(|_| k == 0)
                .for_each(|j| term[(j, j)] = term[(j, j)].minus(offset));
            term.rounded(&0.0)
        };
        let degree = equation.terms.iter().filter_map(last).max().unwrap_or(0);
        Self::new((0..=degree).map(term).collect(), roundings * (2.0 * unit))
    }

    /// The straight line across the jump from the end of this arc to the start of the `next`, if any.
    pub(super) fn jump_to(&self, next: &Self) -> Option<Self> {
        let (from, mut change) = (self.coefficient(0, 1.0), next.terms[0].clone());
        change
            .entries_mut()
            .iter_mut()
            .zip(from.entries())
            .for_each(|(to, from)| *to = to.minus(from));
        let noise = &self.noise + &next.noise;
        let is_jump = moduli(&change).iter().zip(&noise).any(|(change, noise)| change > noise);
        is_jump.then(|| Self::new(vec![from, change], noise))
    }

    fn new(terms: Vec<Matrix<f64>>, mut noise: DMatrix<f64>) -> Self {
        let mut third = noise.scale(0.0);
        for (k, term) in terms.iter().enumerate() {
            let (size, weight) = (term.rows(), binomial(k, 3));
            for (place, entry) in term.entries().iter().enumerate() {
                let (place, modulus) = ((place / size, place % size), entry.modulus());
                noise[place] += 2.0 * f64::EPSILON * modulus;
                third[place] += weight * modulus;
            }
        }
        Self { terms, noise, third }
    }

    /// The Taylor coefficient of this `order` at `s`.
    pub(super) fn coefficient(&self, order: usize, s: f64) -> Matrix<f64> {
        let mut sum = Matrix::zeros(self.noise.nrows(), self.noise.nrows(), &0.0);
        for (k, term) in self.terms.iter().enumerate().skip(order).rev() {
            let weight = binomial(k, order);
            sum.entries_mut()
                .iter_mut()
                .zip(term.entries())
                .for_each(|(sum, term)| *sum = sum.scaled(s).plus(&term.scaled(weight)));
        }
        sum
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    let [falling, factorial] =
        [n, k].map(|top| (0..k).map(|j| top.saturating_sub(j)).product::<usize>());
    falling as f64 / factorial as f64
}
