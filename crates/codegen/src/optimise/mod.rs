//! The optimiser: from polynomials to few operations.
//!
//! It only regroups sums and products and moves numerical factors. No term is ever added that a
//! later step takes away, and E and 1/E are unrelated variables to it. So the result is as well
//! conditioned as the polynomials' own terms, however large E is.

mod anneal;
mod graph;
mod horner;
mod lower;
mod residue;
mod scalar;

use crate::dataflow::Dataflow;
use crate::flat::Flat;
use graph::Graph;

const MOVES_PER_NODE: u64 = 1500;
const TEMPERATURE: u64 = 140;
const TEMPERATURE_PER_START: u64 = 6;
const MOST_STARTS: u64 = 12;
const MOST_SWEEPS: u64 = 4;

/// How long the optimiser searches. The result depends on nothing else, such as a clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Horner's scheme and shared subexpressions, in time proportional to the number of terms.
    Quick,
    /// A search as well, of some seconds at most, for code that will be compiled and kept.
    Thorough,
}

impl Effort {
    /// The most moves that the search may try for one program.
    pub(crate) fn moves(self) -> u64 {
        match self {
            Self::Quick => 0,
            Self::Thorough => 3_000_000,
        }
    }
}

/// The best program found within `moves`. What one search leaves of them goes to fresh starts.
pub(crate) fn optimise(flat: &Flat, moves: u64) -> Dataflow {
    let (mut best, spent) = search(flat, moves, 0);
    for seed in 1..moves.checked_div(spent).unwrap_or(0).min(MOST_STARTS) {
        let (found, _) = search(flat, moves, seed);
        if found.cost().real_operations() < best.cost().real_operations() {
            best = found;
        }
    }
    best
}

/// Gives the program and the number of moves that it took.
fn search(flat: &Flat, most_moves: u64, seed: u64) -> (Dataflow, u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut graph = Graph::new(flat.inputs.len(), &mut random);
    let outputs = horner::build(&mut graph, flat);
    for output in outputs.iter().flatten() {
        graph.retain(output.node);
    }
    graph.collect_garbage();
    let nodes = u64::from(graph.len());
    let moves = most_moves.min(nodes * MOVES_PER_NODE);
    // Only a small graph gets fresh starts, and only a small one recovers from a high temperature.
    anneal::anneal(&mut graph, moves, TEMPERATURE + TEMPERATURE_PER_START * seed, random);
    // A sweep weighs all nodes for each sum, and weighing ten nodes takes about as long as a move.
    let sweeps = (10 * moves / (nodes * nodes)).min(MOST_SWEEPS);
    (lower::lower(&mut graph, &outputs, sweeps), moves)
}
