//! The `eval` job: the derived series, as numbers.

mod remarks;
mod subject;

use std::collections::BTreeMap;
use std::path::PathBuf;

use epicycle_runtime::{Complex64, Evaluator, Validity};
use epicycle_symbolic::Orders;
use nalgebra::DMatrix;
use serde::Serialize;

use crate::loops::LoopOptions;
use crate::{Error, Progress};
use subject::{Form, Subject};

/// Past this logarithm of the gain, exp ΣΩ_k holds large terms that cancel only at higher orders.
const GAIN_LIMIT: f64 = 1.0;

/// What to evaluate.
#[derive(Debug, Clone)]
pub struct Options {
    /// A derivation file, in place of the paper's problem.
    pub file: Option<PathBuf>,
    /// K.
    pub magnus: usize,
    /// N.
    pub order: usize,
    /// The loop. Of it, a file with `[values]` takes only the duration.
    pub path: LoopOptions,
}

impl Default for Options {
    fn default() -> Self {
        let crate::derive::Options { file, magnus, order, .. } = Default::default();
        Self { file, magnus, order, path: LoopOptions::default() }
    }
}

/// A matrix as a list of rows.
pub type Rows = Vec<Vec<Complex64>>;

/// The series at one time.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// K.
    pub magnus: usize,
    /// N.
    pub order: usize,
    /// Γt_f, or a file's t_f.
    pub duration: f64,
    /// t/t_f.
    pub at: f64,
    /// `compiled` or `tape`.
    pub kernel: &'static str,
    /// Ω₁…Ω_K.
    pub omega: Vec<Rows>,
    /// For the paper's problem, the f's by their labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub f: Option<BTreeMap<String, Complex64>>,
    /// For a file with `[values]`, the flow that the series give.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Rows>,
    /// `magnus` if the flow is exp ΣΩ_k, or `dyson` if it is the Dyson form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_form: Option<&'static str>,
    /// Reasons to doubt the series here.
    pub warnings: Vec<String>,
}

/// The series at many times.
#[derive(Debug, Clone)]
pub struct Trace {
    /// The expansion, which says where each output stands in the Ω_k.
    pub expansion: epicycle_kernel::Expansion,
    /// Whether the outputs are the paper's f's.
    pub is_paper: bool,
    /// Γt_f, or a file's t_f.
    pub duration: f64,
    /// Each output of the kernel over the times.
    pub outputs: Vec<Vec<Complex64>>,
    /// Reasons to doubt the series.
    pub warnings: Vec<String>,
}

/// An expansion that is ready to be evaluated on its loop or functions.
#[derive(Debug)]
pub struct Evaluation {
    subject: Subject,
    orders: Orders,
    magnus: epicycle_kernel::Expansion,
}

impl Evaluation {
    /// Checks the options and `times`, and then finds or derives the kernel.
    pub fn new(options: &Options, times: &[f64], progress: Progress) -> Result<Self, Error> {
        let orders = Orders::new(options.magnus, options.order)?;
        let subject = Subject::read(options)?;
        // A first-order expansion refuses a bad time before a long derivation would.
        subject
            .evaluator(&subject.expansion(Form::Magnus, Orders::new(1, 0)?, progress)?)?
            .trace(times)?;
        Ok(Self { magnus: subject.expansion(Form::Magnus, orders, progress)?, subject, orders })
    }

    /// The series at `time`.
    pub fn report(&self, time: f64, progress: Progress) -> Result<Report, Error> {
        let evaluator = self.subject.evaluator(&self.magnus)?;
        let (omega, validity) = (evaluator.terms(time)?, evaluator.validity(time)?);
        let mut warnings = remarks::on_premises(&self.subject, &validity);
        let flow = self
            .subject
            .has_values()
            .then(|| self.flow(&omega, &validity, time, &mut warnings, progress));
        let (flow, flow_form) = flow.transpose()?.unzip();
        Ok(Report {
            magnus: self.orders.magnus(),
            order: self.orders.order(),
            duration: self.subject.duration(),
            at: time,
            kernel: if self.magnus.kernel().is_compiled() { "compiled" } else { "tape" },
            omega: omega.iter().map(rows).collect(),
            f: self
                .subject
                .problem
                .is_paper()
                .then(|| self.components(&evaluator, time))
                .transpose()?,
            flow,
            flow_form,
            warnings,
        })
    }

    /// The series at all `times`.
    pub fn trace(&self, times: &[f64]) -> Result<Trace, Error> {
        let evaluator = self.subject.evaluator(&self.magnus)?;
        let outputs = evaluator.trace(times)?;
        let validity = evaluator.validity(times.iter().copied().fold(0.0, f64::max))?;
        Ok(Trace {
            expansion: self.magnus.clone(),
            is_paper: self.subject.problem.is_paper(),
            duration: self.subject.duration(),
            outputs,
            warnings: remarks::on_premises(&self.subject, &validity),
        })
    }

    fn components(
        &self,
        evaluator: &Evaluator,
        time: f64,
    ) -> Result<BTreeMap<String, Complex64>, Error> {
        let labels = self.magnus.kernel().outputs().iter().map(ToString::to_string);
        Ok(labels.zip(evaluator.trace(&[time])?.concat()).collect())
    }

    fn flow(
        &self,
        omega: &[DMatrix<Complex64>],
        validity: &Validity,
        time: f64,
        warnings: &mut Vec<String>,
        progress: Progress,
    ) -> Result<(Rows, &'static str), Error> {
        let size = self.magnus.dimension();
        let (flow, form, terms) = if validity.gain <= GAIN_LIMIT {
            let sum: DMatrix<Complex64> = omega.iter().sum();
            // The exponential would square its way up from a huge norm only to lose every digit.
            let flow =
                if sum.norm() < 1e12 { sum.exp() } else { sum.map(|_| f64::INFINITY.into()) };
            (flow, "magnus", omega.to_vec())
        } else {
            let dyson = self.subject.expansion(Form::Dyson, self.orders, progress)?;
            let terms = self.subject.evaluator(&dyson)?.terms(time)?;
            (
                terms.iter().fold(DMatrix::identity(size, size), |sum, term| sum + term),
                "dyson",
                terms,
            )
        };
        if !flow.iter().all(|entry| entry.is_finite()) {
            return Err(Error::new(
                "the flow is too large for f64: the slow functions are far from slow",
            ));
        }
        warnings.extend(remarks::on_last_term(
            &terms,
            if form == "dyson" { flow.camax() } else { 1.0 },
        ));
        Ok((rows(&flow), form))
    }
}

fn rows(matrix: &DMatrix<Complex64>) -> Rows {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}
