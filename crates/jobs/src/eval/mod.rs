//! The `eval` job: the derived series, as numbers.

mod options;
mod remarks;
mod subject;
mod truth;

use std::collections::BTreeMap;

use epicycle_runtime::{Complex64, Validity};
use epicycle_symbolic::Orders;
use nalgebra::DMatrix;
use serde::Serialize;

use crate::loops::require_within;
use crate::table::{Rows, rows};
use crate::{Error, Progress};

pub use options::Options;
use remarks::Errors;
use subject::Subject;
pub(crate) use subject::{Form, expansion};
use truth::Truth;

/// Past this logarithm of the gain, exp ΣΩ_k holds large terms that cancel only at higher orders.
const GAIN_LIMIT: f64 = 1.0;
/// Beyond these, deriving other orders just to advise them would take too long.
const TRIAL_ORDER_LIMIT: usize = 8;
const TRIAL_INPUT_LIMIT: usize = 40;

/// What was evaluated.
#[derive(Debug, Clone, Serialize)]
pub struct Heading {
    /// K.
    pub magnus: usize,
    /// N.
    pub order: usize,
    /// Γt_f, or a file's t_f.
    pub duration: f64,
    /// `compiled` or `tape`.
    pub kernel: &'static str,
}

/// The series at one time.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// What was evaluated.
    #[serde(flatten)]
    pub heading: Heading,
    /// t/t_f.
    pub at: f64,
    /// Ω₁…Ω_K.
    pub omega: Vec<Rows>,
    /// The error of each against its nested integrals, relative to its largest entry, if known.
    pub errors: Vec<Option<f64>>,
    /// For the paper's problem, the f's by their labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub f: Option<BTreeMap<String, Complex64>>,
    /// For a file with `[values]`, the flow that the series give.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Rows>,
    /// `magnus` if the flow is exp ΣΩ_k, or `dyson` if it is the Dyson form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_form: Option<&'static str>,
    /// With a flow: its error against the exact one, relative to its largest entry, if known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_estimate: Option<Option<f64>>,
    /// Reasons to doubt the series here.
    pub warnings: Vec<String>,
}

/// The series at many times. The outputs are left out of its serial form, to travel as arrays.
#[derive(Debug, Clone, Serialize)]
pub struct Trace {
    /// What was evaluated.
    #[serde(flatten)]
    pub heading: Heading,
    /// The number of rows of each Ω_k.
    pub dimension: usize,
    /// Where the outputs stand in the Ω_k: k, row, column, output and factor.
    pub entries: Vec<(usize, usize, usize, usize, f64)>,
    /// For the paper's problem, the f that each output is.
    pub labels: Option<Vec<String>>,
    /// Each output of the kernel over the times.
    #[serde(skip)]
    pub outputs: Vec<Vec<Complex64>>,
    /// Reasons to doubt the series.
    pub warnings: Vec<String>,
}

/// An expansion that is ready to be evaluated on its loop or functions.
#[derive(Debug)]
pub struct Evaluation {
    subject: Subject,
    orders: Orders,
    verify: bool,
    magnus: epicycle_kernel::Expansion,
}

impl Evaluation {
    /// Checks the options and `times`, and then finds or derives the kernel.
    pub fn new(options: &Options, times: &[f64], progress: Progress) -> Result<Self, Error> {
        let orders = Orders::new(options.magnus, options.order)?;
        let subject = Subject::read(options)?;
        require_within(times)?;
        Ok(Self {
            magnus: subject.expansion(Form::Magnus, orders, progress)?,
            subject,
            orders,
            verify: options.verify,
        })
    }

    /// The series at `time`, with its measured errors.
    pub fn report(&self, time: f64, progress: Progress) -> Result<Report, Error> {
        let evaluator = self.subject.evaluator(&self.magnus)?;
        let (omega, validity) = (evaluator.terms(time)?, evaluator.validity(time)?);
        let flow = self
            .subject
            .has_values()
            .then(|| self.flow(self.orders, &omega, &validity, time, progress))
            .transpose()?;

        let matrix = flow.as_ref().map(|flow| &flow.matrix);
        let truth = Truth::new(&self.subject, &omega, matrix, time, self.verify, progress);
        let errors: Vec<_> = omega
            .iter()
            .enumerate()
            .map(|(index, term)| truth.error_of_term(index, term))
            .collect();
        let measured = Errors {
            first_term: errors[0],
            flow: flow.as_ref().map(|flow| truth.error_of_flow(&flow.matrix)),
        };
        let better = measured
            .is_too_large()
            .then(|| self.better_orders(&truth, &measured, &validity, time, progress))
            .flatten();
        let mut warnings =
            remarks::on_errors(&measured, better, truth.obstacle.as_deref(), self.verify);
        warnings.extend(remarks::on_premises(&self.subject, &validity));

        let outputs = evaluator.trace(&[time])?.concat();
        Ok(Report {
            heading: self.heading(),
            at: time,
            omega: omega.iter().map(rows).collect(),
            errors,
            f: self.labels().map(|labels| labels.into_iter().zip(outputs).collect()),
            flow: flow.as_ref().map(|flow| rows(&flow.matrix)),
            flow_form: flow.map(|flow| flow.form),
            error_estimate: measured.flow,
            warnings,
        })
    }

