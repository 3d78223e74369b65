//! Cutting a program into functions that are short enough to compile quickly.

use std::collections::hash_map::Entry;

use epicycle_kernel::machine::{Instruction, Operation};
use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::program::Program;
use crate::schedule::part_length;

/// Values live in numbered local variables, and go through slots only from part to part.
pub(super) enum Statement {
    Input { local: u32, index: u32 },
    Load { local: u32, slot: u32 },
    Compute { local: u32, operation: Operation },
    Store { local: u32, slot: u32 },
    Output { local: u32, index: u32 },
}

pub(super) struct Part {
    /// Whether it depends only on t = 0.
    pub(super) prepares: bool,
    pub(super) statements: Vec<Statement>,
    pub(super) cost: Cost,
}

pub(super) fn split(program: &Program) -> Vec<Part> {
    let (prepare, run) = program.instructions.split_at(program.prepared);
    let sections = [(true, prepare), (false, run)].map(|(prepares, section)| {
        section.chunks(part_length(section.len())).map(move |chunk| (prepares, chunk))
    });
    let mut unread: Vec<_> = (0..program.slots).map(|slot| slot < program.inputs.len()).collect();
    let part = |(prepares, instructions)| Part {
        prepares,
        statements: statements(program, instructions, &mut unread),
        cost: Cost::of(instructions.iter().map(|instruction| &instruction.operation)),
    };
    let mut parts: Vec<_> = sections.into_iter().flatten().map(part).collect();
    drop_needless_stores(&mut parts, program.slots);
    parts
}

/// Stores every value. `unread` marks the slots of inputs that no part has read yet.
fn statements(
    program: &Program,
    instructions: &[Instruction],
    unread: &mut [bool],
) -> Vec<Statement> {
    let first_output = program.inputs.len() as u32 + 1;
    let mut statements = Vec::new();
    let mut local_of = FxHashMap::default();
    let mut locals = 0;
    let mut fresh = || {
        locals += 1;
        locals - 1
    };
    for &Instruction { target, operation } in instructions {
        for slot in operation.operands() {
            let Entry::Vacant(place) = local_of.entry(slot) else { continue };
            let local = *place.insert(fresh());
            if std::mem::take(&mut unread[slot as usize]) {
                statements.extend([
                    Statement::Input { local, index: slot },
                    Statement::Store { local, slot },
                ]);
            } else {
                statements.push(Statement::Load { local, slot });
            }
        }
        let (local, operation) = (fresh(), operation.map(|slot| local_of[&slot], |&factor| factor));
        statements.extend([
            Statement::Compute { local, operation },
            Statement::Store { local, slot: target },
        ]);
        let output =
            target.checked_sub(first_output).filter(|&n| (n as usize) < program.outputs.len());
        statements.extend(output.map(|index| Statement::Output { local, index }));
        local_of.insert(target, local);
    }
    statements
}

fn drop_needless_stores(parts: &mut [Part], slots: usize) {
    let mut loaded_later = vec![false; slots];
    for part in parts.iter_mut().rev() {
        part.statements.reverse();
        part.statements.retain(|statement| match *statement {
            Statement::Store { slot, .. } => std::mem::take(&mut loaded_later[slot as usize]),
            Statement::Load { slot, .. } => {
                loaded_later[slot as usize] = true;
                true
            }
            _ => true,
        });
        part.statements.reverse();
    }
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
