//! The series of an equation's matrix on one step after the other.

use std::collections::BTreeMap;
use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use dashu_ratio::RBig;
use epicycle_numerics::functions::Steps;
use epicycle_numerics::number::{Cx, Field, Real};
use epicycle_numerics::taylor::series;
use num_complex::Complex64;

use super::sum::Sum;
use super::{Entry, Equation, Generator};

/// The smallest error that is asked of an output, against the round-off of the worst one.
const FINEST: f64 = 1e-25;

/// The matrix G in dY/ds = G·Y on the current step, 0 ≤ s ≤ 1.
pub(crate) struct Expansion<'a, R> {
    equation: &'a Equation,
    pub(crate) steps: Steps<'a, R>,
    /// One entry for each term, which is to be multiplied by 2 to its power.
    pub(crate) generator: Generator<R>,
    pub(crate) powers: Vec<i64>,
    /// The absolute error of each entry, in units of round-off.
    pub(crate) errors: Vec<f64>,
    factors: Vec<Option<Cx<R>>>,
    /// The piece, and the round-off of each output in it.
    roundings: (usize, Vec<f64>),
    lengths: Vec<usize>,
    /// What the series of the outputs may leave out, in units of round-off.
    tolerance: f64,
    phases: Vec<Phase<R>>,
}

/// x = ln E.
struct Phase<R> {
    at_start: Sum<R>,
    /// Its error from that of the rate, in units of round-off.
    error: f64,
    /// The series of its change over the step.
    change: Vec<Cx<R>>,
    /// |dx/d(t/t_f)| on the last step.
    speed: f64,
    ln_2: R,
}

impl<'a, R: Real> Expansion<'a, R> {
    /// The empty step before the first.
    pub(crate) fn new(equation: &'a Equation, zero: &R) -> Self {
        let count = equation.coefficients(zero.bits());
        let exact = |part| zero.ratio(part, RBig::to_f64(part).value());
        let factors = equation
            .terms
            .iter()
            .map(|term| term.factor.as_ref().map(|[re, im]| Cx { re: exact(re), im: exact(im) }));
        let length = |output: usize| {
            equation.functions.terms(output).max(equation.functions.terms(output + 1)).min(count)
        };
        let phase = |_| Phase {
            at_start: Sum::zero(zero),
            error: 0.0,
            change: vec![Cx::new(Complex64::ZERO, zero); count + 1],
            speed: 0.0,
            ln_2: zero.like(2.0).ln(),
        };
        Self {
            equation,
            steps: Steps::new(&equation.functions, count, zero),
            generator: Generator {
                size: equation.size,
                entries: Vec::new(),
                coefficients: Vec::new(),
            },
            powers: Vec::new(),
            errors: Vec::new(),
            factors: factors.collect(),
            roundings: (0, equation.functions.roundings(0)),
            lengths: equation.terms.iter().map(|term| length(term.output)).collect(),
            tolerance: 0.0,
            phases: equation.rates.iter().map(phase).collect(),
        }
    }

    /// Starts the next step, and returns how long it may be. With `is_graded`, small entries keep
    /// their own digits, and not only those of the largest.
    pub(crate) fn advance(&mut self, is_graded: bool) -> f64 {
        let width = self.width();
        for (phase, &rate) in self.phases.iter_mut().zip(&self.equation.rates) {
            let change =
                phase.change.iter().rfold(phase.change[0].clone(), |sum, term| sum.plus(term));
            phase.at_start.add(&change);
            let rounding = self.roundings.1[rate] + self.roundings.1[rate + 1] + self.tolerance;
            phase.error += (width * rounding + self.steps.kink_error().min(1000.0).exp2())
                * self.equation.scale;
        }
        self.steps.advance();
        if self.roundings.0 != self.steps.piece() {
            self.roundings =
                (self.steps.piece(), self.equation.functions.roundings(self.steps.piece()));
        }
        let worst = self.steps.rounding();
        let finest = self
            .roundings
            .1
            .iter()
            .copied()
            .filter(|rounding| *rounding > 0.0)
            .fold(worst, f64::min);
        self.tolerance = match is_graded || !self.phases.is_empty() {
            true => finest.max(FINEST * worst),
            false => worst.max(1.0 / self.equation.scale),
        };
        let speed = self.phases.iter().map(|phase| phase.speed).fold(0.0, f64::max)
            * self.equation.highest_harmonic();
        let bits = self.steps.width().bits();
        self.steps.longest(self.tolerance).min(self.equation.phase_per_step(bits) / speed)
    }

    /// The length of the step.
    pub(crate) fn width(&self) -> f64 {
        self.steps.end() - self.steps.start()
    }

