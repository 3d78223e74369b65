//! The values of a kernel's inputs, for either kind of series.

use epicycle_kernel::{Column, Expansion, Input};
use epicycle_numerics::Error;
use epicycle_numerics::number::with_simd;
use epicycle_numerics::number::{Cx, LANES, Lanes, Scalar};
use epicycle_numerics::quadrature::Mesh;
use num_complex::Complex64;

use crate::in_time::InTime;
use crate::source::{Derivatives, Timed};
use crate::validity::{self, LOWEST_ORDER, Validity};

#[derive(Debug, Clone)]
pub(crate) enum Supply<'a> {
    ByPhase {
        source: Timed<'a>,
        /// How many derivatives of each slow function are needed.
        counts: Vec<usize>,
        at_start: Derivatives,
    },
    InTime(InTime),
}

impl<'a> Supply<'a> {
    pub(crate) fn by_phase(expansion: &Expansion, source: Timed<'a>) -> Result<Self, Error> {
        source
            .source
            .require_functions(&Vec::from_iter(expansion.slow().iter().map(AsRef::as_ref)))?;
        let mut inner = expansion.integrands().iter().flat_map(|level| level.inputs());
        if expansion.kernel().inputs().iter().any(|input| matches!(input, Input::Symbol(_)))
            || inner.any(|input| !matches!(input, Input::Slow { .. } | Input::Integral(_)))
        {
            return Err(Error::new("the expansion reads an input that no derivation gives"));
        }
        let counts =
            Vec::from_iter((0..expansion.slow().len()).map(|slow| expansion.derivatives(slow)));
        Ok(Self::ByPhase { source, at_start: source.derivatives(&counts, &[0.0]), counts })
    }

    /// The values of each of these distinct inputs, with one for all times if it is taken at t = 0. An
    /// integral has none.
    pub(crate) fn values(&self, inputs: &[Input], times: &[f64]) -> Vec<Vec<Complex64>> {
        let (source, counts, at_start) = match self {
            Self::ByPhase { source, counts, at_start } => (source, counts, at_start),
            Self::InTime(supply) => return supply.values(inputs, times),
        };
        let mut needed = vec![0; counts.len()];
        for input in inputs {
            if let Input::Slow { function, derivative } = *input {
                needed[function] = needed[function].max(derivative + 1);
            }
        }
        let mut derivatives = source.derivatives(&needed, times);
        let has_phase =
            inputs.iter().any(|input| matches!(input, Input::Phase | Input::InversePhase));
        let [mut phases, mut inverses] =
            if has_phase { all_exponentials(&source.phases(times)) } else { Default::default() };
        let values = |input: &Input| match *input {
            Input::Phase => std::mem::take(&mut phases),
            Input::InversePhase => std::mem::take(&mut inverses),
            Input::Slow { function, derivative } => {
                std::mem::take(&mut derivatives[function][derivative])
            }
            Input::Start { function, derivative } => at_start[function][derivative].clone(),
            Input::Integral(_) | Input::Symbol(_) => Vec::new(),
        };
        inputs.iter().map(values).collect()
    }

    /// What a kernel reads for [`Input::Start`], which no series in time has.
    pub(crate) fn start(&self, function: usize, derivative: usize) -> Column<'_> {
        match self {
            Self::ByPhase { at_start, .. } => column(&at_start[function][derivative]),
            Self::InTime(_) => Column::Each(&[]),
        }
    }

    /// Panels that resolve every slow input.
    pub(crate) fn mesh(&self) -> &Mesh {
        match self {
            Self::ByPhase { source, .. } => source.mesh(),
            Self::InTime(supply) => &supply.mesh,
        }
    }

    /// The derivative of the variable of integration by t/t_f, at the nodes.
    pub(crate) fn speeds(&self, mesh: &Mesh) -> Vec<Complex64> {
        match self {
            Self::ByPhase { source, .. } => source.speeds(mesh),
            Self::InTime(supply) => vec![supply.duration().into(); mesh.nodes().len()],
        }
    }

    /// E, which an expansion may leave out of its outputs. One in time leaves nothing out.
    pub(crate) fn phase(&self, time: f64) -> Complex64 {
        match self {
            Self::ByPhase { source, .. } => source.phases(&[time])[0].exp(),
            Self::InTime(_) => Complex64::ONE,
        }
    }

    /// x, the logarithm of E, if the series is by its one phase.
    pub(crate) fn exponents(&self, times: &[f64]) -> Option<Vec<Complex64>> {
        match self {
            Self::ByPhase { source, .. } => Some(source.phases(times)),
            Self::InTime(_) => None,
        }
    }

    /// The logarithm of the gain in the phases.
    pub(crate) fn gain(&self, time: f64) -> f64 {
        match self {
            Self::ByPhase { source, .. } => source.phases(&[time])[0].re.abs(),
            Self::InTime(supply) => supply.validity(time, 0).gain,
        }
    }

    pub(crate) fn validity(&self, time: f64, order: usize) -> Validity {
        match self {
            Self::ByPhase { source, counts, .. } => {
                validity::up_to(time, *source, counts.len(), order.max(LOWEST_ORDER))
            }
            Self::InTime(supply) => supply.validity(time, order.max(LOWEST_ORDER)),
        }
    }
}

/// What a kernel reads of the [values](Supply::values) of an input.
pub(crate) fn column(values: &[Complex64]) -> Column<'_> {
    if let [same] = values { Column::Same(*same) } else { Column::Each(values) }
}

/// eˣ and e⁻ˣ.
#[inline(always)]
pub(crate) fn exponentials(x: &Cx<Lanes>) -> [Cx<Lanes>; 2] {
    let (size, (im, re)) = (x.re.exp(), x.im.sin_cos());
    [Cx { re, im }.times_real(&size), Cx { re, im }.conj().times_real(&size.map(f64::recip))]
}

/// The same for each x.
fn all_exponentials(exponents: &[Complex64]) -> [Vec<Complex64>; 2] {
    let mut columns = [(); 2].map(|()| Vec::with_capacity(exponents.len() + LANES));
    with_simd(
        #[inline(always)]
        || {
            for run in exponents.chunks(LANES) {
                let x = Cx::from_fn(|lane| run[lane.min(run.len() - 1)]);
                for (value, column) in exponentials(&x).iter().zip(&mut columns) {
                    value.append_to(column, run.len());
                }
            }
        },
    );
    columns
}