    /// Nearby orders that have been tried and do far better, with their errors.
    fn better_orders(
        &self,
        truth: &Truth,
        own: &Errors,
        validity: &Validity,
        time: f64,
        progress: Progress,
    ) -> Option<(Orders, Errors)> {
        let (magnus, order) = (self.orders.magnus(), self.orders.order());
        if magnus.max(order) > TRIAL_ORDER_LIMIT
            || self.magnus.kernel().inputs().len() > TRIAL_INPUT_LIMIT
        {
            return None;
        }
        let tried = [(magnus, order + 2), (magnus + 2, order), (magnus + 2, order + 2)]
            .into_iter()
            .filter_map(|(magnus, order)| {
                let orders = Orders::new(magnus, order).ok()?;
                let expansion = self.subject.expansion(Form::Magnus, orders, progress).ok()?;
                let omega = self.subject.evaluator(&expansion).ok()?.terms(time).ok()?;
                let flow = own
                    .flow
                    .map(|_| self.flow(orders, &omega, validity, time, progress))
                    .transpose()
                    .ok()?;
                Some((
                    orders,
                    Errors {
                        first_term: truth.error_of_term(0, &omega[0]),
                        flow: flow.map(|flow| truth.error_of_flow(&flow.matrix)),
                    },
                ))
            });
        tried.into_iter().find(|(_, errors)| errors.beat(own))
    }

    /// The series at all `times`, unchecked.
    pub fn trace(&self, times: &[f64]) -> Result<Trace, Error> {
        let evaluator = self.subject.evaluator(&self.magnus)?;
        let outputs = evaluator.trace(times)?;
        let validity = evaluator.validity(times.iter().copied().fold(0.0, f64::max))?;
        let entries = self.magnus.entries().iter();
        Ok(Trace {
            heading: self.heading(),
            dimension: self.magnus.dimension(),
            entries: entries.map(|e| (e.term, e.row, e.column, e.output, e.factor)).collect(),
            labels: self.labels(),
            outputs,
            warnings: remarks::on_premises(&self.subject, &validity),
        })
    }

    fn heading(&self) -> Heading {
        Heading {
            magnus: self.orders.magnus(),
            order: self.orders.order(),
            duration: self.subject.duration(),
            kernel: if self.magnus.kernel().is_compiled() { "compiled" } else { "tape" },
        }
    }

    fn labels(&self) -> Option<Vec<String>> {
        let names = self.magnus.kernel().outputs().iter().map(ToString::to_string);
        self.subject.problem.is_paper().then(|| names.collect())
    }

    /// The flow that the Magnus terms `omega` of these orders give.
    fn flow(
        &self,
        orders: Orders,
        omega: &[DMatrix<Complex64>],
        validity: &Validity,
        time: f64,
        progress: Progress,
    ) -> Result<Flow, Error> {
        let size = self.magnus.dimension();
        let flow = if validity.gain <= GAIN_LIMIT {
            let sum: DMatrix<Complex64> = omega.iter().sum();
            // The exponential would square its way up from a huge norm only to lose every digit.
            let matrix =
                if sum.norm() < 1e12 { sum.exp() } else { sum.map(|_| f64::INFINITY.into()) };
            Flow { matrix, form: "magnus" }
        } else {
            let dyson = self.subject.expansion(Form::Dyson, orders, progress)?;
            let terms = self.subject.evaluator(&dyson)?.terms(time)?;
            Flow {
                matrix: terms.iter().fold(DMatrix::identity(size, size), |sum, term| sum + term),
                form: "dyson",
            }
        };
        if !flow.matrix.iter().all(|entry| entry.is_finite()) {
            return Err(Error::new(
                "the flow is too large for f64: the slow functions are far from slow",
            ));
        }
        Ok(flow)
    }
}

struct Flow {
    matrix: DMatrix<Complex64>,
    form: &'static str,
}
