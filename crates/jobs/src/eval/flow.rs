//! The flow that a series gives.

use epicycle_evaluation::Feeder;
use epicycle_runtime::{Complex64, Unwound};
use epicycle_symbolic::Orders;
use nalgebra::DMatrix;

use super::subject::{Kind, Subject};
use crate::{Error, Progress};

/// Past this logarithm of the gain, exp ΣΩ_k holds large terms that cancel only at higher orders.
const GAIN_LIMIT: f64 = 1.0;

pub(super) struct Flow {
    /// In the interaction picture.
    pub(super) matrix: DMatrix<Complex64>,
    pub(super) form: &'static str,
    /// For a system.
    pub(super) unwound: Option<Unwound>,
}

impl Flow {
    /// From the `feeder` of a series of this kind and these orders. A loop's Magnus series has none.
    pub(super) fn of(
        subject: &Subject,
        (kind, orders): (Kind, Orders),
        feeder: &Feeder,
        gain: f64,
        time: f64,
        progress: Progress,
    ) -> Result<Option<Self>, Error> {
        let size = subject.problem.generator().dimension();
        let (matrix, form) = match kind {
            Kind::Effective => (feeder.effective_flow(time)?, "effective"),
            _ if !subject.has_values() => return Ok(None),
            _ if gain <= GAIN_LIMIT => {
                let sum: DMatrix<Complex64> = feeder.terms(time)?.iter().sum();
                // The exponential would square its way up from a huge norm only to lose every digit.
                (
                    if sum.norm() < 1e12 { sum.exp() } else { sum.map(|_| f64::INFINITY.into()) },
                    "magnus",
                )
            }
            _ => {
                let dyson = subject.expansion(Kind::Dyson, orders, progress)?;
                let terms = subject.feeder(&dyson)?.terms(time)?;
                (terms.iter().fold(DMatrix::identity(size, size), |sum, term| sum + term), "dyson")
            }
        };
        if !matrix.iter().all(|entry| entry.is_finite()) {
            return Err(Error::new(
                "the flow is too large for f64: the slow functions are far from slow",
            ));
        }
        let unwound = subject.frame().map(|frame| frame.unwind(&matrix, time)).transpose()?;
        Ok(Some(Self { matrix, form, unwound }))
    }
}
