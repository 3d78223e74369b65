//! Cutting a program into functions that are short enough to compile quickly.

use epicycle_kernel::machine::{Instruction, Operation};
use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::program::Program;

/// A compiler's time grows faster than the length of a function.
const MOST_INSTRUCTIONS: usize = 128;

/// Values live in numbered local variables, and go through slots only from part to part.
pub(super) enum Statement {
    Load { local: u32, slot: u32 },
    Compute { local: u32, operation: Operation },
    Store { local: u32, slot: u32 },
}

pub(super) struct Part {
    /// Whether it depends only on t = 0.
    pub(super) prepares: bool,
    pub(super) statements: Vec<Statement>,
    pub(super) cost: Cost,
}

pub(super) fn split(program: &Program) -> Vec<Part> {
    let mut read_later = vec![false; program.slots];
    read_later[program.inputs.len() + 1..][..program.outputs.len()].fill(true);
    let (prepare, run) = program.instructions.split_at(program.prepared);
    let mut parts = Vec::new();
    for (prepares, section) in [(false, run), (true, prepare)] {
        let count = section.len().div_ceil(MOST_INSTRUCTIONS).max(1);
        for instructions in section.chunks(section.len().div_ceil(count).max(1)).rev() {
            let statements = statements(instructions, &mut read_later);
            parts.push(Part { prepares, statements, cost: Cost::of(instructions) });
        }
    }
    parts.reverse();
    parts
}

/// `read_later` marks the slots that are needed after this part, and is moved to before it.
fn statements(instructions: &[Instruction], read_later: &mut [bool]) -> Vec<Statement> {
    let stored: Vec<bool> = (instructions.iter().rev())
        .map(|instruction| std::mem::take(&mut read_later[instruction.target as usize]))
        .collect();
    let mut statements = Vec::new();
    let mut local_of = FxHashMap::default();
    let mut locals = 0;
    for (&Instruction { target, operation }, &stored) in
        instructions.iter().zip(stored.iter().rev())
    {
        for slot in operation.operands() {
            local_of.entry(slot).or_insert_with(|| {
                read_later[slot as usize] = true;
                statements.push(Statement::Load { local: locals, slot });
                locals += 1;
                locals - 1
            });
        }
        let operation = operation.map(|slot| local_of[&slot], |&factor| factor);
        statements.push(Statement::Compute { local: locals, operation });
        statements.extend(stored.then_some(Statement::Store { local: locals, slot: target }));
        local_of.insert(target, locals);
        locals += 1;
    }
    statements
}

/// The name that an operation has in both languages, and its factor.
pub(super) fn method(operation: Operation) -> (&'static str, Option<f64>) {
    match operation {
        Operation::Add(..) => ("add", None),
        Operation::Sub(..) => ("sub", None),
        Operation::Mul(..) => ("mul", None),
        Operation::AddProduct(..) => ("add_product", None),
        Operation::SubProduct(..) => ("sub_product", None),
        Operation::Scale(factor, _) => ("scale", Some(factor)),
        Operation::AddScaled(_, factor, _) => ("add_scaled", Some(factor)),
        Operation::TimesI(_) => ("times_i", None),
    }
}
