//! The machine that generated code and tapes are written for.
//!
//! Only the output of `epicycle-codegen` needs this module.
//!
//! The machine is an array of slots, each holding one complex number for each of a few points.
//! They are for the inputs, then the number one, then the outputs, then intermediate values.
//! A program has two sections. `prepare` reads only what is known at t = 0, and runs just once
//! for a batch whose points share that. `run` does the rest, and writes every output. Neither
//! overwrites an input or the one, and `run` overwrites nothing that it reads from `prepare`.

pub use crate::lane::Lane;
pub use crate::tape::{Instruction, Operation, Tape};

/// A program compiled from generated Rust.
///
/// Of its slots, only the one is filled for it. It reads each input when it first needs it and
/// writes each output when it has it, so that waiting for memory overlaps with arithmetic.
pub trait Routine {
    /// The number of slots that it uses.
    const SLOTS: usize;

    /// Computes what depends only on t = 0.
    fn prepare<P: Points>(points: &mut P, slots: &mut [P::Lane]);

    /// Computes the rest.
    fn run<P: Points>(points: &mut P, slots: &mut [P::Lane]);
}

/// The inputs and outputs of the few points that are evaluated together.
pub trait Points {
    /// What holds one number for each of them.
    type Lane: Lane;

    /// Reads an input.
    fn input(&self, index: usize) -> Self::Lane;

    /// Writes an output.
    fn output(&mut self, index: usize, value: Self::Lane);
}

/// Runs one part of a routine on its `N` slots, with the lane's instructions enabled.
///
/// # Panics
///
/// If there are fewer slots.
#[inline(always)]
pub fn enter<L: Lane, const N: usize>(slots: &mut [L], part: impl FnOnce(&mut [L; N])) {
    let slots: &mut [L; N] = slots.first_chunk_mut().expect("a routine gets all its slots");
    slots[0].enter(
        #[inline(always)]
        move || {
            if L::POINTS > 1 {
                align_stack();
            }
            part(slots);
        },
    );
}

/// LLVM does not align a frame for spilt registers alone, which would leave a kernel's speed to
/// depend on where the stack happens to start.
#[inline(always)]
fn align_stack() {
    #[repr(align(64))]
    struct Aligned([u8; 1]);
    std::hint::black_box(&mut Aligned([0]).0);
}
