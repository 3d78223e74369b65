//! Chooses each step and expands its propagator.
//!
//! In the eigenbasis of σy the lab-frame equation reads ȧ = Ab, ḃ = −Ba, with the two factors of λ².

use epicycle_numerics::Error;
use epicycle_numerics::functions::{Functions, Steps};
use epicycle_numerics::number::Cx;

use super::matrix::Matrix;
use super::recurrence::{Term, Working, propagator};
use crate::integrator::{Convergence, StepLimits};
use crate::two_mode::Path;
use crate::two_mode::path::factors;

/// |A| + |B| ≥ 1, so the generator is never smaller than this.
const SMALLEST_GENERATOR: f64 = 0.5;

/// The current step.
pub(super) struct Step<'a, R> {
    functions: &'a Functions,
    steps: Steps<'a, R>,
    duration: f64,
    zero: R,
    limits: StepLimits,
    generator: Vec<[Cx<R>; 2]>,
    convergence: Convergence,
    terms: Vec<Term<R>>,
    /// A bound on |A| and |B| over the step.
    size: f64,
}

impl<'a, R: Working> Step<'a, R> {
    /// The empty step before the first.
    pub(super) fn new(path: &'a Path, duration: f64, zero: R) -> Self {
        let (functions, limits) = (path.functions(), StepLimits::new(zero.bits()));
        Self {
            functions,
            steps: Steps::new(functions, limits.terms, &zero),
            duration,
            limits,

            zero,
            generator: Vec::new(),
            convergence: Convergence::default(),
            terms: Vec::new(),
            size: 1.5 * path.mean_rate(),
        }
    }

    /// Moves on to the next step, which ends at `limit` or before.
    pub(super) fn advance(&mut self, limit: f64) -> Result<(), Error> {
        self.steps.advance();
        let by_angle = |size: f64| 0.9 * self.limits.max_angle / (self.duration * size);
        let mut width = by_angle(self.size)
            .min(self.steps.longest(self.steps.rounding().max(SMALLEST_GENERATOR)));
        loop {
            self.steps.expand(width, limit);
            self.generator.clear();
            self.generator.extend((0..self.limits.terms).map(|k| factors(self.steps.series(), k)));
            let [a, b] = self.generator[0].each_ref().map(|factor| factor.to_f64().norm_sqr());
            let change: f64 = self.generator[1..].iter().map(|[a, _]| a.to_f64().l1_norm()).sum();
            self.size = a.max(b).sqrt() + change;
            if self.angle() <= self.limits.max_angle {
                self.solve();
                return Ok(());
            }
            if !self.size.is_finite() || self.end() <= self.steps.start().next_up() {
                let place = self.functions.place(self.steps.start());
                return Err(Error::new(format!("the loop is too large to integrate at {place}")));
            }
            width = by_angle(self.size).max(0.1 * (self.end() - self.steps.start()));
        }
    }

    pub(super) fn end(&self) -> f64 {
        self.steps.end()
    }

    /// The propagator from the start of the step to `time`.
    pub(super) fn propagator(&self, time: f64) -> Matrix<R> {
        propagator(&self.terms, self.steps.fraction(time).as_ref())
    }

    /// The product of the step and the generator.
    pub(super) fn angle(&self) -> f64 {
        self.duration * (self.steps.end() - self.steps.start()) * self.size
    }

    /// log₂ of the error of a `propagator`, in units of round-off.
    pub(super) fn error(&self, propagator: &Matrix<R>) -> f64 {
        let of_formulas = self.angle() * (self.steps.rounding() / self.size).max(1.0);
        let of_kink = (self.steps.kink_error() + self.duration.log2()).min(self.zero.bits() as f64);
        let from_loop = of_formulas.log2().max(of_kink) + propagator.log2();
        from_loop.max(self.convergence.largest() as f64 + 1.0)
    }

    fn solve(&mut self) {
        let bits = self.zero.bits();
        let scale = self.steps.width().scaled(self.duration);
        let scales = [scale.clone(), scale.scaled(-1.0)];
        let mut exponents = Vec::with_capacity(self.generator.len());
        for pair in &mut self.generator {
            for (factor, scale) in pair.iter_mut().zip(&scales) {
                *factor = factor.times_real(scale);
            }
            let [a, b] = &*pair;
            exponents.push(a.re.exponent().max(a.im.exponent()).max(b.re.exponent()) + 1);
        }
        let needed = exponents.iter().rposition(|&exponent| exponent > -(bits as i64) - 2);
        let needed = needed.map_or(1, |last| last + 1);
        self.convergence.restart(&exponents[..needed], bits);
        R::solve(&self.generator[..needed], &mut self.convergence, &mut self.terms);
    }
}
