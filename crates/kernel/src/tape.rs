//! Programs that are interpreted instead of compiled.

use crate::bundle::Bundle;
use crate::machine::{Lane, Points};
use crate::program::Program;

/// One step of complex arithmetic on the slots with the given numbers, with real factors of type `K`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation<K = f64> {
    /// a + b.
    Add(u32, u32),
    /// a − b.
    Sub(u32, u32),
    /// a·b.
    Mul(u32, u32),
    /// a + b·c.
    AddProduct(u32, u32, u32),
    /// a − b·c.
    SubProduct(u32, u32, u32),
    /// k·a.
    Scale(K, u32),
    /// a + k·b.
    AddScaled(u32, K, u32),
    /// i·a.
    TimesI(u32),
}

impl<K> Operation<K> {
    /// The slots that it reads.
    pub fn operands(&self) -> impl Iterator<Item = u32> + use<K> {
        let (slots, count) = match *self {
            Self::Scale(_, a) | Self::TimesI(a) => ([a; 3], 1),
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::AddScaled(a, _, b) => {
                ([a, b, b], 2)
            }
            Self::AddProduct(a, b, c) | Self::SubProduct(a, b, c) => ([a, b, c], 3),
        };
        slots.into_iter().take(count)
    }

    /// The same step on other slots, with its factor converted.
    pub fn map<J>(&self, slot: impl Fn(u32) -> u32, factor: impl FnOnce(&K) -> J) -> Operation<J> {
        match *self {
            Self::Add(a, b) => Operation::Add(slot(a), slot(b)),
            Self::Sub(a, b) => Operation::Sub(slot(a), slot(b)),
            Self::Mul(a, b) => Operation::Mul(slot(a), slot(b)),
            Self::AddProduct(a, b, c) => Operation::AddProduct(slot(a), slot(b), slot(c)),
            Self::SubProduct(a, b, c) => Operation::SubProduct(slot(a), slot(b), slot(c)),
            Self::Scale(ref k, a) => Operation::Scale(factor(k), slot(a)),
            Self::AddScaled(a, ref k, b) => Operation::AddScaled(slot(a), factor(k), slot(b)),
            Self::TimesI(a) => Operation::TimesI(slot(a)),
        }
    }
}

/// An operation, and the slot that takes its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instruction<K = f64> {
    /// The slot that is written. It may be one of those that are read.
    pub target: u32,
    /// What is computed.
    pub operation: Operation<K>,
}

/// A program as data.
#[derive(Debug, Clone, PartialEq)]
pub struct Tape {
    prepare: Vec<Instruction>,
    run: Vec<Instruction>,
    slots: usize,
}

impl Tape {
    /// A tape with the two sections that the [module](crate::machine) describes.
    pub fn new(prepare: Vec<Instruction>, run: Vec<Instruction>) -> Self {
        let named = |step: &Instruction| step.operation.operands().fold(step.target, u32::max);
        let slots = prepare.iter().chain(&run).map(named).max().map_or(0, |last| last as usize + 1);
        Self { prepare, run, slots }
    }

    pub(crate) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.prepare.iter().chain(&self.run)
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots
    }
}

/// A tape with the numbers of inputs and outputs that its kernel has.
pub(crate) struct Interpreted<'a> {
    pub(crate) tape: &'a Tape,
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
}

impl Program for Interpreted<'_> {
    type Lane<L: Lane> = Bundle<L>;

    fn lane<L: Lane>(register: L) -> Bundle<L> {
        Bundle::new(register)
    }

    fn slots(&self) -> usize {
        self.tape.slots.max(self.inputs + 1 + self.outputs)
    }

    #[inline(always)]
    fn evaluate<P: Points>(&self, points: &mut P, slots: &mut [P::Lane], prepared: bool) {
        for (index, slot) in slots[..self.inputs].iter_mut().enumerate() {
            *slot = points.input(index);
        }
        for section in &[&self.tape.prepare, &self.tape.run][usize::from(prepared)..] {
            interpret(section, slots);
        }
        for (index, &slot) in slots[self.inputs + 1..][..self.outputs].iter().enumerate() {
            points.output(index, slot);
        }
    }
}

#[inline(always)]
fn interpret<L: Lane>(instructions: &[Instruction], slots: &mut [L]) {
    for &Instruction { target, operation } in instructions {
        let at = |slot: u32| &slots[slot as usize];
        slots[target as usize] = match operation {
            Operation::Add(a, b) => at(a).add(*at(b)),
            Operation::Sub(a, b) => at(a).sub(*at(b)),
            Operation::Mul(a, b) => at(a).mul(*at(b)),
            Operation::AddProduct(a, b, c) => at(a).add_product(*at(b), *at(c)),
            Operation::SubProduct(a, b, c) => at(a).sub_product(*at(b), *at(c)),
            Operation::Scale(k, a) => at(a).scale(k),
            Operation::AddScaled(a, k, b) => at(a).add_scaled(k, *at(b)),
            Operation::TimesI(a) => at(a).times_i(),
        };
    }
}
