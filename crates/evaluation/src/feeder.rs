//! Feeds the kernel of an expansion.

use epicycle_kernel::{Column, Expansion, Input};
use epicycle_numerics::number::{Cx, Field, LANES, Lanes, Scalar};
use epicycle_numerics::quadrature::Integral;
use epicycle_numerics::{Error, require_within};
use nalgebra::DMatrix;
use num_complex::Complex64;
use rayon::prelude::*;

use super::source::{Derivatives, Source, Timed};
use super::{Validity, secular, validity};

/// The points of one batch, whose columns stay in the cache between the stages.
const BLOCK: usize = 512;
/// With fewer blocks, waking other threads costs more than it saves.
const PARALLEL_BLOCKS: usize = 8;

/// An expansion together with the source that it is evaluated on. Times are fractions t/t_f.
#[derive(Debug, Clone)]
pub struct Feeder<'a> {
    expansion: &'a Expansion,
    source: Timed<'a>,
    /// How many derivatives of each slow function are needed.
    counts: Vec<usize>,
    at_start: Derivatives,
    integrals: Vec<Integral>,
}

impl<'a> Feeder<'a> {
    /// Integrates the secular terms, for a source that is run in the time `duration`.
    pub fn new(
        expansion: &'a Expansion,
        source: &'a dyn Source,
        duration: f64,
    ) -> Result<Self, Error> {
        source.require_functions(&Vec::from_iter(expansion.slow().iter().map(AsRef::as_ref)))?;
        let source = Timed { source, duration };
        let mut inner = expansion.integrands().iter().flat_map(|level| level.inputs());
        if expansion.kernel().inputs().iter().any(|input| matches!(input, Input::Symbol(_)))
            || inner.any(|input| !matches!(input, Input::Slow { .. } | Input::Integral(_)))
        {
            return Err(Error::new("the expansion reads an input that no derivation gives"));
        }
        let counts: Vec<usize> =
            (0..expansion.slow().len()).map(|slow| expansion.derivatives(slow)).collect();
        let integrals = secular::integrals(expansion, source, &counts)?;
        Ok(Self {
            expansion,
            source,
            at_start: source.derivatives(&counts, &[0.0]),
            counts,
            integrals,
        })
    }

    /// The matrices at one time: Ω₁…Ω_K, or the Dyson terms.
    pub fn terms(&self, time: f64) -> Result<Vec<DMatrix<Complex64>>, Error> {
        let outputs: Vec<Complex64> = self.trace(&[time])?.concat();
        let terms = self.expansion.matrices(&outputs, self.source.phases(&[time])[0].exp());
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
        require_within(times)?;
        let names = self.expansion.kernel().outputs();
        let mut rows: Vec<_> = names.iter().map(|_| vec![Complex64::ZERO; times.len()]).collect();
        let mut blocks: Vec<(&[f64], Vec<&mut [Complex64]>)> =
            times.chunks(BLOCK).map(|times| (times, Vec::new())).collect();
        for row in &mut rows {
            blocks
                .iter_mut()
                .zip(row.chunks_mut(BLOCK))
                .for_each(|(block, part)| block.1.push(part));
        }
        let fill =
            |(times, outputs): &mut (&[f64], Vec<&mut [Complex64]>)| self.fill(times, outputs);
        let outcomes: Vec<_> = if blocks.len() < PARALLEL_BLOCKS {
            blocks.iter_mut().map(fill).collect()
        } else {
            blocks.par_iter_mut().map(fill).collect()
        };
        outcomes.into_iter().collect::<Result<(), _>>().map(|()| rows)
    }

    /// How well the premises of the series hold from the start up to `time`.
    pub fn validity(&self, time: f64) -> Result<Validity, Error> {
        require_within(&[time])?;
        Ok(validity::up_to(time, self.source, self.counts.len(), self.expansion.order()))
    }

    fn fill(&self, times: &[f64], outputs: &mut [&mut [Complex64]]) -> Result<(), Error> {
        let kernel = self.expansion.kernel();
        let derivatives = self.source.derivatives(&self.counts, times);
        let [phases, inverses] = exponentials(&self.source.phases(times));
        let integrals: Vec<Vec<Complex64>> =
            self.integrals.iter().map(|integral| integral.at(times)).collect();
        let column = |input: &Input| match *input {
            Input::Phase => Column::Each(&phases),
            Input::InversePhase => Column::Each(&inverses),
            Input::Slow { function, derivative } => {
                Column::Each(&derivatives[function][derivative])
            }
            Input::Start { function, derivative } => {
                Column::Same(self.at_start[function][derivative][0])
            }
            Input::Integral(number) => Column::Each(&integrals[number]),
            Input::Symbol(_) => unreachable!("the evaluator has checked the inputs of the kernel"),
        };
        kernel.evaluate_batch(&Vec::from_iter(kernel.inputs().iter().map(column)), outputs);
        for (name, values) in kernel.outputs().iter().zip(outputs) {
            if let Some(point) = values.iter().position(|value| !value.is_finite()) {
                return Err(self.too_large(&format!("the value of `{name}`"), times[point]));
            }
        }
        Ok(())
    }

    fn too_large(&self, what: &str, time: f64) -> Error {
        let gain = self.source.phases(&[time])[0].re.abs();
        let cause = if gain > 10.0 {
            format!("it holds powers of a gain of e^{gain:.4e}")
        } else {
            "the functions change far too fast for a series in 1/t_f".to_owned()
        };
        Error::new(format!("{what} at t/tf = {time} is too large for f64: {cause}"))
    }
}

/// eˣ and e⁻ˣ for each x.
fn exponentials(exponents: &[Complex64]) -> [Vec<Complex64>; 2] {
    let mut columns = [(); 2].map(|()| Vec::with_capacity(exponents.len() + LANES));
    fearless_simd::dispatch!(fearless_simd::Level::new(), _ => {
        for run in exponents.chunks(LANES) {
            let (mut size, mut angle) = (Lanes::ZERO, Lanes::ZERO);
            for (lane, x) in run.iter().enumerate() {
                (size.0[lane], angle.0[lane]) = (x.re.exp(), x.im);
            }
            let (sin, cos) = angle.sin_cos();
            Cx { re: cos, im: sin }.times_real(&size).append_to(&mut columns[0], run.len());
            let conjugate = Cx { re: cos, im: sin.scaled(-1.0) };
            conjugate.times_real(&size.map(f64::recip)).append_to(&mut columns[1], run.len());
        }
    });
    columns
}
