//! What routines and tapes have in common, and running either at one point.

use std::marker::PhantomData;

use num_complex::Complex64;

use crate::machine::{Lane, Points, Routine};

/// A routine or a tape.
pub(crate) trait Program {
    /// The lane that it works on, given the one that fills a register.
    type Lane<L: Lane>: Lane;

    fn lane<L: Lane>(register: L) -> Self::Lane<L>;
    fn slots(&self) -> usize;
    fn evaluate<P: Points>(&self, points: &mut P, slots: &mut [P::Lane], prepared: bool);
}

pub(crate) struct Compiled<R>(pub(crate) PhantomData<R>);

impl<R: Routine> Program for Compiled<R> {
    type Lane<L: Lane> = L;

    fn lane<L: Lane>(register: L) -> L {
        register
    }

    fn slots(&self) -> usize {
        R::SLOTS
    }

    #[inline(always)]
    fn evaluate<P: Points>(&self, points: &mut P, slots: &mut [P::Lane], prepared: bool) {
        if !prepared {
            R::prepare(points, slots);
        }
        R::run(points, slots);
    }
}

struct OnePoint<'a> {
    inputs: &'a [Complex64],
    outputs: &'a mut [Complex64],
}

impl Points for OnePoint<'_> {
    type Lane = Complex64;

    #[inline]
    fn input(&self, index: usize) -> Complex64 {
        self.inputs[index]
    }

    #[inline]
    fn output(&mut self, index: usize, value: Complex64) {
        self.outputs[index] = value;
    }
}

/// Runs a program at one point, without SIMD.
pub(crate) fn evaluate_point(
    program: &impl Program,
    inputs: &[Complex64],
    outputs: &mut [Complex64],
) {
    // A small kernel would take longer to allocate its slots than to run.
    const FEW: usize = 64;
    let (mut few, mut many);
    let slots: &mut [Complex64] = if program.slots() <= FEW {
        few = [Complex64::ZERO; FEW];
        &mut few
    } else {
        many = vec![Complex64::ZERO; program.slots()];
        &mut many
    };
    slots[inputs.len()] = Complex64::ONE;
    program.evaluate(&mut OnePoint { inputs, outputs }, slots, false);
}
