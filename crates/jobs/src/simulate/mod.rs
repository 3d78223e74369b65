//! The `simulate` job.

mod chart;
mod columns;
mod kernels;
mod options;
mod remarks;
mod row;
mod sweep;

use std::sync::atomic::{AtomicUsize, Ordering};

use epicycle_runtime::{Exchange, Loop};
use epicycle_symbolic::Orders;
use rayon::prelude::*;
use serde::Serialize;

pub use epicycle_runtime::{Method, Mode};
pub use options::Options;
pub use row::Row;
pub use sweep::{Sweep, Variable};

use crate::loops::LoopOptions;
use crate::{Error, Progress, files};
use kernels::Kernels;
use row::{Request, Study};

/// The flows and what follows from them.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// The result at the latest time, unless this is a sweep.
    #[serde(flatten)]
    pub result: Option<Row>,
    /// What changes from row to row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variable: Option<Variable>,
    /// The rows of a trace or a sweep.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<Row>,
    /// Reasons not to trust a result.
    pub warnings: Vec<String>,
    /// Remarks on the loop and the options.
    pub notes: Vec<String>,
}

impl Report {
    /// The rows of a trace or a sweep, or else the one result.
    pub fn table(&self) -> &[Row] {
        if self.rows.is_empty() { self.result.as_slice() } else { &self.rows }
    }
}

/// Computes the flow at one time, as a trace or as a sweep, and draws it on request.
pub fn run(options: &Options, progress: Progress) -> Result<Report, Error> {
    options.check()?;
    let wanted = options.wanted_times();
    let mut times = wanted.clone();
    times.sort_by(f64::total_cmp);
    let usual = Orders::default();
    let magnus = options.magnus.unwrap_or(usual.magnus());
    let kernels = Kernels::new(
        options,
        Orders::new(magnus, options.order.unwrap_or(usual.order()))?,
        progress,
    )?;
    let request = Request {
        solver: kernels.solver(options),
        orientation: options.path.orientation()?,
        times: &times,
        infidelity: options.infidelity.then_some(magnus),
    };

    let mut warnings = Vec::new();
    let mut rows = match &options.sweep {
        Some(sweep) => swept(options, sweep, request, progress, &mut warnings)?,
        None => rows(
            &options.path,
            Request { solver: request.solver.with_progress(progress), ..request },
        )?,
    };
    warnings.extend(remarks::warnings(options, &rows));
    let notes = remarks::notes(options, &rows);
    let variable =
        options.sweep.as_ref().map(Sweep::variable).or(options.is_trace().then_some(Variable::At));
    let result = rows.last().filter(|_| options.sweep.is_none()).cloned();
    if times != wanted {
        let place = |time: &f64| times.partition_point(|other| other < time);
        rows = wanted.iter().map(|time| rows[place(time)].clone()).collect();
    }
    match (variable, &options.plot) {
        (None, _) => rows.clear(),
        (Some(variable), Some(file)) => {
            files::write_all(&[(file.clone(), chart::svg(variable, &rows))])?
        }
        (Some(_), None) => {}
    }
    Ok(Report { result, variable, rows, warnings, notes })
}

fn rows(path: &LoopOptions, request: Request) -> Result<Vec<Row>, Error> {
    let source = path.read()?;
    Study::new(&exchange(path, &source)?, source.gamma(), path, request)?
        .rows(source.gamma() * source.duration())
}

fn exchange(path: &LoopOptions, source: &impl Loop) -> Result<Exchange, Error> {
    Exchange::new(source).map_err(|error| match &path.file {
        Some(file) => Error::new(format!("{}: {error}", file.display())),
        None => error.into(),
    })
}

/// One row for each value, on all cores. A value that fails is left out with a warning.
fn swept(
    options: &Options,
    sweep: &Sweep,
    request: Request,
    progress: Progress,
    warnings: &mut Vec<String>,
) -> Result<Vec<Row>, Error> {
    let (values, done) = (sweep.values(), AtomicUsize::new(0));
    let each = |rows_at: &(dyn Fn(f64) -> Result<Vec<Row>, Error> + Sync)| -> Vec<_> {
        let counted = |&value: &f64| {
            let (rows, done) = (rows_at(value), done.fetch_add(1, Ordering::Relaxed) + 1);
            if done % values.len().div_ceil(200) == 0 {
                progress(&format!("{done} of {} flows", values.len()));
            }
            rows
        };
        values.par_iter().map(counted).collect()
    };
    let outcomes = if sweep.variable() == Variable::Duration {
        let path = sweep.applied(&options.path, values[0])?;
        let source = path.read()?;
        let exchange = exchange(&path, &source)?;
        let study = Study::new(&exchange, source.gamma(), &path, request)?;
        each(&|duration| study.rows(duration))
    } else {
        each(&|value| rows(&sweep.applied(&options.path, value)?, request))
    };

    if let [Err(first), ..] = &outcomes[..]
        && outcomes.iter().all(Result::is_err)
    {
        return Err(first.clone());
    }
    let mut rows = Vec::with_capacity(values.len());
    for (value, outcome) in values.iter().zip(outcomes) {
        match outcome {
            Ok(found) => rows.extend(found),
            Err(error) => {
                warnings.push(format!("{} = {value:?} is left out: {error}", sweep.variable()))
            }
        }
    }
    Ok(rows)
}

#[test]
fn rows_follow_the_order_of_the_times() {
    let times = vec![0.7, 0.0, 1.0, 0.7, 0.2];
    let path = LoopOptions { duration: Some(10.0), ..LoopOptions::default() };
    let options = Options { path, times: Some(times.clone()), ..Options::default() };
    let rows = run(&options, &|_| {}).unwrap().rows;
    assert_eq!(rows.iter().map(|row| row.at).collect::<Vec<_>>(), times);
}
