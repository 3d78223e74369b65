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

/// How long the optimiser searches. The result depends on nothing else, such as a clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Horner's scheme and shared subexpressions, in time proportional to the number of terms.
    Quick,
    /// A search as well, of some seconds at most, for code that will be compiled and kept.
    Thorough,
}

pub(crate) fn optimise(flat: &Flat, effort: Effort) -> Dataflow {
    let mut random = fastrand::Rng::with_seed(1);
    let mut graph = graph::Graph::new(flat.inputs.len(), &mut random);
    let outputs = horner::build(&mut graph, flat);
    for output in outputs.iter().flatten() {
        graph.retain(output.node);
    }
    graph.sweep();
    let nodes = u64::from(graph.len());
    let mut sweeps = 0;
    if effort == Effort::Thorough {
        anneal::anneal(&mut graph, (nodes * 1000).min(20_000_000), random);
        sweeps = (20_000_000 / (nodes * nodes)).min(4) as usize;
    }
    lower::lower(&mut graph, &outputs, sweeps)
}
