//! One integration from t = 0 through a list of times, and the work that it takes.

use epicycle_numerics::Error;
use epicycle_numerics::matrix::Matrix;

use super::columns::Columns;
use super::propagator::Propagator;
use super::{Equation, Reading, Start, Working};
use crate::solver::Progress;

/// Progress is reported after about this much work.
const REPORT_WORK: f64 = 2e7;

/// Work is in units of very roughly a nanosecond.
pub(crate) struct Run<'a> {
    pub(crate) equation: &'a Equation,
    /// Rising, and at least one.
    pub(crate) times: &'a [f64],
    pub(crate) columns: usize,
    /// Those of the equation.
    pub(crate) angles: [f64; 2],
    pub(crate) work_limit: f64,
    pub(crate) progress: Progress<'a>,
}

impl Run<'_> {
    /// A prediction.
    pub(crate) fn work(&self, bits: usize) -> f64 {
        let [step, reading] = self.costs(bits);
        self.equation.steps(bits, self.angles, self.last()) * step
            + self.times.len() as f64 * reading
    }

    pub(crate) fn too_long(&self, bits: usize) -> Error {
        let [norm, rate] = self.angles;
        Error::new(format!(
            "integrating this system, which turns by about {:.0e} radians, with {bits} bits would pass the limit on work of a few minutes",
            norm.max(rate)
        ))
    }

    /// Gives `visit` the index of each time, and the columns there.
    pub(crate) fn integrate<R: Working>(
        &self,
        start: Start<R>,
        mut visit: impl FnMut(usize, Reading<R>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let zero = start.values[(0, 0)].re.like(0.0);
        let (bits, last) = (zero.bits(), self.last());
        let (mut columns, mut step) =
            (Columns::new(self.equation, start), Propagator::new(self.equation, &zero));
        let mut times = self.times.iter().copied().enumerate().peekable();
        while let Some((index, _)) = times.next_if(|&(_, time)| time == 0.0) {
            visit(
                index,
                columns.read(&Matrix::identity(self.equation.size, &zero), &step.shift, 0.0),
            )?;
        }
        let [cost, reading] = self.costs(bits);
        let (mut work, mut reported) = (0.0, 0.0);
        while times.peek().is_some() {
            let whole = step.advance(last)?;
            let steps = &step.expansion.steps;
            columns.rebalance(&step.balance);
            while let Some((index, time)) = times.next_if(|&(_, time)| time <= steps.end()) {
                visit(
                    index,
                    match steps.fraction(time) {
                        Some(fraction) => columns.read(
                            &step.at(Some(&fraction)),
                            &step.shift.times_real(&fraction),
                            step.error,
                        ),
                        None => columns.read(&whole, &step.shift, step.error),
                    },
                )?;
                work += reading;
            }
            columns.advance(&whole, &step.shift, step.error);
            work += cost;
            if work > reported + REPORT_WORK {
                (self.progress)(&format!(
                    "integrating with {bits} bits: {:.0}%",
                    100.0 * steps.end() / last
                ));
                reported = work;
                // The prediction rests on samples, so the true pace has the last word.
                let projected = if work > self.work_limit / 50.0 {
                    work * last / steps.end() / 30.0
                } else {
                    0.0
                };
                if projected.max(work / 2.0) > self.work_limit {
                    return Err(self.too_long(bits));
                }
            }
        }
        Ok(())
    }

    fn last(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The work of a step, and of reading the columns at one time.
    fn costs(&self, bits: usize) -> [f64; 2] {
        let (size, digits) = (self.equation.size as f64, bits as f64 / 53.0);
        // A complex product in the recurrence, and one outside it.
        let (inner, outer) = match bits {
            53 => (0.3, 1.5),
            104 => (5.0, 30.0),
            _ => (4.0 + digits * digits, 600.0 + 10.0 * digits * digits),
        };
        let (coefficients, terms) = (self.equation.coefficients(bits), 0.55 * bits as f64);
        let recurrence = self.equation.length(bits) * terms * size.max(4.0) * inner;
        let formulas = self.equation.functions.cost(coefficients, bits) as f64 * outer / 4.0;
        let waves = if !self.equation.rates.is_empty() {
            self.equation.length(bits) * coefficients as f64 * outer / 2.0
        } else {
            0.0
        };
        let product = size * size * (self.columns as f64 * (outer + 10.0) + terms * outer / 2.0);
        [1500.0 + recurrence + formulas + waves + product, 3000.0 + 10.0 * product]
    }
}
