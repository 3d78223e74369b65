//! Running a program over many points, with the widest lanes that the processor has.

use std::ops::Range;

use fearless_simd::Level;
use num_complex::Complex64;

use crate::input::Input;
use crate::lane::Lane;
use crate::wide::Wide;

/// The most points that any program takes at a time.
const MOST_POINTS: usize = 32;

/// The values of one input over a batch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Column<'a> {
    /// One value for each point.
    Each(&'a [Complex64]),
    /// One value for all points.
    Same(Complex64),
}

/// A program, compiled or not, on slots that each hold `DEPTH` consecutive lanes.
pub(crate) trait Program<const DEPTH: usize> {
    fn slots(&self) -> usize;
    fn prepare<L: Lane>(&self, slots: &mut [[L; DEPTH]]);
    fn run<L: Lane>(&self, slots: &mut [[L; DEPTH]]);
}

/// Columns whose number and lengths have been checked.
pub(crate) struct Batch<'a, 'b> {
    pub(crate) meanings: &'a [Input],
    pub(crate) inputs: &'a [Column<'a>],
    pub(crate) outputs: &'a mut [&'b mut [Complex64]],
    pub(crate) points: usize,
}

impl Batch<'_, '_> {
    /// Levels without fused multiply-add gain too little to be worth compiling every kernel for.
    pub(crate) fn evaluate<const DEPTH: usize>(self, program: &impl Program<DEPTH>, level: Level) {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(simd) = level.as_avx512() {
            return self.evaluate_on(program, Wide::zero(simd));
        } else if let Some(simd) = level.as_avx2() {
            return self.evaluate_on(program, Wide::zero(simd));
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(simd) = level.as_neon() {
            return self.evaluate_on(program, Wide::zero(simd));
        }
        self.evaluate_on(program, Complex64::ZERO);
    }

    fn evaluate_on<L: Lane, const DEPTH: usize>(mut self, program: &impl Program<DEPTH>, lane: L) {
        let one = self.inputs.len();
        let mut slots = vec![[lane; DEPTH]; program.slots().max(one + 1 + self.outputs.len())];
        let slots = slots.as_mut_slice();
        let start_varies = self.meanings.iter().zip(self.inputs).any(|(meaning, column)| {
            matches!((meaning, column), (Input::Start { .. }, Column::Each(_)))
        });
        lane.enter(
            #[inline(always)]
            || {
                slots[one] = [lane.splat(Complex64::ONE); DEPTH];
                for (slot, column) in slots.iter_mut().zip(self.inputs) {
                    if let Column::Same(value) = column {
                        *slot = [lane.splat(*value); DEPTH];
                    }
                }
                let step = L::POINTS * DEPTH;
                for first in (0..self.points).step_by(step) {
                    let points = first..self.points.min(first + step);
                    self.load(points.clone(), slots);
                    if start_varies || first == 0 {
                        program.prepare(slots);
                    }
                    program.run(slots);
                    self.store(points, &slots[one + 1..]);
                }
            },
        );
    }

    /// A short last block is padded, so that a value does not depend on its place in the batch.
    #[inline(always)]
    fn load<L: Lane, const DEPTH: usize>(&self, points: Range<usize>, slots: &mut [[L; DEPTH]]) {
        for (slot, column) in slots.iter_mut().zip(self.inputs) {
            let Column::Each(values) = column else { continue };
            let values = &values[points.clone()];
            if values.len() == L::POINTS * DEPTH {
                load_slot(slot, values);
            } else {
                let mut padded = [Complex64::ZERO; MOST_POINTS];
                padded[..values.len()].copy_from_slice(values);
                load_slot(slot, &padded);
            }
        }
    }

    #[inline(always)]
    fn store<L: Lane, const DEPTH: usize>(&mut self, points: Range<usize>, slots: &[[L; DEPTH]]) {
        for (slot, values) in slots.iter().zip(self.outputs.iter_mut()) {
            let values = &mut values[points.clone()];
            if values.len() == L::POINTS * DEPTH {
                store_slot(slot, values);
            } else {
                let mut padded = [Complex64::ZERO; MOST_POINTS];
                store_slot(slot, &mut padded);
                values.copy_from_slice(&padded[..values.len()]);
            }
        }
    }
}

#[inline(always)]
fn load_slot<L: Lane, const DEPTH: usize>(slot: &mut [L; DEPTH], values: &[Complex64]) {
    for (index, lane) in slot.iter_mut().enumerate() {
        *lane = lane.load(&values[index * L::POINTS..]);
    }
}

#[inline(always)]
fn store_slot<L: Lane, const DEPTH: usize>(slot: &[L; DEPTH], values: &mut [Complex64]) {
    for (index, lane) in slot.iter().enumerate() {
        lane.store(&mut values[index * L::POINTS..]);
    }
}

/// Runs a program at one point, without SIMD.
pub(crate) fn evaluate_point(
    program: &impl Program<1>,
    inputs: &[Complex64],
    outputs: &mut [Complex64],
) {
    let one = inputs.len();
    let count = program.slots().max(one + 1 + outputs.len());
    // A small kernel would take longer to allocate its slots than to run.
    let (mut few, mut many);
    let slots: &mut [[Complex64; 1]] = if count <= 48 {
        few = [[Complex64::ZERO]; 48];
        &mut few
    } else {
        many = vec![[Complex64::ZERO]; count];
        &mut many
    };
    slots.as_flattened_mut()[..one].copy_from_slice(inputs);
    slots[one] = [Complex64::ONE];
    program.prepare(slots);
    program.run(slots);
    outputs.copy_from_slice(&slots.as_flattened()[one + 1..][..outputs.len()]);
}
