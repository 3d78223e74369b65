//! The `exact` method: a Taylor integrator that raises its precision until round-off is harmless.

mod matrix;
mod recurrence;
mod state;
mod step;

use std::f64::consts::LOG2_E;

use epicycle_numerics::Error;
use epicycle_numerics::number::{Cx, with_simd};
use epicycle_numerics::quadrature::Rule;
use num_complex::Complex64;

use super::{Estimate, Progress, Scaled};
use crate::integrator::{
    Abreast, End, Product, StepLimits, at_precision, precision, with_enough_bits,
};
use crate::two_mode::Path;
use crate::two_mode::path::{PARTS, factors};
use matrix::Matrix;
use recurrence::Working;
use state::{Frame, State};
use step::Step;

/// The integrations of one path at given times.
pub(super) struct Exact<'a> {
    pub(super) path: &'a Path,
    /// Rising, and after 0.
    pub(super) times: &'a [f64],
    /// θ at t = 0 and at the times.
    pub(super) angles: &'a [Complex64],
    pub(super) duration: f64,
    pub(super) tolerance: f64,
    pub(super) work_limit: f64,
}

impl Exact<'_> {
    /// The flows, and the bits that they took. If the tolerance is out of reach within the limit on
    /// work, these are the best flows found, or an error if even the first try is.
    pub(super) fn run(&self, progress: Progress) -> Result<(Vec<Estimate>, usize), Error> {
        let bits = self.first_precision();
        if let Some(flow) = (bits == 53).then(|| self.abreast()).flatten() {
            return Ok((vec![flow], bits));
        }
        if self.work(bits) > self.work_limit {
            return Err(Error::new(format!(
                "integrating this loop for Γt_f = {:?}, with the {bits} bits that it needs, would \
                 pass the limit on work of a few minutes",
                self.duration
            )));
        }
        let is_affordable = |bits| self.work(bits) <= self.work_limit;
        with_enough_bits(bits, self.tolerance, is_affordable, |bits| {
            let flows = at_precision!(bits, |zero| self.integrate(zero, progress))?;
            Ok((Estimate::worst(&flows), flows))
        })
    }

    /// Whether the first try takes less than this much work.
    pub(super) fn is_cheaper_than(&self, work: f64) -> bool {
        self.work(53) < work && self.work(self.first_precision()) < work
    }

    fn first_precision(&self) -> usize {
        match self.precision_for(self.widest_excursion()) {
            53 => 53,
            _ => self.precision_for(self.excursion()),
        }
    }

    /// An error made at the far end of an excursion grows by e^(2·excursion) against the flow.
    fn precision_for(&self, excursion: f64) -> usize {
        let amplification = 2.0 * excursion * self.duration * LOG2_E;
        let bits = amplification - self.tolerance.log2() + (2.0 + self.duration).log2() + 4.0;
        // Beyond double-double a second try is dear, and the longer steps lose more.
        precision(if bits <= 104.0 { bits } else { 1.1 * bits + 20.0 })
    }

    /// An excursion goes out and back, so it is no wider than all the gain, or all the loss.
    fn widest_excursion(&self) -> f64 {
        let (phase, mut both) = (self.path.phase(), 0.0);
        with_simd(
            #[inline(always)]
            || {
                for (width, rates) in self.path.mesh().panels(phase.integrand()) {
                    let mut moduli = *rates;
                    for rate in &mut moduli {
                        rate.im = rate.im.abs();
                    }
                    both += width * Rule::get().total(&moduli).im;
                }
            },
        );
        ((both - phase.total().im.abs()) / 2.0).max(0.0)
    }

    /// How far Im Λ/T leaves the range between its first and last value.
    fn excursion(&self) -> f64 {
        let (phase, nodes) = (self.path.phase(), self.path.mesh().nodes());
        let (gains, ends) = (phase.at_nodes(), phase.at(self.times));
        let (mut low, mut high, mut passed, mut excursion) = (0f64, 0f64, 0, 0f64);
        for (time, end) in self.times.iter().zip(ends) {
            while nodes.get(passed).is_some_and(|node| node < time) {
                (low, high) = (low.min(gains[passed].im), high.max(gains[passed].im));
                passed += 1;
            }
            excursion = excursion.max(high - end.im.max(0.0)).max(end.im.min(0.0) - low);
        }
        excursion
    }

    fn work(&self, bits: usize) -> f64 {
        let StepLimits { terms, max_angle } = StepLimits::new(bits.min(1 << 24));
        let end = self.times.last().copied().unwrap_or(0.0);
        let steps = 1.3 * end * self.duration * self.path.mean_rate() / max_angle
            + 4.0 * self.path.functions().edges().len() as f64;
        let products = self.path.functions().cost(terms, bits) as f64;
        let digits = bits as f64 / 53.0;
        let (step, reading) = match bits {
            53 => (1000.0 + products, 600.0),
            104 => (15e3 + 10.0 * products, 5e3),
            _ => {
                let product = 100.0 + 2.0 * digits * digits;
                let recurrence = bits as f64 * terms as f64 * (10.0 + digits * digits / 4.0);
                (recurrence + products * product, 8.0 * bits as f64 * product)
            }
        };
        steps * step + self.times.len() as f64 * reading
    }

    /// The adiabatic frame at t = 0, and then at each of the times.
    fn frames<R: Working>(&self, zero: R) -> impl FnMut(usize) -> Frame<R> {
        let functions = self.path.functions();
        let mut expander = functions.expander(1, &zero);
        move |index| {
            let time = index.checked_sub(1).map_or(0.0, |later| self.times[later]);
            expander.expand(&zero.like(time), &zero, 1, functions.piece_at(time));
            self.frame(index, time, factors(&expander, 0))
        }
    }

    /// One of them, from A and B at its `time`.
    fn frame<R: Working>(&self, index: usize, time: f64, factors: [Cx<R>; 2]) -> Frame<R> {
        let functions = self.path.functions();
        let rounding = functions.bounds(functions.piece_at(time)).rounding;
        Frame::new(self.angles[index], factors, rounding.max(1.0).log2())
    }

    /// The one flow, if steps in SIMD lanes show that it meets the tolerance.
    fn abreast(&self) -> Option<Estimate> {
        let &[time] = self.times else { return None };
        let mut factors_at = self.path.factors_at();
        let [first, last] = [(0, 0.0), (1, time)].map(|(index, time)| {
            self.frame(index, time, factors_at(time).map(|factor| Cx::new(factor, &0.0)))
        });
        let (Matrix(columns), Matrix(rows)) = (first.columns(), last.rows());
        let right = End { entries: columns.as_flattened(), error: 2.0 * first.error.exp2() };
        let left = End { entries: rows.as_flattened(), error: 2.0 * last.error.exp2() };
        let abreast = Abreast {
            functions: self.path.functions(),
            size: 2,
            parts: &PARTS,
            scale: self.duration,
        };
        let Product { values, errors, exponent, .. } =
            abreast.product(time, (Some(left), right), usize::MAX, &|_| ())?;
        let relative = values
            .iter()
            .zip(errors)
            .map(|(value, error)| (error * error / value.norm_sqr()).min(f64::MAX));
        let error = (relative.fold(0.0, f64::max).sqrt() / 2.0 + 4.0) * f64::EPSILON;
        let flow = Scaled::binary([[values[0], values[1]], [values[2], values[3]]], exponent);
        Some(Estimate::new(flow, error))
            .filter(|flow| flow.error <= self.tolerance && flow.is_finite())
    }

    fn integrate<R: Working>(&self, zero: R, progress: Progress) -> Result<Vec<Estimate>, Error> {
        let bits = zero.bits();
        let last = self.times.last().copied().unwrap_or(0.0);
        let (mut step, mut frame) =
            (Step::new(self.path, self.duration, zero.clone()), self.frames(zero));
        step.advance(last)?;
        let mut state = State::new(&frame(0));
        let mut flows: Vec<Estimate> = Vec::with_capacity(self.times.len());
        let (mut angle, mut steps) = (0.0, 0u64);
        loop {
            let whole = step.propagator(step.end());
            let error = step.error(&whole);
            angle += step.angle();
            while let Some(&time) = self.times.get(flows.len()).filter(|&&time| time <= step.end())
            {
                let there = state.after(&step.propagator(time), error);
                let (flow, error) = there.read(&frame(flows.len() + 1));
                // Errors of phase may repeat from step to step, so they add up in full.
                let drift = angle * (-(bits as f64)).exp2();
                flows.push(Estimate::new(flow, error + drift + 4.0 * f64::EPSILON));
            }
            if step.end() >= last {
                return Ok(flows);
            }
            state = state.after(&whole, error);
            steps += 1;
            if bits > 104 || steps % 4096 == 0 {
                progress(&format!(
                    "integrating with {bits} bits: {:.0}%",
                    100.0 * step.end() / last
                ));
            }
            step.advance(last)?;
        }
    }
}
