//! The `simulate` job.

mod chart;
mod columns;
mod kernels;
mod remarks;
mod row;
mod sweep;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use epicycle_runtime::{Exchange, Loop, Solver};
use epicycle_symbolic::Orders;
use rayon::prelude::*;
use serde::Serialize;

pub use epicycle_runtime::{Method, Mode};
pub use row::Row;
pub use sweep::{Sweep, Variable};

use crate::loops::LoopOptions;
use crate::{Error, Progress, files};
use kernels::Kernels;
use row::{Request, Study};

/// The most rows of a trace or a sweep.
const ROW_LIMIT: usize = 200_000;

/// What to simulate.
#[derive(Debug, Clone)]
pub struct Options {
    /// The loop.
    pub path: LoopOptions,
    /// t/t_f, or where a trace ends.
    pub at: f64,
    /// How to compute the flow.
    pub method: Method,
    /// The n of Φ⁽ⁿ⁾ and δΦ_I⁽ⁿ⁾, 4 by default.
    pub magnus: Option<usize>,
    /// The order in 1/T: by default the best one for `series`, and 4 for `dyson`.
    pub order: Option<usize>,
    /// The relative error allowed in every entry.
    pub tolerance: f64,
    /// Whether to compute δΦ_I⁽ⁿ⁾, whose cost grows with T.
    pub infidelity: bool,
    /// How many evenly spaced times to report, from 0 to `at`.
    pub trace: Option<usize>,
    /// Values of T, α or r to report.
    pub sweep: Option<Sweep>,
    /// An SVG file to draw a trace or a sweep in.
    pub plot: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            path: LoopOptions::default(),
            at: 1.0,
            method: Method::default(),
            magnus: None,
            order: None,
            tolerance: Solver::DEFAULT_TOLERANCE,
            infidelity: false,
            trace: None,
            sweep: None,
            plot: None,
        }
    }
}

/// The flows and what follows from them.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    /// The result at the time `at`, unless this is a sweep.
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
    let times = times(options)?;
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
        options.sweep.as_ref().map(Sweep::variable).or(options.trace.map(|_| Variable::At));
    let result = rows.last().filter(|_| options.sweep.is_none()).cloned();
    match (variable, &options.plot) {
        (None, _) => rows.clear(),
        (Some(variable), Some(file)) => {
            files::write_all(&[(file.clone(), chart::svg(variable, &rows))])?
        }
        (Some(_), None) => {}
    }
    Ok(Report { result, variable, rows, warnings, notes })
}

fn times(options: &Options) -> Result<Vec<f64>, Error> {
    let Options { at, trace, sweep, plot, path, .. } = options;
    let refusal = match (trace, sweep) {
        _ if !(0.0..=1.0).contains(at) => {
            format!("the time --at {at} is outside the loop: it is t/tf, from 0 to 1")
        }
        _ if plot.as_ref().is_some_and(|file| {
            file.extension().is_none_or(|kind| !kind.eq_ignore_ascii_case("svg"))
                || Some(file) == path.file.as_ref()
        }) =>
        {
            "--plot writes SVG, so give it a file name that ends in .svg".to_owned()
        }
        (Some(_), Some(_)) => "choose one of --trace and --sweep".to_owned(),
        (None, None) if plot.is_some() => "--plot needs --trace or --sweep".to_owned(),
        (None, _) => return Ok(vec![*at]),
        (Some(count @ 2..=ROW_LIMIT), _) => {
            return Ok((0..*count).map(|step| step as f64 / (count - 1) as f64 * at).collect());
        }
        (Some(count), _) => format!("a trace has 2 to {ROW_LIMIT} times, not {count}"),
    };
    Err(Error::new(refusal))
}

fn rows(path: &LoopOptions, request: Request) -> Result<Vec<Row>, Error> {
    let source = path.read()?;
    Study::new(&exchange(path, &source)?, path, request)?.rows(source.gamma() * source.duration())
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
        let exchange = exchange(&path, &path.read()?)?;
        let study = Study::new(&exchange, &path, request)?;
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
