//! The `eval` job: the derived series, as numbers.

mod flow;
mod options;
mod remarks;
mod report;
mod subject;
mod truth;

use epicycle_kernel::Expansion;
use epicycle_symbolic::Orders;

pub use options::Options;
pub use report::{Heading, Lab, Report, Trace};
pub(crate) use subject::{Kind, expansion};

use crate::derive::Form;
use crate::loops::require_within;
use crate::table::rows;
use crate::{Error, Progress};
use flow::Flow;
use remarks::Errors;
use subject::Subject;
use truth::Truth;

/// Beyond these, deriving other orders just to advise them would take too long.
const TRIAL_ORDER_LIMIT: usize = 8;
const TRIAL_INPUT_LIMIT: usize = 40;

/// An expansion that is ready to be evaluated on its loop, its functions or its system.
#[derive(Debug)]
pub struct Evaluation {
    subject: Subject,
    kind: Kind,
    orders: Orders,
    verify: bool,
    series: Expansion,
}

impl Evaluation {
    /// Reads the input, and finds or derives the expansion. `times` are only checked.
    pub fn new(options: &Options, times: &[f64], progress: Progress) -> Result<Self, Error> {
        let (orders, subject) =
            (Orders::new(options.magnus, options.order)?, Subject::read(options)?);
        require_within(times)?;
        let kind = if options.form == Form::Effective { Kind::Effective } else { Kind::Magnus };
        Ok(Self {
            series: subject.expansion(kind, orders, progress)?,
            subject,
            kind,
            orders,
            verify: options.verify,
        })
    }

    /// The series at `time`, with its measured errors.
    pub fn report(&self, time: f64, progress: Progress) -> Result<Report, Error> {
        let feeder = self.subject.feeder(&self.series)?;
        let (mut omega, validity) = (feeder.terms(time)?, feeder.validity(time)?);
        let effective =
            if self.kind == Kind::Effective { std::mem::take(&mut omega) } else { Vec::new() };
        let flow = Flow::of(
            &self.subject,
            (self.kind, self.orders),
            &feeder,
            validity.gain,
            time,
            progress,
        )?;

        let truth = Truth::new(&self.subject, &omega, flow.as_ref(), time, self.verify, progress);
        let measured = truth.errors(omega.first(), flow.as_ref());
        let better = measured
            .is_too_large()
            .then(|| self.better_orders(&truth, &measured, validity.gain, time, progress));
        let mut warnings =
            remarks::on_errors(&measured, better.flatten(), truth.obstacle.as_deref(), self.verify);
        warnings.extend(remarks::on_premises(&self.subject, &validity));

        let outputs = feeder.trace(&[time])?.concat();
        let unwound = flow.as_ref().and_then(|flow| flow.unwound.as_ref());
        Ok(Report {
            heading: self.heading(),
            at: time,
            omega: omega.iter().map(rows).collect(),
            errors: omega
                .iter()
                .enumerate()
                .map(|(index, term)| truth.error_of_term(index, term))
                .collect(),
            effective: effective.first().map(rows),
            kick: effective.get(1).map(rows),
            f: self.labels().map(|labels| labels.into_iter().zip(outputs).collect()),
            flow: flow
                .as_ref()
                .map(|flow| rows(unwound.map_or(&flow.matrix, |unwound| &unwound.flow))),
            flow_form: flow.as_ref().map(|flow| flow.form),
            lab: unwound.map(|unwound| Lab {
                phases: unwound.phases.clone(),
                eigenvalues: unwound.eigenvalues.clone(),
                lab_flow: rows(&unwound.lab_flow),
                log_scale: unwound.log_scale,
            }),
            error_estimate: measured.flow,
            warnings,
        })
    }

    /// The flags of nearby orders that have been tried and do far better, with their errors.
    fn better_orders(
        &self,
        truth: &Truth,
        own: &Errors,
        gain: f64,
        time: f64,
        progress: Progress,
    ) -> Option<(String, Errors)> {
        let (magnus, order, is_effective) =
            (self.orders.magnus(), self.orders.order(), self.kind == Kind::Effective);
        if magnus.max(order) > TRIAL_ORDER_LIMIT
            || self.series.kernel().inputs().len() > TRIAL_INPUT_LIMIT
        {
            return None;
        }
        let trials = [(magnus, order + 2), (magnus + 2, order), (magnus + 2, order + 2)];
        let tried =
            trials[..if is_effective { 1 } else { 3 }].iter().filter_map(|&(magnus, order)| {
                let orders = Orders::new(magnus, order).ok()?;
                let expansion = self.subject.expansion(self.kind, orders, progress).ok()?;
                let feeder = self.subject.feeder(&expansion).ok()?;
                let flow =
                    Flow::of(&self.subject, (self.kind, orders), &feeder, gain, time, progress)
                        .ok()?;
                let errors = truth.errors(
                    feeder.terms(time).ok()?.first().filter(|_| !is_effective),
                    flow.as_ref(),
                );
                Some((
                    if is_effective {
                        format!("--order {order}")
                    } else {
                        format!("--magnus {magnus} --order {order}")
                    },
                    errors,
                ))
            });
        tried.into_iter().find(|(_, errors)| errors.beat(own))
    }

    /// The series at all `times`, unchecked.
    pub fn trace(&self, times: &[f64]) -> Result<Trace, Error> {
        let feeder = self.subject.feeder(&self.series)?;
        let outputs = feeder.trace(times)?;
        let validity = feeder.validity(times.iter().copied().fold(0.0, f64::max))?;
        let entries = self.series.entries().iter();
        Ok(Trace {
            heading: self.heading(),
            dimension: self.series.dimension(),
            entries: entries.map(|e| (e.term, e.row, e.column, e.output, e.factor)).collect(),
            labels: self.labels(),
            outputs,
            warnings: remarks::on_premises(&self.subject, &validity),
        })
    }

    fn heading(&self) -> Heading {
        let is_effective = self.kind == Kind::Effective;
        Heading {
            form: if is_effective { Form::Effective } else { Form::Magnus },
            magnus: (!is_effective).then_some(self.orders.magnus()),
            order: self.orders.order(),
            duration: self.subject.duration(),
            kernel: if self.series.kernel().is_compiled() { "compiled" } else { "tape" },
        }
    }

    fn labels(&self) -> Option<Vec<String>> {
        let names = self.series.kernel().outputs().iter().map(ToString::to_string);
        (self.subject.problem.is_paper() && self.kind == Kind::Magnus).then(|| names.collect())
    }
}
