//! A kernel over many times.
//!
//! All that it reads is slow but E. So on a panel that holds many times, the inputs are interpolated. For a
//! long tape it is the coefficient of each power of E instead, and then a time costs little at any order.

use epicycle_kernel::{Column, Input, Kernel};
use epicycle_numerics::number::{Cx, Field, LANES, Lanes};
use epicycle_numerics::quadrature::{Integral, NODES};
use num_complex::Complex64;

use crate::interpolant::{Interpolant, Run, nodes};
use crate::stretch::Stretch;
use crate::supply::{Supply, column, exponentials};

/// The points of one batch, whose columns stay in the cache between the stages.
const BLOCK: usize = 512;

type Columns = Vec<Vec<Complex64>>;

pub(crate) struct Tracer<'a> {
    pub(crate) kernel: &'a Kernel,
    pub(crate) supply: &'a Supply<'a>,
    pub(crate) integrals: &'a [Integral],
}

impl Tracer<'_> {
    /// The nodes of all panels form one batch, so that what depends only on t = 0 is computed once.
    pub(crate) fn run(&self, task: &mut [Stretch]) {
        let mut pending = Vec::from_iter(task.iter_mut().map(Stretch::borrowed));
        let mut blocks = Vec::new();
        loop {
            let mut crowded = Vec::new();
            for stretch in pending.drain(..) {
                match stretch.panel {
                    Some(panel) => crowded.push((panel, stretch)),
                    None => stretch.in_blocks(BLOCK, |times, outputs| {
                        evaluate(self.kernel, &self.inputs(self.kernel.inputs(), times), outputs)
                    }),
                }
            }
            if crowded.is_empty() {
                return;
            }
            let nodes = Vec::from_iter(crowded.iter().map(|(panel, _)| nodes(*panel)));
            let (columns, absolute) = self.slow_columns(nodes.as_flattened());
            for (index, (panel, stretch)) in crowded.into_iter().enumerate() {
                let values = columns.iter().map(|column| &column.as_chunks::<NODES>().0[index]);
                let interpolant = Interpolant::new(panel, values, absolute, stretch.times.len());
                match (interpolant, self.kernel.by_powers()) {
                    (None, _) => pending.extend(stretch.halves(panel)),
                    (Some(slow), None) => self.by_inputs(&slow, stretch, &mut blocks),
                    (Some(slow), Some((_, places))) => by_powers(&slow, places, stretch),
                }
            }
        }
    }

    fn inputs(&self, inputs: &[Input], times: &[f64]) -> Columns {
        let mut values = self.supply.values(inputs, times);
        for (input, values) in inputs.iter().zip(&mut values) {
            if let Input::Integral(number) = *input {
                *values = self.integrals[number].at(times);
            }
        }
        values
    }

    /// The places of the inputs that are interpolated, with the integrals first.
    fn slow_inputs(&self) -> Vec<usize> {
        let inputs = self.kernel.inputs();
        let of_kind = |is_wanted: fn(&Input) -> bool| {
            (0..inputs.len()).filter(move |&place| is_wanted(&inputs[place]))
        };
        let integrals = of_kind(|input| matches!(input, Input::Integral(_)));
        integrals.chain(of_kind(|input| matches!(input, Input::Slow { .. }))).collect()
    }

    /// x and then all else that is interpolated, and how many at the front need only absolute accuracy.
    fn slow_columns(&self, times: &[f64]) -> (Columns, usize) {
        let mut columns = Vec::from_iter(self.supply.exponents(times));
        let Some((kernel, places)) = self.kernel.by_powers() else {
            let input = |place: usize| self.kernel.inputs()[place].clone();
            let slow = Vec::from_iter(self.slow_inputs().into_iter().map(input));
            columns.extend(self.inputs(&slow, times));
            return (
                columns,
                1 + slow.partition_point(|input| matches!(input, Input::Integral(_))),
            );
        };
        columns.resize(1 + places.len(), vec![Complex64::ZERO; times.len()]);
        let mut outputs = Vec::from_iter(columns[1..].iter_mut().map(Vec::as_mut_slice));
        evaluate(kernel, &self.inputs(kernel.inputs(), times), &mut outputs);
        (columns, 1)
    }

    fn by_inputs(&self, interpolant: &Interpolant, stretch: Stretch, blocks: &mut Vec<Block>) {
        let (inputs, slow) = (self.kernel.inputs(), self.slow_inputs());
        blocks.resize_with(2 + slow.len(), || Block([Complex64::ZERO; _]));
        stretch.in_blocks(BLOCK, |times, outputs| {
            let (phases, others) = blocks.split_at_mut(2);
            interpolant.visit(
                times,
                #[inline(always)]
                |run| {
                    let mut values = exponentials(&run.value(0));
                    for (value, block) in std::hint::black_box(&mut values).iter().zip(&mut *phases)
                    {
                        store(value, &mut block.0[run.first..]);
                    }
                    for (function, block) in (1..).zip(&mut *others) {
                        store(&run.value(function), &mut block.0[run.first..]);
                    }
                },
            );
            let each = |block: usize| Column::Each(&blocks[block].0[..times.len()]);
            let mut columns = Vec::from_iter(inputs.iter().map(|input| match *input {
                Input::Start { function, derivative } => self.supply.start(function, derivative),
                _ => each(usize::from(*input == Input::InversePhase)),
            }));
            (2..).zip(&slow).for_each(|(block, &place)| columns[place] = each(block));
            self.kernel.evaluate_batch(&columns, outputs);
        });
    }
}

