//! Chooses each step and expands its propagator.
//!
//! In the eigenbasis of σy the lab-frame equation reads ȧ = Ab, ḃ = −Ba, with the two factors of λ².

use epicycle_numerics::Error;
use epicycle_numerics::number::{Cx, Field};
use epicycle_numerics::taylor::{Expander, Functions};

use super::matrix::Matrix;
use super::recurrence::{Term, Working, propagator};
use crate::integrator::{Convergence, StepLimits};
use crate::two_mode::Path;
use crate::two_mode::path::factors;

/// log₂ of how many units of round-off the loop's series may miss its value at the end of a step.
const ALLOWED_MISMATCH: f64 = 8.0;

/// The current step, from `start` to `end`.
pub(super) struct Step<'a, R> {
    functions: &'a Functions,
    /// Times that no step passes, up to 1.
    stops: Vec<f64>,
    duration: f64,
    zero: R,
    limits: StepLimits,
    series: Expander<'a, R>,
    value: Expander<'a, R>,
    generator: Vec<[Cx<R>; 2]>,
    convergence: Convergence,
    terms: Vec<Term<R>>,
    next_width: f64,
    /// A mismatch that shorter steps did not cure: the formulas' own round-off.
    noise: f64,
    start: f64,
    pub(super) end: f64,
    /// A bound on |A| and |B| over the step.
    pub(super) size: f64,
    /// log₂ of their relative error, in units of round-off.
    pub(super) mismatch: f64,
}

impl<'a, R: Working> Step<'a, R> {
    /// The empty step before the first.
    pub(super) fn new(path: &'a Path, duration: f64, zero: R) -> Self {
        let (functions, mean_rate) = (path.functions(), path.mean_rate());
        let limits = StepLimits::new(zero.bits());
        // Where the path needed short panels there is detail that a series from afar may not show.
        let short = path.mesh().edges().windows(2).filter(|pair| pair[1] - pair[0] < 0.1);
        let mut stops: Vec<f64> = short.flatten().chain(functions.edges()).copied().collect();
        stops.sort_by(f64::total_cmp);
        Self {
            functions,
            stops,
            duration,
            limits,
            series: functions.expander(limits.terms, &zero),
            value: functions.expander(1, &zero),
            zero,
            generator: Vec::new(),
            convergence: Convergence::default(),
            terms: Vec::new(),
            next_width: (0.5 * limits.max_angle / (duration * mean_rate)).min(0.125),
            noise: ALLOWED_MISMATCH,
            start: 0.0,
            end: 0.0,
            size: mean_rate,
            mismatch: 0.0,
        }
    }

    /// Moves on to the next step, which ends at `limit` or before.
    pub(super) fn advance(&mut self, limit: f64) -> Result<(), Error> {
        self.start = self.end;
        let limit = limit.min(self.stops[self.stops.partition_point(|&stop| stop <= self.start)]);
        let mut mismatch_before = f64::INFINITY;
        loop {
            self.end = limit.min(self.start + self.next_width);
            let width = self.end - self.start;
            if width == 0.0 {
                let place = self.functions.place(self.start);
                return Err(Error::new(format!("the loop is singular or not finite at {place}")));
            }
            let room = self.expand_loop();
            if room < 1.0 || room.is_nan() {
                self.next_width = self.next_width.min(width) * (0.85 * room).max(0.1);
                continue;
            }
            // A series can look finished too early, as that of t⁴⁰ does at 0.
            self.mismatch = self.measure_mismatch();
            if self.mismatch.is_nan() || self.mismatch > self.noise {
                if self.mismatch.is_nan() || self.mismatch < mismatch_before - 3.0 {
                    mismatch_before = self.mismatch;
                    self.next_width = self.next_width.min(width) / 2.0;
                    continue;
                }
                self.noise = self.mismatch + 2.0;
            }
            if self.end < limit {
                self.next_width = (width * (0.85 * room).min(2.0)).min(0.25);
            }
            self.solve();
            return Ok(());
        }
    }

    /// The propagator from the start of the step to `time`.
    pub(super) fn propagator(&self, time: f64) -> Matrix<R> {
        let fraction = (time < self.end).then(|| self.since_start(time).over(&self.width()));
        propagator(&self.terms, fraction.as_ref())
    }

    /// The product of the step and the generator.
    pub(super) fn angle(&self) -> f64 {
        self.duration * (self.end - self.start) * self.size
    }

    /// log₂ of the error of a `propagator`, in units of round-off.
    pub(super) fn error(&self, propagator: &Matrix<R>) -> f64 {
        let from_loop = self.mismatch + self.angle().log2() + propagator.log2();
        from_loop.max(self.convergence.largest() as f64 + 1.0)
    }

    /// A and B at a time within the step.
    pub(super) fn factors(&mut self, time: f64) -> [Cx<R>; 2] {
        self.value.expand(&self.zero.like(time), &self.zero, 1, self.functions.flipped(self.start));
        factors(&self.value, 0)
    }

    fn width(&self) -> R {
        self.since_start(self.end)
    }

    fn since_start(&self, time: f64) -> R {
        self.zero.like(time).minus(&self.zero.like(self.start))
    }

    /// Expands A and B over the step, and returns the factor by which it could be longer.
    fn expand_loop(&mut self) -> f64 {
        let StepLimits { terms, max_angle } = self.limits;
        let flipped = self.functions.flipped(self.start);
        self.series.expand(&self.zero.like(self.start), &self.width(), terms, flipped);
        self.generator.clear();
        self.generator.extend((0..terms).map(|k| factors(&self.series, k)));

        let [a, b] = self.generator[0].each_ref().map(|factor| factor.to_f64().norm_sqr());
        let change: f64 = self.generator[1..].iter().map(|[a, _]| a.to_f64().l1_norm()).sum();
        self.size = a.max(b).sqrt() + change;
        let tail = self.generator[terms - 2..].iter().map(|[a, _]| a.norm_sqr());
        let tail = tail.fold(self.zero.clone(), |sum, term| sum.plus(&term)).log2() / 2.0;
        let spare_bits = self.size.log2() - self.zero.bits() as f64 - tail;
        if spare_bits.is_nan() {
            return f64::NAN;
        }
        (spare_bits / (terms - 2) as f64).exp2().min(max_angle / self.angle())
    }

    fn measure_mismatch(&mut self) -> f64 {
        let [value, _] = self.factors(self.end);
        let missed = self.generator.iter().fold(value, |rest, [a, _]| rest.minus(a));
        let relative = missed.norm_sqr().log2() / 2.0 - self.size.log2();
        if relative.is_nan() { relative } else { (relative + self.zero.bits() as f64).max(0.0) }
    }

    fn solve(&mut self) {
        let bits = self.zero.bits();
        let scale = self.width().scaled(self.duration);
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
