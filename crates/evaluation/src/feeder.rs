//! Feeds the kernel of an expansion.

use std::sync::Arc;

use epicycle_kernel::Expansion;
use epicycle_numerics::number::with_simd;
use epicycle_numerics::{Error, require_within};
use nalgebra::DMatrix;
use num_complex::Complex64;
use rayon::prelude::*;

use super::effective::{exponential, slow_flow};
use super::in_time::InTime;
use super::secular::{self, Secular};
use super::source::{Source, Timed};
use super::stretch::Stretch;
use super::supply::Supply;
use super::trace::Tracer;
use super::{Drive, Validity};

/// With fewer times, waking other threads costs more than it saves.
const PARALLEL_TIMES: usize = 4096;

/// An expansion together with the source that it is evaluated on. Times are fractions t/t_f.
#[derive(Debug, Clone)]
pub struct Feeder<'a> {
    expansion: &'a Expansion,
    supply: Supply<'a>,
    secular: Secular,
}

impl<'a> Feeder<'a> {
    /// Integrates the secular terms, for a source that is run in the time `duration`.
    pub fn new(
        expansion: &'a Expansion,
        source: &'a dyn Source,
        duration: f64,
    ) -> Result<Self, Error> {
        Self::supplied(expansion, Supply::by_phase(expansion, Timed { source, duration })?)
    }

    /// The same for a series in time.
    pub fn in_time(expansion: &'a Expansion, drive: Arc<dyn Drive>) -> Result<Self, Error> {
        Self::supplied(expansion, Supply::InTime(InTime::new(expansion, drive)?))
    }

    fn supplied(expansion: &'a Expansion, supply: Supply<'a>) -> Result<Self, Error> {
        Ok(Self { expansion, secular: secular::integrals(expansion, &supply)?, supply })
    }

    /// e^K(t)·Ψ·e^−K(0), if the expansion is an effective form.
    pub fn effective_flow(&self, time: f64) -> Result<DMatrix<Complex64>, Error> {
        let (Supply::InTime(supply), 2) = (&self.supply, self.expansion.terms()) else {
            return Err(Error::new("the expansion is no effective form"));
        };
        let size = self.expansion.dimension();
        let generator = |times: &[f64]| {
            let (outputs, mut entries) =
                (self.trace(times)?, vec![vec![Complex64::ZERO; times.len()]; size * size]);
            for entry in self.expansion.entries().iter().filter(|entry| entry.term == 1) {
                let sums =
                    entries[entry.row * size + entry.column].iter_mut().zip(&outputs[entry.output]);
                sums.for_each(|(sum, value)| *sum += value * entry.factor * supply.duration());
            }
            Ok(entries)
        };
        let [first, last] = [self.terms(0.0)?.remove(1), self.terms(time)?.remove(1)];
        Ok(exponential(&last)
            * slow_flow(&supply.mesh, time, size, generator)?
            * exponential(&-first))
    }

    /// The matrices at one time: Ω₁…Ω_K, the Dyson terms, or A_eff and K.
    pub fn terms(&self, time: f64) -> Result<Vec<DMatrix<Complex64>>, Error> {
        let outputs: Vec<Complex64> = self.trace(&[time])?.concat();
        let terms = self.expansion.matrices(&outputs, self.supply.phase(time));
        if !terms.iter().flatten().all(|entry| entry.is_finite()) {
            return Err(self.too_large("a term", time));
        }
        let size = self.expansion.dimension();
        Ok(terms.iter().map(|rows| DMatrix::from_row_slice(size, size, rows)).collect())
    }

    /// Each output of the kernel over `times`, as `[output][time]`.
    ///
    /// Sorted times are fastest. Long traces use all cores, with the same result.
    pub fn trace(&self, times: &[f64]) -> Result<Vec<Vec<Complex64>>, Error> {
        let is_sorted = are_sorted(times);
        match times {
            [first, .., last] if is_sorted && *first >= 0.0 && *last <= 1.0 => {}
            _ => require_within(times)?,
        }
        let names = self.expansion.kernel().outputs();
        let mut rows: Vec<_> = names.iter().map(|_| vec![Complex64::ZERO; times.len()]).collect();
        let tracer = Tracer {
            kernel: self.expansion.kernel(),
            supply: &self.supply,
            integrals: &self.secular.integrals,
        };
        let outputs = rows.iter_mut().map(Vec::as_mut_slice).collect();
        let has_panels = is_sorted && matches!(self.supply, Supply::ByPhase { .. });
        let edges = if has_panels { &self.secular.edges[..] } else { &[] };
        let mut tasks = Stretch { times, outputs, panel: None }.into_tasks(edges);
        let run = |task: &mut Vec<Stretch>| {
            tracer.run(task);
            for stretch in task {
                let rows = names.iter().zip(&stretch.outputs);
                for (name, values) in rows.filter(|(_, values)| !are_finite(values)) {
                    if let Some(point) = values.iter().position(|value| !value.is_finite()) {
                        let what = format!("the value of `{name}`");
                        return Err(self.too_large(&what, stretch.times[point]));
                    }
                }
            }
            Ok(())
        };
        let outcomes: Vec<_> = match times.len() < PARALLEL_TIMES {
            true => tasks.iter_mut().map(run).collect(),
            false => tasks.par_iter_mut().map(run).collect(),
        };
        outcomes.into_iter().collect::<Result<(), _>>().map(|()| rows)
    }

    /// How well the premises of the series hold from the start up to `time`.
    pub fn validity(&self, time: f64) -> Result<Validity, Error> {
        require_within(&[time])?;
        Ok(self.supply.validity(time, self.expansion.order()))
    }

    fn too_large(&self, what: &str, time: f64) -> Error {
        let gain = self.supply.gain(time);
        let cause = if gain > 10.0 {
            format!("it holds powers of a gain of e^{gain:.4e}")
        } else {
            "the functions change far too fast for a series in 1/t_f".to_owned()
        };
        Error::new(format!("{what} at t/tf = {time} is too large for f64: {cause}"))
    }
}

/// Without an early exit, which would keep the loop from using SIMD. No NaN is in order.
fn are_sorted(times: &[f64]) -> bool {
    let (later, mut is_sorted) = (times.get(1..).unwrap_or_default(), true);
    with_simd(
        #[inline(always)]
        || is_sorted = times.iter().zip(later).fold(true, |all, (a, b)| all & (a <= b)),
    );
    is_sorted
}

/// In the same way.
fn are_finite(values: &[Complex64]) -> bool {
    let mut bits = 0;
    with_simd(
        #[inline(always)]
        || {
            let parts: &[f64] = bytemuck::cast_slice(values);
            bits = parts.iter().fold(0, |bits, part| bits.max(part.abs().to_bits()));
        },
    );
    f64::from_bits(bits).is_finite()
}
