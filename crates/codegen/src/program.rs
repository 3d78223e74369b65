//! The straight-line program that tapes, Rust and C are all made from.

use std::cmp::Reverse;

use dashu_ratio::RBig;
use epicycle_kernel::machine::{Instruction, Tape};
use epicycle_kernel::{Input, Kernel};
use epicycle_symbolic::{Integral, Polynomial};

use crate::Error;
use crate::cost::Cost;
use crate::dataflow::Dataflow;
use crate::flat::Flat;
use crate::optimise::optimise;
use crate::schedule::Schedule;

/// Instructions for the machine of `epicycle_kernel::machine`, with factors of type `K`.
#[derive(Debug, Clone)]
pub(crate) struct Program<K = f64> {
    pub(crate) inputs: Vec<Input>,
    pub(crate) outputs: Vec<String>,
    /// Both sections, one after the other.
    pub(crate) instructions: Vec<Instruction<K>>,
    /// How many of the instructions depend only on t = 0.
    pub(crate) prepared: usize,
    pub(crate) slots: usize,
}

impl Program<RBig> {
    /// `integrals` is sorted, holds all that occur, and gives them their numbers.
    /// `moves` bounds the search.
    pub(crate) fn new(
        outputs: &[(String, &Polynomial)],
        integrals: &[Integral],
        moves: u64,
    ) -> Self {
        let (names, polynomials): (_, Vec<_>) = outputs.iter().cloned().unzip();
        let flat = Flat::new(&polynomials, integrals);
        let flow = optimise(&flat, moves);
        let mut schedule = Schedule::new(&flow, &flat.inputs);
        if moves > 0 {
            schedule.reduce_register_pressure(&flow);
        }
        let (instructions, slots) = assign_slots(&flow, &schedule);
        let prepared = schedule.prepare.len();
        Self { inputs: flat.inputs, outputs: names, instructions, prepared, slots }
    }

    /// The program with each factor rounded to the nearest `f64`.
    pub(crate) fn rounded(self) -> Result<Program, Error> {
        let mut in_range = true;
        let mut round = |exact: &RBig| {
            let rounded = exact.to_f64().value();
            in_range &= rounded.is_normal() || exact.is_zero();
            rounded
        };
        let rounded = self.instructions.iter().map(|Instruction { target, operation }| {
            Instruction { target: *target, operation: operation.map(|slot| slot, &mut round) }
        });
        let instructions = rounded.collect();
        if !in_range {
            return Err(Error::new(
                "a coefficient of the series, or the ratio of two, is too large or too small for \
                 f64; move the scale of the generator's numbers into its slow functions",
            ));
        }
        let Self { inputs, outputs, prepared, slots, .. } = self;
        Ok(Program { inputs, outputs, instructions, prepared, slots })
    }
}

impl Program {
    pub(crate) fn cost(&self) -> Cost {
        Cost::of(self.instructions.iter().map(|instruction| &instruction.operation))
    }

    pub(crate) fn tape(&self) -> Kernel {
        let (prepare, run) = self.instructions.split_at(self.prepared);
        let outputs = self.outputs.iter().map(|name| name.clone().into()).collect();
        Kernel::from_tape(self.inputs.clone(), outputs, Tape::new(prepare.to_vec(), run.to_vec()))
    }
}

/// Gives each value a slot, and reuses the slot after the value's last use.
fn assign_slots(flow: &Dataflow, schedule: &Schedule) -> (Vec<Instruction<RBig>>, usize) {
    let order = || schedule.prepare.iter().chain(&schedule.run).copied().enumerate();
    let mut slot_of: Vec<Option<u32>> = vec![None; flow.values()];
    let fixed = (0..=flow.one()).chain(flow.outputs().iter().copied());
    let mut slots = 0;
    for value in fixed {
        slot_of[value as usize] = Some(slots);
        slots += 1;
    }

    // A value that `run` reads from `prepare` must last, for the next points.
    let mut freed_at: Vec<Option<usize>> = vec![None; flow.values()];
    for (step, value) in order() {
        for operand in flow.operands(value).filter(|&operand| slot_of[operand as usize].is_none()) {
            freed_at[operand as usize] = Some(step);
        }
    }
    for &value in &schedule.prepare {
        freed_at[value as usize].take_if(|step| *step >= schedule.prepare.len());
    }

    let mut vacant = std::collections::BinaryHeap::new();
    let mut instructions = Vec::new();
    for (step, value) in order() {
        let slot = |operand: u32| slot_of[operand as usize].expect("operands come first");
        let operation = flow.operation(value).expect("only results are scheduled");
        let operation = operation.map(slot, RBig::clone);
        for operand in flow.operands(value) {
            if freed_at[operand as usize].take_if(|last| *last == step).is_some() {
                vacant.push(Reverse(slot(operand)));
            }
        }
        let target = *slot_of[value as usize].get_or_insert_with(|| match vacant.pop() {
            Some(Reverse(slot)) => slot,
            None => {
                slots += 1;
                slots - 1
            }
        });
        instructions.push(Instruction { target, operation });
    }
    (instructions, slots as usize)
}

#[cfg(test)]
mod tests;
