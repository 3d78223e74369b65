//! Operations that name their operands by value, before they have an order or slots.

use dashu_ratio::RBig;
use epicycle_kernel::machine::Operation;
use rustc_hash::FxHashSet;

use crate::cost::Cost;

/// Values are numbered: the inputs, the number one, and then the result of each operation.
pub(crate) struct Dataflow {
    one: u32,
    /// Operands come before their uses.
    operations: Vec<Operation<RBig>>,
    /// Each is the result of an operation, and no two are the same.
    outputs: Vec<u32>,
    output_set: FxHashSet<u32>,
}

impl Dataflow {
    pub(crate) fn new(inputs: u32) -> Self {
        Self {
            one: inputs,
            operations: Vec::new(),
            outputs: Vec::new(),
            output_set: FxHashSet::default(),
        }
    }

    pub(crate) fn push(&mut self, operation: Operation<RBig>) -> u32 {
        self.operations.push(operation);
        self.one + self.operations.len() as u32
    }

    /// Makes `factor`·`value` the next output.
    pub(crate) fn output(&mut self, factor: RBig, value: u32) {
        let ready = factor.is_one() && value > self.one && !self.is_output(value);
        let value = if ready { value } else { self.push(Operation::Scale(factor, value)) };
        self.outputs.push(value);
        self.output_set.insert(value);
    }

    pub(crate) fn one(&self) -> u32 {
        self.one
    }

    pub(crate) fn outputs(&self) -> &[u32] {
        &self.outputs
    }

    pub(crate) fn values(&self) -> usize {
        self.one as usize + 1 + self.operations.len()
    }

    /// Of the operations that an output needs.
    pub(crate) fn cost(&self) -> Cost {
        let mut needed = self.output_set.clone();
        let operations = (0..self.values() as u32).rev().filter_map(|value| {
            let operation = self.operation(value).filter(|_| needed.contains(&value))?;
            needed.extend(operation.operands());
            Some(operation)
        });
        Cost::of(operations)
    }

    pub(crate) fn is_output(&self, value: u32) -> bool {
        self.output_set.contains(&value)
    }

    /// What computes a value, unless it is given.
    pub(crate) fn operation(&self, value: u32) -> Option<&Operation<RBig>> {
        value.checked_sub(self.one + 1).map(|index| &self.operations[index as usize])
    }

    pub(crate) fn operands(&self, value: u32) -> impl Iterator<Item = u32> + use<> {
        self.operation(value).map(Operation::operands).into_iter().flatten()
    }
}
