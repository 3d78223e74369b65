//! Cuts the times of a trace into stretches, and groups those into tasks for the threads.

use epicycle_numerics::quadrature::NODES;
use num_complex::Complex64;

/// A panel with fewer times is evaluated at each.
const CROWDED: usize = 3 * NODES;
/// About the times of one task, unless more lie in one panel.
const TASK: usize = 4096;
/// A narrower panel is not halved.
const NARROWEST: f64 = 1e-6;

/// Some of the times with their part of each output.
pub(crate) struct Stretch<'o> {
    pub(crate) times: &'o [f64],
    pub(crate) outputs: Vec<&'o mut [Complex64]>,
    /// A panel that holds them, if they are enough to interpolate on it.
    pub(crate) panel: Option<[f64; 2]>,
}

impl Stretch<'_> {
    /// Cut at the rising `edges` of the panels, of which there must be none unless the times are sorted.
    /// The tasks do not depend on the number of threads.
    pub(crate) fn into_tasks(mut self, edges: &[f64]) -> Vec<Vec<Self>> {
        let (mut tasks, mut filled) = (Vec::<Vec<Self>>::new(), 0);
        let mut add = |stretch: Self| {
            filled += stretch.times.len();
            match tasks.last_mut() {
                _ if stretch.times.is_empty() => {}
                Some(task) if filled <= TASK => task.push(stretch),
                _ => {
                    filled = stretch.times.len();
                    tasks.push(vec![stretch]);
                }
            }
        };
        if self.times.len() >= CROWDED {
            for ends in edges.windows(2) {
                // The times of panels that are nearly empty wait for each other.
                let (waiting, count) = (self.before(ends[0]), self.before(ends[1]));
                if count - waiting >= CROWDED {
                    add(self.split_off(waiting, None));
                    add(self.split_off(count - waiting, Some([ends[0], ends[1]])));
                } else if waiting > TASK {
                    add(self.split_off(waiting, None));
                }
            }
        }
        while !self.times.is_empty() {
            add(self.split_off(self.times.len().min(TASK), None));
        }
        tasks
    }

    /// The stretches in the two halves of its `panel`.
    pub(crate) fn halves(mut self, [start, end]: [f64; 2]) -> [Self; 2] {
        let middle = start.midpoint(end);
        [[start, middle], [middle, end]].map(|half| {
            self.split_off(self.before(half[1]), Some(half).filter(|_| end - start > NARROWEST))
        })
    }

    /// The same times and outputs, for a while.
    pub(crate) fn borrowed(&mut self) -> Stretch<'_> {
        let outputs = self.outputs.iter_mut().map(|output| &mut **output).collect();
        Stretch { times: self.times, outputs, panel: self.panel }
    }

    /// Has `fill` write the outputs for at most `length` times at once.
    pub(crate) fn in_blocks(
        self,
        length: usize,
        mut fill: impl FnMut(&[f64], &mut [&mut [Complex64]]),
    ) {
        let mut rows = Vec::from_iter(self.outputs.into_iter().map(|row| row.chunks_mut(length)));
        let mut outputs = Vec::with_capacity(rows.len());
        for times in self.times.chunks(length) {
            outputs.clear();
            outputs.extend(rows.iter_mut().filter_map(Iterator::next));
            fill(times, &mut outputs);
        }
    }

    fn before(&self, edge: f64) -> usize {
        self.times.partition_point(|&time| time < edge)
    }

    fn split_off(&mut self, count: usize, panel: Option<[f64; 2]>) -> Self {
        let rows = self.outputs.iter_mut();
        Self {
            outputs: rows.map(|row| row.split_off_mut(..count).unwrap_or_default()).collect(),
            times: self.times.split_off(..count).unwrap_or_default(),
            panel: panel.filter(|_| count >= CROWDED),
        }
    }
}
