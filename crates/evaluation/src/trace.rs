//! A kernel over many times.
//!
//! All that it reads is slow but E. So on a panel that holds many times, the inputs are interpolated. For a
//! long tape it is the coefficient of each power of E instead, and then a time costs little at any order.

use epicycle_kernel::{Column, Input, Kernel};
use epicycle_numerics::number::{Cx, Field, LANES, Lanes};
use epicycle_numerics::quadrature::{Integral, NODES};
use num_complex::Complex64;

use crate::interpolant::{Interpolant, nodes};
use crate::supply::{Supply, column, exponentials};

/// The points of one batch, whose columns stay in the cache between the stages.
const BLOCK: usize = 256;
/// A panel with fewer times is evaluated at each.
const CROWDED: usize = 3 * NODES;
/// The most times of one task, unless they lie in one panel.
const TASK: usize = 4096;

type Outputs<'o> = Vec<&'o mut [Complex64]>;

pub(crate) struct Tracer<'a> {
    pub(crate) kernel: &'a Kernel,
    pub(crate) supply: &'a Supply<'a>,
    pub(crate) integrals: &'a [Integral],
}

/// Some of the times with their part of each output, and a panel that holds them.
pub(crate) struct Task<'o> {
    pub(crate) times: &'o [f64],
    pub(crate) outputs: Outputs<'o>,
    panel: Option<[f64; 2]>,
}

impl<'o> Task<'o> {
    fn split_off(&mut self, count: usize, panel: Option<[f64; 2]>) -> Self {
        let outputs = self
            .outputs
            .iter_mut()
            .map(|output| output.split_off_mut(..count).unwrap_or_default())
            .collect();
        Self { times: self.times.split_off(..count).unwrap_or_default(), outputs, panel }
    }
}

