//! Damped Gauss–Newton steps on ln ε̄ plus a weighted barrier, as the weight falls.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::barrier::Barrier;
use super::grid::Grid;
use super::leakage::{Leakage, RESIDUALS, SampledPath};

/// An ε̄ below this is not improved on. It is a wrong amplitude of 1e-8.
pub(super) const GOOD_ENOUGH: f64 = 1e-16;
/// The barrier's weights in turn. The last is about the fraction by which ε̄ stays above its minimum.
pub(super) const WEIGHTS: [f64; 7] = [10.0, 3.0, 1.0, 0.3, 0.1, 0.03, 0.01];
const STEPS_PER_WEIGHT: usize = 60;
const CORRECTIONS_PER_STEP: usize = 4;
const DAMPING_LIMIT: f64 = 1e12;

/// The search for one loop, basis and bound. Coefficients are in units of the bound.
pub(super) struct Search {
    pub(super) grid: Grid,
    pub(super) paths: [SampledPath; 2],
    pub(super) barrier: Barrier,
    pub(super) bound: f64,
}

/// Allowed coefficients, and what they give.
pub(super) struct Trial {
    pub(super) coefficients: DVector<f64>,
    fields: Vec<Complex64>,
    barrier: f64,
    pub(super) leakage: Leakage,
}

impl Trial {
    /// ε̄, as far as f64 can tell.
    pub(super) fn error(&self) -> f64 {
        self.leakage.residuals.norm_squared()
    }

    fn floored_error(&self) -> f64 {
        self.error() + GOOD_ENOUGH / 10.0
    }

    fn merit(&self, weight: f64) -> f64 {
        self.floored_error().ln() + weight * self.barrier
    }
}

/// The merit around a trial: linear in the residuals, and quadratic in the barrier.
struct Model {
    /// A column for each residual.
    gradients: DMatrix<f64>,
    barrier_slope: DVector<f64>,
    barrier_curvature: DMatrix<f64>,
}

impl Search {
    /// `None` if the coefficients are not allowed.
    pub(super) fn trial(&self, coefficients: DVector<f64>) -> Option<Trial> {
        let fields = self.grid.fields(&coefficients);
        let barrier = Some(self.barrier.value(&self.grid, &fields)).filter(|b| b.is_finite())?;
        let in_gamma: Vec<_> = fields.iter().map(|field| self.bound * field).collect();
        let leakage = Leakage::new(&self.paths, &self.grid, &in_gamma);
        Some(Trial { coefficients, fields, barrier, leakage }).filter(|t| t.error().is_finite())
    }

    /// The derivatives of the residuals by the coefficients, with a column for each residual.
    pub(super) fn gradients(&self, trial: &Trial) -> DMatrix<f64> {
        self.grid.chain(&trial.leakage.derivatives) * self.bound
    }

    /// ε̄ and the coefficients at the minimum for each weight in turn, starting from the largest
    /// allowed part of `start`.
    pub(super) fn descend(
        &self,
        start: &DVector<f64>,
        weights: &[f64],
    ) -> Vec<(f64, DVector<f64>)> {
        let Some(mut trial) = (0..200).find_map(|shrink| self.trial(start * 0.8f64.powi(shrink)))
        else {
            return Vec::new();
        };
        let mut damping = 100.0;
        let mut minimise = |&weight: &f64| {
            let mut small_gains = 0;
            for _ in 0..STEPS_PER_WEIGHT {
                if trial.error() < GOOD_ENOUGH || small_gains == 2 {
                    break;
                }
                let Some(next) = self.step(&trial, weight, &mut damping) else { break };
                let gain = trial.merit(weight) - next.merit(weight);
                small_gains = if gain < 3e-3 * weight.sqrt() { small_gains + 1 } else { 0 };
                trial = next;
            }
            (trial.error(), trial.coefficients.clone())
        };
        let mut minima: Vec<_> = weights.iter().map(&mut minimise).collect();
        minima.dedup();
        minima
    }

    /// A better trial, with as much damping as that takes.
    fn step(&self, from: &Trial, weight: f64, damping: &mut f64) -> Option<Trial> {
        let [slope, curvature] = self.barrier.derivatives(&self.grid, &from.fields);
        let model = Model {
            gradients: self.gradients(from),
            barrier_slope: slope.column(0) * weight,
            barrier_curvature: curvature * weight,
        };
        while *damping < DAMPING_LIMIT {
            let next = self.damped_step(from, &model, weight, *damping);
            if next.as_ref().is_some_and(|next| next.merit(weight) < from.merit(weight)) {
                *damping = (*damping / 4.0).max(1e-6);
                return next;
            }
            *damping = (*damping * 4.0).max(0.1 * weight);
        }
        *damping = 1.0;
        None
    }

    /// The minimum of the damped model, pulled back into the valley of the merit.
    ///
    /// That valley is curved and as narrow as √ε̄, so a straight step leaves it at once. Cancelling
    /// the residuals' departure from the model, a few times over, allows long steps all the same.
    fn damped_step(&self, from: &Trial, model: &Model, weight: f64, damping: f64) -> Option<Trial> {
        let count = self.grid.dimension();
        let damped = &model.barrier_curvature + DMatrix::identity(count, count) * damping;
        let cholesky = damped.cholesky()?;
        let lower = cholesky.l();
        // The normal equations would square a condition number that reaches 1e8.
        let whitened = lower.solve_lower_triangular(&model.gradients)?;
        let mut stacked = whitened.insert_rows(count, RESIDUALS, 0.0);
        stacked.rows_mut(count, RESIDUALS).fill_diagonal((from.floored_error() / 2.0).sqrt());
        let (q, r) = stacked.qr().unpack();
        let cause_of = |residuals: DVector<f64>| {
            lower.tr_solve_lower_triangular(
                &(q.rows(0, count) * r.tr_solve_upper_triangular(&residuals)?),
            )
        };
        let predicted =
            |change: &DVector<f64>| &from.leakage.residuals + model.gradients.tr_mul(change);

        let inwards = -cholesky.solve(&model.barrier_slope);
        let straight = &from.coefficients + &inwards - cause_of(predicted(&inwards))?;
        let mut best = self.trial(straight.clone())?;
        for _ in 1..CORRECTIONS_PER_STEP {
            let departure =
                &best.leakage.residuals - predicted(&(&best.coefficients - &from.coefficients));
            let Some(next) = self.trial(&straight - cause_of(departure)?) else { break };
            let gain = best.merit(weight) - next.merit(weight);
            if gain > 0.0 {
                best = next;
            }
            if gain <= 0.2 * (from.merit(weight) - best.merit(weight)).max(0.0) {
                break;
            }
        }
        Some(best)
    }
}
