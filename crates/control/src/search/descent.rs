//! Damped Gauss–Newton steps on ln ε̄ of the worst case plus a weighted barrier, as the weight falls.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::barrier::Barrier;
use super::grid::Grid;
use super::leakage::Leakage;
use super::worst::{GOOD_ENOUGH, Squares, smooth_logarithm};

/// The barrier's weights in turn. The last is about the fraction by which ε̄ stays above its minimum.
pub(super) const WEIGHTS: [f64; 7] = [10.0, 3.0, 1.0, 0.3, 0.1, 0.03, 0.01];
const STEPS_PER_WEIGHT: usize = 60;
const CORRECTIONS_PER_STEP: usize = 4;
const DAMPING_LIMIT: f64 = 1e12;

/// A problem on one grid.
pub(super) struct Search<'a> {
    pub(super) grid: Grid,
    /// Of each case, in both orientations.
    pub(super) leakages: Vec<[Leakage; 2]>,
    pub(super) barrier: Barrier<'a>,
    /// Small unknowns that are allowed.
    pub(super) inner: DVector<f64>,
    pub(super) progress: &'a (dyn Fn(&str) + Sync),
}

/// Allowed unknowns, and what they give.
pub(super) struct Trial {
    pub(super) unknowns: DVector<f64>,
    fields: Vec<Vec<f64>>,
    barrier: f64,
    /// Of each case.
    pub(super) residuals: Vec<DVector<f64>>,
}

/// The worst ε̄ that some unknowns promise.
pub(super) type Proposal = (f64, DVector<f64>);

impl Trial {
    /// The worst ε̄, as far as f64 can tell.
    pub(super) fn error(&self) -> f64 {
        self.residuals.iter().map(DVector::norm_squared).fold(0.0, f64::max)
    }

    fn merit(&self, weight: f64) -> f64 {
        smooth_logarithm(&self.residuals, power(weight)) + weight * self.barrier
    }
}

/// The worst case is singled out as the barrier fades.
fn power(weight: f64) -> f64 {
    (1.0 / weight).max(1.0)
}

/// The merit around a trial: linear in the residuals, and quadratic in the barrier.
struct Model {
    squares: Squares,
    /// Takes more residuals than there are unknowns to as many.
    projection: Option<DMatrix<f64>>,
    /// A column for each residual.
    gradients: DMatrix<f64>,
    barrier_slope: DVector<f64>,
    barrier_curvature: DMatrix<f64>,
}

impl Model {
    fn residuals(&self, trial: &Trial) -> DVector<f64> {
        let all = self.squares.residuals(&trial.residuals);
        self.projection.as_ref().map(|projection| projection.tr_mul(&all)).unwrap_or(all)
    }
}

impl Search<'_> {
    /// `None` if the unknowns are not allowed.
    pub(super) fn trial(&self, unknowns: DVector<f64>) -> Option<Trial> {
        let fields = self.grid.fields(&unknowns);
        let barrier =
            Some(self.barrier.value(&self.grid, &unknowns, &fields)).filter(|b| b.is_finite())?;
        let residuals = self.residuals(&fields);
        let is_finite = residuals.iter().all(|case| case.norm_squared().is_finite());
        is_finite.then_some(Trial { unknowns, fields, barrier, residuals })
    }

    pub(super) fn residuals(&self, fields: &[Vec<f64>]) -> Vec<DVector<f64>> {
        let of_case = |both: &[Leakage; 2]| {
            both.each_ref().map(|one| one.residuals(&self.grid, fields)).concat().into()
        };
        self.leakages.par_iter().map(of_case).collect()
    }

    /// The derivatives of the residuals of one case, with a column for each.
    pub(super) fn gradients(&self, trial: &Trial, case: usize) -> DMatrix<f64> {
        let [there, back] =
            self.leakages[case].each_ref().map(|one| one.gradients(&self.grid, &trial.fields));
        DMatrix::from_vec(
            there.nrows(),
            2 * there.ncols(),
            [there.as_slice(), back.as_slice()].concat(),
        )
    }

    /// The minimum for each weight in turn, starting as near to `start` as is allowed.
    pub(super) fn descend(&self, start: &DVector<f64>, weights: &[f64]) -> Vec<Proposal> {
        let shrunk = |shrink: i32| self.trial(self.inner.lerp(start, 0.8f64.powi(shrink)));
        let Some(mut trial) = (0..200).find_map(shrunk) else { return Vec::new() };
        let mut damping = 100.0;
        let mut minimise = |&weight: &f64| {
            let mut small_gains = 0;
            for _ in 0..STEPS_PER_WEIGHT {
                if trial.error() < GOOD_ENOUGH || small_gains == 2 {
                    break;
                }
                (self.progress)(&format!("optimising: ε̄ = {:.2e}", trial.error()));
                let Some(next) = self.step(&trial, weight, &mut damping) else { break };
                let gain = trial.merit(weight) - next.merit(weight);
                small_gains = if gain < 3e-3 * weight.sqrt() { small_gains + 1 } else { 0 };
                trial = next;
            }
            (trial.error(), trial.unknowns.clone())
        };
        let mut minima: Vec<_> = weights.iter().map(&mut minimise).collect();
        minima.dedup();
        minima
    }

    fn model(&self, at: &Trial, weight: f64) -> Model {
        let (slope, curvature) = self.barrier.derivatives(&self.grid, &at.unknowns, &at.fields);
        let squares = Squares::near(&at.residuals, power(weight));
        let of_cases: Vec<_> =
            squares.cases().into_par_iter().map(|case| self.gradients(at, case)).collect();
        let (mut gradients, mut projection) = (squares.gradients(&at.residuals, &of_cases), None);
        if gradients.ncols() > gradients.nrows() {
            let (q, r) = gradients.transpose().qr().unpack();
            (gradients, projection) = (r.transpose(), Some(q));
        }
        Model {
            squares,
            projection,
            gradients,
            barrier_slope: slope * weight,
            barrier_curvature: curvature * weight,
        }
    }

    /// A better trial, with as much damping as that takes.
    fn step(&self, from: &Trial, weight: f64, damping: &mut f64) -> Option<Trial> {
        let model = self.model(from, weight);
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
        let (count, residuals) = model.gradients.shape();
        let damped = &model.barrier_curvature + DMatrix::identity(count, count) * damping;
        let cholesky = damped.cholesky()?;
        let lower = cholesky.l();
        // The normal equations would square a condition number that reaches 1e8.
        let whitened = lower.solve_lower_triangular(&model.gradients)?;
        let mut stacked = whitened.insert_rows(count, residuals, 0.0);
        stacked.rows_mut(count, residuals).fill_diagonal(0.5f64.sqrt());
        let (q, r) = stacked.qr().unpack();
        let cause_of = |residuals: DVector<f64>| {
            lower.tr_solve_lower_triangular(
                &(q.rows(0, count) * r.tr_solve_upper_triangular(&residuals)?),
            )
        };
        let at_start = model.residuals(from);
        let predicted = |change: &DVector<f64>| &at_start + model.gradients.tr_mul(change);

        let inwards = -cholesky.solve(&model.barrier_slope);
        let straight = &from.unknowns + &inwards - cause_of(predicted(&inwards))?;
        let mut best = self.trial(straight.clone())?;
        for _ in 1..CORRECTIONS_PER_STEP {
            let departure = model.residuals(&best) - predicted(&(&best.unknowns - &from.unknowns));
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
