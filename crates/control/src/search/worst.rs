//! The logarithm of the worst ε̄, made smooth as ln(Σ ε̄ᵖ)/p, and as a sum of squares near one point.
//!
//! To second order it is a weighted mean of the ln ε̄, plus p/2 times their variance under those weights.

use nalgebra::{DMatrix, DVector};

/// An ε̄ below this is not improved on. It is a wrong amplitude of 1e-8.
pub(super) const GOOD_ENOUGH: f64 = 1e-16;
/// A case of less weight is left out of the model.
const NEGLIGIBLE: f64 = 1e-9;

fn floored(residuals: &DVector<f64>) -> f64 {
    residuals.norm_squared() + GOOD_ENOUGH / 10.0
}

/// For the residuals of each case, and p.
pub(super) fn smooth_logarithm(cases: &[DVector<f64>], power: f64) -> f64 {
    let worst = cases.iter().map(floored).fold(0.0, f64::max);
    worst.ln()
        + cases.iter().map(|case| (floored(case) / worst).powf(power)).sum::<f64>().ln() / power
}

/// Residuals whose squares add up to [`smooth_logarithm`] near some point, but for a constant.
pub(super) struct Squares {
    /// The cases that count, each with its weight and its ε̄ at that point.
    cases: Vec<(usize, f64, f64)>,
    power: f64,
}

impl Squares {
    pub(super) fn near(cases: &[DVector<f64>], power: f64) -> Self {
        let smooth = smooth_logarithm(cases, power);
        let weighted = cases.iter().map(floored).enumerate();
        let weighted =
            weighted.map(|(case, error)| (case, (power * (error.ln() - smooth)).exp(), error));
        Self { cases: weighted.filter(|(_, weight, _)| *weight > NEGLIGIBLE).collect(), power }
    }

    pub(super) fn cases(&self) -> Vec<usize> {
        self.cases.iter().map(|(case, ..)| *case).collect()
    }

    pub(super) fn residuals(&self, cases: &[DVector<f64>]) -> DVector<f64> {
        let rise = |&(case, _, error): &(usize, f64, f64)| (floored(&cases[case]) / error).ln();
        let mean: f64 = self.cases.iter().map(|case| case.1 * rise(case)).sum();
        let parts = self.cases.iter().flat_map(|own @ &(case, weight, error)| {
            let scaled = cases[case].iter().map(move |residual| residual * (weight / error).sqrt());
            scaled.chain([(rise(own) - mean) * (self.power * weight / 2.0).sqrt()])
        });
        Vec::from_iter(parts).into()
    }

    /// With a column for each residual, from the `gradients` of the cases that count.
    pub(super) fn gradients(
        &self,
        cases: &[DVector<f64>],
        gradients: &[DMatrix<f64>],
    ) -> DMatrix<f64> {
        let (count, width) = gradients[0].shape();
        let pairs = || self.cases.iter().zip(gradients);
        let rises = Vec::from_iter(
            pairs().map(|(&(case, _, error), own)| own * &cases[case] * (2.0 / error)),
        );
        let mean = self
            .cases
            .iter()
            .zip(&rises)
            .fold(DVector::zeros(count), |sum, (case, rise)| sum + rise * case.1);
        let mut all = DMatrix::zeros(count, gradients.len() * (width + 1));
        for (index, (&(_, weight, error), own)) in pairs().enumerate() {
            let first = index * (width + 1);
            all.columns_mut(first, width).copy_from(&(own * (weight / error).sqrt()));
            all.set_column(
                first + width,
                &((&rises[index] - &mean) * (self.power * weight / 2.0).sqrt()),
            );
        }
        all
    }
}
