//! Simulating the paper's system, on the circle or on a loop file.

mod chart;
mod columns;
mod kernels;
mod remarks;
mod row;
mod study;

use epicycle_symbolic::Orders;

pub(super) use chart::charts;
pub use row::LoopRow;

use super::grid::{Routes, swept};
use super::sweep::{Point, Sweep};
use super::{Options, Report};
use crate::input::Input;
use crate::loops::Subject;
use crate::{Error, Progress, files, plot};
use kernels::Kernels;
use study::{Request, Study, interpolated};

pub(super) fn run(
    options: &Options,
    input: Option<&Input>,
    progress: Progress,
) -> Result<Report<LoopRow>, Error> {
    if options.plot.is_some() && !options.is_trace() && options.sweeps.is_empty() {
        return Err(Error::new("--plot needs --trace or --sweep"));
    }
    let subject = Subject::new(&options.path, &options.set, input)?;
    let sweeps = options
        .sweeps
        .iter()
        .map(|sweep| sweep.renamed(subject.swept(&sweep.name)?))
        .collect::<Result<Vec<_>, _>>()?;
    let (times, usual) = (options.rising_times(), Orders::default());
    let magnus = options.magnus.unwrap_or(usual.magnus());
    let kernels = Kernels::new(
        options,
        Orders::new(magnus, options.order.unwrap_or(usual.order()))?,
        progress,
    )?;
    let heartbeat = |_: &str| progress("");
    let request = Request {
        solver: kernels.solver(options).with_progress(&heartbeat),
        orientation: options.path.orientation()?,
        times: &times,
        infidelity: options.infidelity.then_some(magnus),
    };

    let mut warnings = Vec::new();
    let rows = match &sweeps[..] {
        [] => {
            let request = Request { solver: request.solver.with_progress(progress), ..request };
            Study::new(&subject.at(&Point::new())?, request)?.rows(&Point::new())?
        }
        [.., Sweep { name, values }] => {
            // What does not depend on the duration is computed once.
            let first = (sweeps.len() == 1 && name == "duration")
                .then(|| Point::from([(name.clone(), values[0])]));
            let prepared = first.map(|point| subject.at(&point)).transpose()?;
            let study =
                prepared.as_ref().map(|prepared| Study::new(prepared, request)).transpose()?;
            let alone = |point: &Point| match &study {
                Some(study) => Ok(study.rows(point)?.remove(0)),
                None => Ok(Study::new(&subject.at(point)?, request)?.rows(point)?.remove(0)),
            };
            let routes = Routes {
                interpolated: &|point, span| interpolated(&subject, request, name, point, span),
                shared: &|_, _| None,
                alone: &alone,
            };
            swept(&sweeps, routes, progress, &mut warnings)?
        }
    };
    warnings.extend(remarks::warnings(options, &rows));
    let notes = remarks::notes(options, &rows);
    if let Some(file) = &options.plot {
        let svg = plot::row(&charts(&sweeps, &rows));
        progress("writing the plot");
        files::write_all(&[(file.clone(), svg)])?;
    }
    Ok(Report::new(options, sweeps, rows, warnings, notes))
}

#[test]
fn rows_follow_the_order_of_the_times() {
    let times = vec![0.7, 0.0, 1.0, 0.7, 0.2];
    let path = crate::loops::LoopOptions { duration: Some(10.0), ..Default::default() };
    let options = Options { path, times: Some(times.clone()), ..Options::default() };
    let rows = run(&options, None, &|_| {}).unwrap().rows;
    assert_eq!(rows.iter().map(|row| row.at).collect::<Vec<_>>(), times);
}