/// One input of a batch. A spare cache line keeps the columns from competing for the same sets.
#[repr(align(64))]
struct Block([Complex64; BLOCK + LANES + 4]);

fn evaluate(kernel: &Kernel, inputs: &[Vec<Complex64>], outputs: &mut [&mut [Complex64]]) {
    kernel.evaluate_batch(&Vec::from_iter(inputs.iter().map(|values| column(values))), outputs);
}

/// From x and the coefficients for these outputs and powers of E.
fn by_powers(interpolant: &Interpolant, places: &[(usize, i32)], mut stretch: Stretch) {
    interpolant.visit(
        stretch.times,
        #[inline(always)]
        |run| {
            let ([phase, inverse], mut functions) = (exponentials(&run.value(0)), 1..1);
            for own in places.chunk_by(|a, b| a.0 == b.0) {
                functions = functions.end..functions.end + own.len();
                let terms = own.iter().map(|place| place.1).zip(functions.clone());
                let rising = horner(run, terms.clone().rev().filter(|term| term.0 >= 0), &phase);
                let sum = rising.plus(&horner(run, terms.filter(|term| term.0 < 0), &inverse));
                store(&sum, &mut stretch.outputs[own[0].0][run.first..]);
            }
        },
    );
}

/// Σ function·base^|power|, from the highest power down, so that no power overflows before the sum does.
#[inline(always)]
fn horner(run: &Run, terms: impl Iterator<Item = (i32, usize)>, base: &Cx<Lanes>) -> Cx<Lanes> {
    let (mut sum, mut reached) = (Cx::<Lanes>::ZERO, 0);
    for (power, function) in terms {
        for _ in power.abs()..reached {
            sum = sum.times(base);
        }
        (sum, reached) = (sum.plus(&run.value(function)), power.abs());
    }
    for _ in 0..reached {
        sum = sum.times(base);
    }
    sum
}

/// Writes as many lanes as fit.
#[inline(always)]
fn store(value: &Cx<Lanes>, column: &mut [Complex64]) {
    match column.first_chunk_mut::<LANES>() {
        Some(run) => (0..LANES).for_each(|lane| run[lane] = value.at(lane)),
        None => store_last(Cx { re: value.re, im: value.im }, column),
    }
}

#[cold]
fn store_last(value: Cx<Lanes>, column: &mut [Complex64]) {
    column.iter_mut().enumerate().for_each(|(lane, place)| *place = value.at(lane));
}
