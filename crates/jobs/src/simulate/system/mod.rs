//! Simulating a system file or a derivation file.

mod chart;
mod columns;
mod remarks;
mod row;
mod subject;

use epicycle_runtime::{Method, Solver};

pub(super) use chart::charts;
pub use row::{Equation, SystemRow};
pub(super) use subject::Subject;

use super::grid::{Routes, swept};
use super::sweep::Point;
use super::{Options, Report};
use crate::input::Input;
use crate::table::evenly;
use crate::{Error, Progress, files, plot};

/// The most rows times the entries of a matrix, which is about a gigabyte of JSON.
const ENTRY_LIMIT: usize = 8_000_000;
/// The times that are drawn if no trace says otherwise.
const PLOTTED_TIMES: usize = 601;

pub(super) fn run(
    options: &Options,
    input: &Input,
    subject: &Subject,
    progress: Progress,
) -> Result<Report<SystemRow>, Error> {
    let sweeps = options
        .sweeps
        .iter()
        .map(|sweep| subject.checked(sweep).map_err(|cause| input.blame(cause)));
    let (sweeps, times) = (sweeps.collect::<Result<Vec<_>, _>>()?, options.rising_times());
    let (count, levels) = (
        times.len() * sweeps.iter().map(|sweep| sweep.values.len()).product::<usize>(),
        subject.levels(),
    );
    if count * levels * levels > ENTRY_LIMIT {
        let most = ENTRY_LIMIT / (levels * levels);
        return Err(Error::new(format!(
            "{count} rows pass the limit of {most} for a system of {levels} levels"
        )));
    }
    let (solver, orientation) = (
        Solver::new(options.method).with_tolerance(options.tolerance),
        options.path.orientation()?,
    );
    let order = options.order.filter(|_| options.method == Method::Series);
    let solver = order.map_or(solver, |order| solver.with_order(order));
    let solver = if options.has_modes { solver } else { solver.without_modes() };
    let rows_at = |solver: &Solver, point: &Point, times: &[f64]| {
        subject.rows(solver, orientation, point, times).map_err(|cause| input.blame(cause))
    };
    let alone = |times: &[f64]| rows_at(&solver.with_progress(progress), &Point::new(), times);

    let mut warnings = Vec::new();
    let rows = match sweeps.is_empty() {
        true => alone(&times)?,
        false => {
            let (name, heartbeat) = (&sweeps[sweeps.len() - 1].name, |_: &str| progress(""));
            let solver = solver.with_progress(&heartbeat);
            let request = (&solver, orientation, times[0]);
            let routes = Routes {
                interpolated: &|point, span| subject.interpolated(point, name, span, request),
                shared: &|point, span| subject.shared(point, name, span, request),
                alone: &|point| Ok(rows_at(&solver, point, &times)?.remove(0)),
            };
            swept(&sweeps, routes, progress, &mut warnings)?
        }
    };
    warnings.extend(remarks::warnings(options, &rows));
    let notes = remarks::notes(options, &rows);
    if let Some(file) = &options.plot {
        let charts = match sweeps.is_empty() && !options.is_trace() {
            true => charts(
                &[],
                &alone(&Vec::from_iter(
                    evenly(0.0, 1.0, PLOTTED_TIMES).iter().map(|x| x * options.at),
                ))?,
            ),
            false => charts(&sweeps, &rows),
        };
        let svg = plot::row(&charts);
        progress("writing the plot");
        files::write_all(&[(file.clone(), svg)])?;
    }
    Ok(Report::new(options, sweeps, rows, warnings, notes))
}
