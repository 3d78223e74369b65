//! Running a program over many points, with the widest lanes that the processor has.

use std::ops::Range;

use fearless_simd::Level;
use num_complex::Complex64;

use crate::input::Input;
use crate::machine::{Lane, Points};
use crate::program::{Program, evaluate_point};
use crate::wide::{CACHE_LINE, Wide};

/// The values of one input over a batch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Column<'a> {
    /// One value for each point.
    Each(&'a [Complex64]),
    /// One value for all points.
    Same(Complex64),
}

impl Column<'_> {
    fn at(&self, point: usize) -> Complex64 {
        match *self {
            Self::Each(values) => values[point],
            Self::Same(value) => value,
        }
    }
}

/// Columns whose number and lengths have been checked, of at least one point.
pub(crate) struct Batch<'a, 'b> {
    pub(crate) meanings: &'a [Input],
    pub(crate) inputs: &'a [Column<'a>],
    pub(crate) outputs: &'a mut [&'b mut [Complex64]],
    pub(crate) points: usize,
}

impl Batch<'_, '_> {
    /// Levels without fused multiply-add gain too little to be worth compiling every kernel for.
    pub(crate) fn evaluate<P: Program>(self, program: &P, level: Level) {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(simd) = level.as_avx512() {
            return self.on_lanes(program, P::lane(Wide::zero(simd)));
        } else if let Some(simd) = level.as_avx2() {
            return self.on_lanes(program, P::lane(Wide::zero(simd)));
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(simd) = level.as_neon() {
            return self.on_lanes(program, P::lane(Wide::zero(simd)));
        }
        self.point_by_point(|inputs, outputs| evaluate_point(program, inputs, outputs));
    }

    fn point_by_point(self, evaluate: impl Fn(&[Complex64], &mut [Complex64])) {
        let (mut inputs, mut outputs) = (Vec::new(), vec![Complex64::ZERO; self.outputs.len()]);
        for point in 0..self.points {
            inputs.clear();
            inputs.extend(self.inputs.iter().map(|column| column.at(point)));
            evaluate(&inputs, &mut outputs);
            for (column, &value) in self.outputs.iter_mut().zip(&outputs) {
                column[point] = value;
            }
        }
    }

    fn on_lanes<L: Lane>(self, program: &impl Program, lane: L) {
        let Self { meanings, inputs, outputs, points } = self;
        let start_varies = meanings.iter().zip(inputs).any(|(meaning, column)| {
            matches!((meaning, column), (Input::Start { .. }, Column::Each(_)))
        });

        let mut sources: Vec<Source> = inputs.iter().copied().map(Source::from).collect();
        if points >= L::POINTS {
            let block = Block { lane, sources: &sources, outputs, first: 0 };
            return block.sweep(program, points, start_varies);
        }

        // A batch that is shorter than a lane is padded to one.
        let mut padded = vec![Complex64::ZERO; (inputs.len() + outputs.len()) * L::POINTS];
        let mut padded = padded.chunks_mut(L::POINTS);
        for (source, values) in sources.iter_mut().zip(&mut padded) {
            if !source.each.is_empty() {
                values[..points].copy_from_slice(source.each);
                source.each = values;
            }
        }
        let mut results: Vec<_> = padded.collect();
        Block { lane, sources: &sources, outputs: &mut results, first: 0 }.sweep(
            program,
            L::POINTS,
            true,
        );
        for (output, result) in outputs.iter_mut().zip(results) {
            output.copy_from_slice(&result[..points]);
        }
    }
}

/// A column for which the check of the bounds also tells the two kinds apart.
struct Source<'a> {
    /// Empty if all points have the value `same`.
    each: &'a [Complex64],
    same: Complex64,
}

impl<'a> From<Column<'a>> for Source<'a> {
    fn from(column: Column<'a>) -> Self {
        match column {
            Column::Each(each) => Self { each, same: Complex64::ZERO },
            Column::Same(same) => Self { each: &[], same },
        }
    }
}

/// The points of one lane.
struct Block<'a, 'b, L> {
    lane: L,
    sources: &'a [Source<'a>],
    outputs: &'a mut [&'b mut [Complex64]],
    first: usize,
}

impl<L: Lane> Block<'_, '_, L> {
    /// No slice is long enough for the mask to matter. It shows the compiler that nothing overflows.
    #[inline(always)]
    fn range(&self) -> Range<usize> {
        let first = self.first & (usize::MAX >> 1);
        first..first + L::POINTS
    }

    /// The last block overlaps the one before it, so that every point is computed the same way.
    #[inline(never)]
    fn sweep(self, program: &impl Program, points: usize, start_varies: bool) {
        // So does the second, if that puts the rest of a long batch on the start of a cache line.
        let misalignment = self.outputs[0].as_ptr().addr() % CACHE_LINE / size_of::<Complex64>();
        let overlap = if points > 16 * L::POINTS { misalignment % L::POINTS } else { 0 };
        let mut slots = vec![self.lane; program.slots()];
        let slots = slots.as_mut_slice();
        self.lane.enter(
            #[inline(always)]
            move || {
                let mut block = self;
                slots[block.sources.len()] = block.lane.splat(Complex64::ONE);
                for first in (0..points + overlap).step_by(L::POINTS) {
                    block.first = first.saturating_sub(overlap).min(points - L::POINTS);
                    program.evaluate(&mut block, slots, first > 0 && !start_varies);
                }
            },
        );
    }
}

impl<L: Lane> Points for Block<'_, '_, L> {
    type Lane = L;

    #[inline(always)]
    fn input(&self, index: usize) -> L {
        let source = &self.sources[index];
        if let Some(values) = source.each.get(self.range()) {
            return self.lane.load(values);
        }
        std::hint::cold_path();
        self.lane.splat(source.same)
    }

    #[inline(always)]
    fn output(&mut self, index: usize, value: L) {
        let range = self.range();
        value.store(&mut self.outputs[index][range]);
    }
}
