//! Putting operations in an order that keeps few values alive.
//!
//! The order is depth first, with the operand that needs most registers first, after Sethi and Ullman.
//! Operands that need r₀ ≥ r₁ ≥ … registers make their operation need maxⱼ(rⱼ + j).

use std::cmp::Reverse;

use epicycle_kernel::Input;

use crate::dataflow::Dataflow;
use crate::pressure::reduce_pressure;

/// A compiler's time grows faster than the length of a function.
const LONGEST_PART: usize = 128;
const MOST_PARTS_REORDERED: usize = 16;

/// The values that the outputs need, in the order in which to compute them.
pub(crate) struct Schedule {
    /// Those that depend only on t = 0.
    pub(crate) prepare: Vec<u32>,
    pub(crate) run: Vec<u32>,
}

impl Schedule {
    pub(crate) fn new(flow: &Dataflow, inputs: &[Input]) -> Self {
        let mut at_start: Vec<bool> =
            inputs.iter().map(|input| matches!(input, Input::Start { .. })).chain([true]).collect();
        // Sethi and Ullman's count of the registers that a tree needs.
        let mut registers = vec![0; at_start.len()];
        for value in flow.one() + 1..flow.values() as u32 {
            let known = flow.operands(value).all(|operand| at_start[operand as usize]);
            // Outputs are written for every point.
            at_start.push(known && !flow.is_output(value));
            let operands = hardest_first(flow, value, &registers).into_iter().zip(0..);
            let needs = operands.map(|(operand, held)| registers[operand as usize] + held);
            registers.push(needs.max().unwrap_or(0).max(1));
        }
        let mut walk =
            Walk { flow, registers, done: vec![false; flow.values()], order: Vec::new() };
        for &output in flow.outputs() {
            walk.compute(output);
        }
        // A short program would lose more by passing values through slots than it could save.
        let is_long = walk.order.len() > LONGEST_PART;
        let (prepare, run) =
            walk.order.iter().partition(|&&value| is_long && at_start[value as usize]);
        Self { prepare, run }
    }

    /// Reorders each part for a compiler's registers. A tape gains nothing from it.
    pub(crate) fn reduce_register_pressure(&mut self, flow: &Dataflow) {
        for section in [&mut self.prepare, &mut self.run] {
            let length = part_length(section.len());
            section
                .chunks_mut(length)
                .take(MOST_PARTS_REORDERED)
                .for_each(|part| reduce_pressure(flow, part));
        }
    }
}

/// The length of the equal parts that a section is compiled in.
pub(crate) fn part_length(section: usize) -> usize {
    section.div_ceil(section.div_ceil(LONGEST_PART).max(1)).max(1)
}

fn hardest_first(flow: &Dataflow, value: u32, registers: &[u32]) -> Vec<u32> {
    let mut operands: Vec<u32> = flow.operands(value).collect();
    operands.sort_by_key(|&operand| Reverse(registers[operand as usize]));
    operands
}

struct Walk<'a> {
    flow: &'a Dataflow,
    registers: Vec<u32>,
    done: Vec<bool>,
    order: Vec<u32>,
}

impl Walk<'_> {
    fn compute(&mut self, value: u32) {
        if value > self.flow.one() && !std::mem::replace(&mut self.done[value as usize], true) {
            for operand in hardest_first(self.flow, value, &self.registers) {
                self.compute(operand);
            }
            self.order.push(value);
        }
    }
}