impl Tracer<'_> {
    /// They do not depend on the number of threads.
    pub(crate) fn tasks<'o>(&self, times: &'o [f64], outputs: Outputs<'o>) -> Vec<Task<'o>> {
        let (mut rest, mut tasks) = (Task { times, outputs, panel: None }, Vec::new());
        if times.len() >= CROWDED && times.is_sorted() && self.supply.exponents(&[]).is_some() {
            let edges = self.integrals.first().map_or(self.supply.mesh().edges(), Integral::edges);
            for ends in edges.windows(2) {
                let count = rest.times.partition_point(|&time| time < ends[1]);
                // The times of panels that are nearly empty wait for each other.
                let waiting = rest.times.partition_point(|&time| time < ends[0]);
                if count - waiting >= CROWDED {
                    tasks.push(rest.split_off(waiting, None));
                    tasks.push(rest.split_off(count - waiting, Some([ends[0], ends[1]])));
                } else if waiting > TASK {
                    tasks.push(rest.split_off(waiting, None));
                }
            }
        }
        while !rest.times.is_empty() {
            tasks.push(rest.split_off(rest.times.len().min(TASK), None));
        }
        tasks
    }

    pub(crate) fn run(&self, task: &mut Task) {
        let outputs = task.outputs.iter_mut().map(|output| &mut **output).collect();
        let mut task = Task { times: task.times, outputs, panel: task.panel };
        let Some(panel @ [start, end]) = task.panel.filter(|_| task.times.len() >= CROWDED) else {
            return in_blocks(task, |times, outputs| {
                self.evaluate(self.kernel, &self.inputs(self.kernel.inputs(), times), outputs)
            });
        };
        let is_done = match self.kernel.by_powers() {
            Some((kernel, places)) => self.by_powers(kernel, places, panel, &mut task),
            None => self.by_inputs(panel, &mut task),
        };
        if !is_done {
            let middle = start.midpoint(end);
            let halves = [[start, middle], [middle, end]]
                .map(|half| Some(half).filter(|_| end - start > 1e-6));
            self.run(
                &mut task.split_off(task.times.partition_point(|&time| time < middle), halves[0]),
            );
            self.run(&mut Task { panel: halves[1], ..task });
        }
    }

    fn inputs(&self, inputs: &[Input], times: &[f64]) -> Vec<Vec<Complex64>> {
        let mut values = self.supply.values(inputs, times);
        for (input, values) in inputs.iter().zip(&mut values) {
            if let Input::Integral(number) = *input {
                *values = self.integrals[number].at(times);
            }
        }
        values
    }

    fn evaluate(
        &self,
        kernel: &Kernel,
        inputs: &[Vec<Complex64>],
        outputs: &mut [&mut [Complex64]],
    ) {
        kernel.evaluate_batch(
            &Vec::<Column>::from_iter(inputs.iter().map(|values| column(values))),
            outputs,
        );
    }

    /// Whether the panel resolves the inputs.
    fn by_inputs(&self, panel: [f64; 2], task: &mut Task) -> bool {
        let (inputs, nodes) = (self.kernel.inputs(), nodes(panel));
        let mut values = self.inputs(inputs, &nodes);
        let of_kind = |is_wanted: fn(&Input) -> bool| {
            (0..inputs.len()).filter(move |&place| is_wanted(&inputs[place]))
        };
        let integrals = Vec::from_iter(of_kind(|input| matches!(input, Input::Integral(_))));
        let slow = Vec::from_iter(
            integrals.iter().copied().chain(of_kind(|input| matches!(input, Input::Slow { .. }))),
        );
        let columns = Vec::from_iter(
            self.supply
                .exponents(&nodes)
                .into_iter()
                .chain(slow.iter().map(|&place| values[place].clone())),
        );
        let Some(interpolant) = Interpolant::new(panel, &columns, 1 + integrals.len()) else {
            return false;
        };
        let mut phases = [(); 2].map(|()| Vec::with_capacity(BLOCK + LANES));
        in_blocks(task.split_off(task.times.len(), None), |times, outputs| {
            slow.iter().for_each(|&place| values[place].clear());
            interpolant.visit(
                times,
                #[inline(always)]
                |found, count| {
                    for (phase, column) in exponentials(&found[0]).iter().zip(&mut phases) {
                        phase.append_to(column, count);
                    }
                    for (value, &place) in found[1..].iter().zip(&slow) {
                        value.append_to(&mut values[place], count);
                    }
                },
            );
            for (phase, kind) in phases.iter_mut().zip([Input::Phase, Input::InversePhase]) {
                inputs
                    .iter()
                    .position(|input| *input == kind)
                    .into_iter()
                    .for_each(|place| std::mem::swap(&mut values[place], phase));
                phase.clear();
            }
            self.evaluate(self.kernel, &values, outputs);
        });
        true
    }

    /// Whether the panel resolves the coefficients, which `kernel` gives for these outputs and powers.
    fn by_powers(
        &self,
        kernel: &Kernel,
        places: &[(usize, i32)],
        panel: [f64; 2],
        task: &mut Task,
    ) -> bool {
        let nodes = nodes(panel);
        let mut columns = Vec::from_iter(self.supply.exponents(&nodes));
        columns.resize(1 + places.len(), vec![Complex64::ZERO; NODES]);
        let mut outputs = Vec::from_iter(columns[1..].iter_mut().map(Vec::as_mut_slice));
        self.evaluate(kernel, &self.inputs(kernel.inputs(), &nodes), &mut outputs);
        let Some(interpolant) = Interpolant::new(panel, &columns, 1) else { return false };
        let mut done = 0;
        interpolant.visit(
            task.times,
            #[inline(always)]
            |found, count| {
                let ([phase, inverse], mut coefficients) = (exponentials(&found[0]), &found[1..]);
                for places in places.chunk_by(|a, b| a.0 == b.0) {
                    let own = coefficients.split_off(..places.len()).unwrap_or_default();
                    let terms = places.iter().map(|place| place.1).zip(own);
                    let rising = horner(terms.clone().rev().filter(|term| term.0 >= 0), &phase);
                    let sum = rising.plus(&horner(terms.filter(|term| term.0 < 0), &inverse));
                    for (lane, value) in
                        task.outputs[places[0].0][done..][..count].iter_mut().enumerate()
                    {
                        *value = sum.at(lane);
                    }
                }
                done += count;
            },
        );
        true
    }
}

/// Σ coefficient·base^|power|, from the highest power down, so that no power overflows before the sum does.
#[inline(always)]
fn horner<'c>(terms: impl Iterator<Item = (i32, &'c Cx<Lanes>)>, base: &Cx<Lanes>) -> Cx<Lanes> {
    let (mut sum, mut reached) = (Cx::<Lanes>::ZERO, 0);
    for (power, coefficient) in terms {
        for _ in power.abs()..reached {
            sum = sum.times(base);
        }
        (sum, reached) = (sum.plus(coefficient), power.abs());
    }
    for _ in 0..reached {
        sum = sum.times(base);
    }
    sum
}

fn in_blocks(mut task: Task, mut fill: impl FnMut(&[f64], &mut [&mut [Complex64]])) {
    while !task.times.is_empty() {
        let mut block = task.split_off(task.times.len().min(BLOCK), None);
        fill(block.times, &mut block.outputs);
    }
}