    /// Expands over at most `width`, ending by `limit`. Fails if that is too long for a phase.
    pub(crate) fn expand(&mut self, width: f64, limit: f64) -> bool {
        self.steps.expand(width, limit);
        let (scale, width) = (self.steps.width().scaled(self.equation.scale), self.width());
        let outputs = self.steps.series();
        let scaled = |output: usize, k: usize| {
            Cx { re: outputs.output(output)[k].clone(), im: outputs.output(output + 1)[k].clone() }
                .times_real(&scale)
        };
        for (phase, &rate) in self.phases.iter_mut().zip(&self.equation.rates) {
            for (k, term) in phase.change.iter_mut().enumerate().skip(1) {
                *term = scaled(rate, k - 1).times_i().divided(k);
            }
            phase.speed = phase.change.iter().map(|term| term.to_f64().norm()).sum::<f64>() / width;
        }

        let Generator { entries, coefficients, .. } = &mut self.generator;
        entries.clear();
        coefficients.clear();
        self.powers.clear();
        self.errors.clear();
        let mut waves = BTreeMap::new();
        for ((term, factor), &length) in
            self.equation.terms.iter().zip(&self.factors).zip(&self.lengths)
        {
            let first = coefficients.len();
            let own = (0..length).map(|k| scaled(term.output, k));
            coefficients.extend(
                own.map(|value| {
                    factor.as_ref().map_or(value.clone(), |factor| value.times(factor))
                }),
            );
            let rounding =
                self.roundings.1[term.output] + self.roundings.1[term.output + 1] + self.tolerance;
            let (mut error, mut power) =
                (rounding * width * self.equation.scale * factor.as_ref().map_or(1.0, Cx::size), 0);
            if let Some(phase) = self.phases.get(term.phase).filter(|_| term.harmonic != 0) {
                let slow = coefficients.split_off(first);
                // Exact constants have no error, but their product with the wave is rounded.
                if !phase.is_resolved(term.harmonic, &slow, error.max(slow[0].size() / 2.0)) {
                    return false;
                }
                let (wave, shift) = &*waves
                    .entry((term.phase, term.harmonic))
                    .or_insert_with(|| phase.wave(term.harmonic));
                coefficients.resize(first + wave.len(), wave[0].clone());
                series::multiply(&mut coefficients[first..], &slow, wave);
                let size = |series: &[Cx<R>]| series.iter().map(Cx::size).sum::<f64>();
                let of_phase =
                    f64::from(term.harmonic).abs() * (phase.error + 3.0 * phase.at_start.size);
                (error, power) = (size(wave) * (error + size(&slow) * (4.0 + of_phase)), *shift);
            }
            entries.push(Entry {
                row: term.row,
                column: term.column,
                coefficients: first..coefficients.len(),
            });
            self.powers.push(power);
            self.errors.push(error);
        }
        true
    }
}

impl<R: Real> Phase<R> {
    /// The series of a power of E, and the power of two that was taken out of it.
    fn wave(&self, harmonic: i32) -> (Vec<Cx<R>>, i64) {
        let mut start = self.at_start.total.scaled(harmonic.into());
        let power = (start.re.to_f64() / LN_2).round().clamp(-1e15, 1e15);
        start.re = start.re.minus(&self.ln_2.scaled(power));
        let exponent: Vec<_> =
            self.change.iter().map(|term| term.scaled(harmonic.into())).collect();
        let mut wave = exponent[1..].to_vec();
        series::exp(&mut wave, start.exp(), &exponent);
        (wave, power as i64)
    }

    /// Whether the series of `slow` times a harmonic leaves out less than `allowed` units of
    /// round-off, by Cauchy's estimate on a few circles.
    fn is_resolved(&self, harmonic: i32, slow: &[Cx<R>], allowed: f64) -> bool {
        let (terms, bits) = ((self.change.len() - 1) as f64, self.ln_2.bits() as f64);
        // A coefficient that underflows here has long been outweighed.
        let majorant = |series: &[Cx<R>], radius: f64| {
            let modulus = |term: &Cx<R>| term.to_f64().norm_sqr().sqrt().max(term.size() / SQRT_2);
            series.iter().rfold(0.0, |sum, term| sum * radius + modulus(term))
        };
        [3.3, 2.2, 1.4].into_iter().any(|factor| {
            let radius = factor * (bits / terms).exp2();
            let growth = f64::from(harmonic).abs() * LOG2_E * majorant(&self.change, radius);
            let size = majorant(slow, radius);
            size == 0.0 || growth + (size / allowed).log2() - terms * radius.log2() <= -bits
        })
    }
}
