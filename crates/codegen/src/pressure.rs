//! Reordering the operations of one function so that fewer values must leave the registers.
//!
//! The register pressure at a step is the number of live values. A seeded local search moves one
//! operation with those that depend on it, and minimises Σ max(pressure − registers, 0).

use rustc_hash::FxHashMap;

use crate::dataflow::Dataflow;

/// Complex values that fit in 32 vector registers, beside constants and temporaries.
const REGISTERS: i32 = 10;
const MOVES_PER_OPERATION: usize = 400;

/// An operation whose result and operands are numbered within the function.
#[derive(Clone, Copy)]
struct Step {
    value: u32,
    result: usize,
    operands: [usize; 3],
}

/// Keeps every random change of `order` that does no harm.
pub(crate) fn reduce_pressure(flow: &Dataflow, order: &mut [u32]) {
    let mut numbers = FxHashMap::default();
    let mut number = |value: u32| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    let step = |&value: &u32| {
        let result = number(value);
        let mut operands = flow.operands(value).map(&mut number);
        Step { value, result, operands: [(); 3].map(|()| operands.next().unwrap_or(result)) }
    };
    let mut steps: Vec<Step> = order.iter().map(step).collect();
    let values = numbers.len();

    let mut random = fastrand::Rng::with_seed(0);
    let mut least = excess(&steps, values);
    for _ in 0..MOVES_PER_OPERATION * steps.len() {
        if least == 0 {
            break;
        }
        let [a, b] = [(); 2].map(|()| random.u32(..steps.len() as u32) as usize);
        let mut trial = steps.clone();
        shift(&mut trial[a.min(b)..=a.max(b)], a < b, values);
        let found = excess(&trial, values);
        if found <= least {
            (steps, least) = (trial, found);
        }
    }
    for (place, step) in order.iter_mut().zip(steps) {
        *place = step.value;
    }
}

/// Moves the first step to the end with all that need it, or the last to the front with all that
/// it needs.
fn shift(steps: &mut [Step], later: bool, values: usize) {
    let mut moves = vec![false; values];
    if later {
        moves[steps[0].result] = true;
        for step in &*steps {
            moves[step.result] |= step.operands.iter().any(|&operand| moves[operand]);
        }
    } else {
        moves[steps[steps.len() - 1].result] = true;
        for step in steps.iter().rev() {
            let needed = moves[step.result];
            step.operands.iter().for_each(|&operand| moves[operand] |= needed);
        }
    }
    steps.sort_by_key(|step| moves[step.result] == later);
}

/// How many values are alive beyond the registers, summed over the steps.
fn excess(steps: &[Step], values: usize) -> i32 {
    let mut lives = vec![(usize::MAX, 0); values];
    for (time, step) in steps.iter().enumerate() {
        for value in step.operands.into_iter().chain([step.result]) {
            lives[value] = (lives[value].0.min(time), time);
        }
    }
    let mut changes = vec![0; steps.len()];
    for (first, last) in lives {
        changes[first] += 1;
        changes[last] -= 1;
    }
    let alive = changes.into_iter().scan(0, |alive, change| {
        *alive += change;
        Some(*alive)
    });
    alive.map(|alive| (alive - REGISTERS).max(0)).sum()
}
