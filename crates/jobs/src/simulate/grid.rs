//! Runs one or two sweeps on all cores. The rows do not depend on how many there are.

use std::sync::atomic::{AtomicUsize, Ordering};

use epicycle_dynamics::{Refusal, Span};
use rayon::prelude::*;

use super::sweep::{Point, Sweep};
use crate::{Error, Progress};

/// The most rows that are interpolated together, and the fewest for which that is tried.
const INTERPOLATED: [usize; 2] = [2048, 32];
/// The most rows that share their bounds. They are never more than a quarter of their sweep.
const NEIGHBOURS: usize = 64;

/// Gives a row more quickly than a run of its own, where it can.
pub(super) type Shortcut<'a, R> = Box<dyn Fn(&Point) -> Option<R> + 'a>;

/// Makes one for neighbours along the last sweep, from the point of the first.
type Maker<'a, S> = &'a (dyn Fn(&Point, Span) -> S + Sync);

/// The ways to a row, the quickest first.
pub(super) struct Routes<'a, R> {
    pub(super) interpolated: Maker<'a, Result<Shortcut<'a, R>, Refusal>>,
    pub(super) shared: Maker<'a, Option<Shortcut<'a, R>>>,
    pub(super) alone: &'a (dyn Fn(&Point) -> Result<R, Error> + Sync),
}

/// The points of the sweeps, with the last running fastest.
struct Grid<'a, R> {
    sweeps: &'a [Sweep],
    /// The values of the last.
    fastest: &'a [f64],
    routes: Routes<'a, R>,
    progress: Progress<'a>,
    count: usize,
    done: AtomicUsize,
}

/// A row, unless it is still to come or has failed.
type Slot<R> = Option<R>;

/// One row for each point. One that fails is left out with a warning.
pub(super) fn swept<'a, R: Send>(
    sweeps: &'a [Sweep],
    routes: Routes<'a, R>,
    progress: Progress<'a>,
    warnings: &mut Vec<String>,
) -> Result<Vec<R>, Error> {
    if let [first, second] = sweeps
        && first.name == second.name
    {
        return Err(Error::new(format!("`{}` is swept twice", first.name)));
    }
    let (fastest, count) = (
        &*sweeps[sweeps.len() - 1].values,
        sweeps.iter().map(|sweep| sweep.values.len()).product(),
    );
    let grid = Grid { sweeps, fastest, routes, progress, count, done: AtomicUsize::new(0) };
    let mut slots = Vec::from_iter((0..count).map(|_| None));
    let width = fastest.len().div_ceil(fastest.len().div_ceil(INTERPOLATED[0]));
    let groups = slots.chunks_mut(fastest.len()).flat_map(|line| line.chunks_mut(width));
    let failures = in_parallel(0, groups, &|first, slots| {
        grid.interpolate(first, slots);
        let width = (fastest.len() / 4).clamp(1, NEIGHBOURS);
        in_parallel(first, slots.chunks_mut(width), &|first, slots| grid.run(first, slots))
    });
    if failures.len() == count {
        return Err(failures[0].1.clone());
    }
    warnings.extend(failures.into_iter().map(|(index, error)| {
        let place =
            grid.point(index).into_iter().map(|(name, value)| format!("{name} = {value:?}"));
        format!("{} is left out: {error}", Vec::from_iter(place).join(", "))
    }));
    // Unlike `flatten`, this keeps the memory.
    #[expect(clippy::filter_map_identity)]
    Ok(slots.into_iter().filter_map(|slot| slot).collect())
}

/// The index of each row that failed, with the cause.
type Failures = Vec<(usize, Error)>;

/// Gives `work` each of the `groups` with the index of its first row. They follow each other from row `first`.
fn in_parallel<'s, R: Send + 's>(
    mut first: usize,
    groups: impl Iterator<Item = &'s mut [Slot<R>]>,
    work: &(dyn Fn(usize, &mut [Slot<R>]) -> Failures + Sync),
) -> Failures {
    let mut tasks = Vec::from_iter(groups.map(|slots| {
        first += slots.len();
        (first - slots.len(), slots, Failures::new())
    }));
    tasks
        .par_iter_mut()
        .with_max_len(1)
        .for_each(|(first, slots, failures)| *failures = work(*first, slots));
    tasks.into_iter().flat_map(|(.., failures)| failures).collect()
}

impl<R> Grid<'_, R> {
    fn point(&self, index: usize) -> Point {
        let mut point = Point::new();
        self.sweeps.iter().rev().fold(index, |rest, Sweep { name, values }| {
            point.insert(name.clone(), values[rest % values.len()]);
            rest / values.len()
        });
        point
    }

    /// Those of some neighbours that are still to come.
    fn span(&self, first: usize, slots: &[Slot<R>]) -> Span {
        let values = self.fastest[first % self.fastest.len()..].iter().zip(slots);
        let mut span = Span { range: [f64::INFINITY, f64::NEG_INFINITY], count: 0 };
        for (&value, _) in values.filter(|(_, slot)| slot.is_none()) {
            span = Span {
                range: [span.range[0].min(value), span.range[1].max(value)],
                count: span.count + 1,
            };
        }
        span
    }

    /// Calls `row_at` for each neighbour that is still to come.
    fn fill(
        &self,
        first: usize,
        slots: &mut [Slot<R>],
        row_at: &mut dyn FnMut(usize, &Point) -> Slot<R>,
    ) {
        let mut point = self.point(first);
        let name = &self.sweeps[self.sweeps.len() - 1].name;
        for (index, slot) in (first..).zip(slots).filter(|(_, slot)| slot.is_none()) {
            point
                .get_mut(name)
                .into_iter()
                .for_each(|value| *value = self.fastest[index % self.fastest.len()]);
            *slot = row_at(index, &point);
            let done = slot.is_some().then(|| self.done.fetch_add(1, Ordering::Relaxed) + 1);
            match done.filter(|done| done % self.count.div_ceil(200) == 0) {
                Some(done) => (self.progress)(&format!("{done} of {} flows", self.count)),
                None => (self.progress)(""),
            }
        }
    }

    /// What is left over is tried again in quarters.
    fn interpolate(&self, first: usize, slots: &mut [Slot<R>]) {
        let span = self.span(first, slots);
        if span.count < INTERPOLATED[1] {
            return;
        }
        (self.progress)("");
        match (self.routes.interpolated)(&self.point(first), span) {
            Ok(shortcut) => self.fill(first, slots, &mut |_, point| shortcut(point)),
            Err(Refusal::TooWide) => {}
            Err(Refusal::Futile) => return,
        }
        let width = slots.len().div_ceil(4);
        for (quarter, slots) in slots.chunks_mut(width).enumerate() {
            self.interpolate(first + quarter * width, slots);
        }
    }

    fn run(&self, first: usize, slots: &mut [Slot<R>]) -> Failures {
        let (span, mut failures) = (self.span(first, slots), Failures::new());
        if span.count > 0 {
            // A short flow has no heartbeat of its own, and other groups go on after one has unwound.
            (self.progress)("");
            let shared = (self.routes.shared)(&self.point(first), span);
            self.fill(first, slots, &mut |index, point| {
                let alone = || {
                    (self.routes.alone)(point).map_err(|cause| failures.push((index, cause))).ok()
                };
                shared.as_ref().and_then(|shortcut| shortcut(point)).or_else(alone)
            });
        }
        failures
    }
}
