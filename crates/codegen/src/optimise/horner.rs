//! The first graph: Horner's scheme for each power of E, with mirror images shared.
//!
//! With the variables in a fixed order, P = c + Σⱼ xⱼ·Pⱼ, where Pⱼ holds no variable before xⱼ, and so
//! on for each Pⱼ. Mirror images are coefficients A + B and A − B, as f₊ and f₋ have.

use std::collections::BTreeMap;

use epicycle_kernel::Input;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Id, Multiple};
use super::scalar::Scalar;
use crate::flat::Flat;

/// A product of variables, with repeats. Each is named by its place in the Horner order.
type Word = Vec<u32>;

/// The coefficient of one power of E in one output, sorted by word.
struct Row {
    output: usize,
    /// E or 1/E and its power, unless that is 0.
    phase: Option<(Id, u32)>,
    words: Vec<Word>,
    factors: Vec<Scalar>,
}

/// Builds each output of `flat`. One that is zero has no node.
pub(super) fn build(graph: &mut Graph, flat: &Flat) -> Vec<Option<Multiple>> {
    let order = variable_order(flat, graph.i());
    let rows = rows(graph, flat, &order);
    let mut by_words: FxHashMap<&[Word], Vec<&Row>> = FxHashMap::default();
    for row in &rows {
        by_words.entry(&row.words).or_default().push(row);
    }
    let mut summands = vec![Vec::new(); flat.outputs.len()];
    for row in &rows {
        let mut mirrors = by_words[&row.words[..]].iter();
        let halves = mirrors.find_map(|mirror| split_as_in(graph, row, mirror));
        let parts = halves.map_or_else(|| vec![terms(row).collect()], Vec::from);
        let parts: Vec<_> = parts.iter().map(|part| horner(graph, part, 0, &order)).collect();
        let power = row.phase.map_or(graph.one(), |(base, exponent)| power(graph, base, exponent));
        let coefficient = total(graph, &parts);
        summands[row.output].push(graph.times(power, coefficient));
    }
    summands.iter().map(|parts| (!parts.is_empty()).then(|| total(graph, parts))).collect()
}

/// The variables from the outermost. Those at t = 0 are innermost, where a batch that shares them
/// computes them once.
fn variable_order(flat: &Flat, i: Id) -> Vec<Id> {
    let mut order: Vec<Id> = (0..flat.inputs.len() as Id).collect();
    order.sort_by_key(|&input| match flat.inputs[input as usize] {
        Input::Slow { derivative, .. } => (1, derivative),
        Input::Start { derivative, .. } => (2, derivative),
        _ => (0, 0),
    });
    order.push(i);
    order
}

fn rows(graph: &mut Graph, flat: &Flat, order: &[Id]) -> Vec<Row> {
    let mut place = vec![0; graph.len() as usize];
    for (rank, &variable) in order.iter().enumerate() {
        place[variable as usize] = rank as u32;
    }
    let is_phase =
        |input: Id| matches!(flat.inputs[input as usize], Input::Phase | Input::InversePhase);
    let mut rows = Vec::new();
    for (output, terms) in flat.outputs.iter().enumerate() {
        let mut by_phase: BTreeMap<_, Vec<(Word, Scalar)>> = BTreeMap::new();
        for term in terms {
            let phase = term.powers.iter().copied().find(|&(input, _)| is_phase(input));
            let variables = (term.powers.iter().filter(|&&(input, _)| !is_phase(input)))
                .flat_map(|&(input, exponent)| std::iter::repeat_n(input, exponent as usize))
                .chain(term.imaginary.then_some(graph.i()));
            let mut word: Word = variables.map(|variable| place[variable as usize]).collect();
            word.sort_unstable();
            by_phase.entry(phase).or_default().push((word, graph.scalars.intern(term.factor)));
        }
        for (phase, mut terms) in by_phase {
            terms.sort_unstable();
            let (words, factors) = terms.into_iter().unzip();
            rows.push(Row { output, phase, words, factors });
        }
    }
    rows
}

fn power(graph: &mut Graph, base: Id, exponent: u32) -> Id {
    if exponent == 1 {
        return base;
    }
    let root = power(graph, base, exponent / 2);
    let square = graph.product(root, root);
    if exponent % 2 == 1 { graph.product(square, base) } else { square }
}

type Term<'a> = (&'a [u32], Scalar);

fn terms(row: &Row) -> impl Iterator<Item = Term<'_>> {
    row.words.iter().map(Vec::as_slice).zip(row.factors.iter().copied())
}

/// If `row` is A + B and `mirror` a multiple of A − B, gives A and B.
fn split_as_in<'a>(graph: &mut Graph, row: &'a Row, mirror: &Row) -> Option<[Vec<Term<'a>>; 2]> {
    let first = graph.scalars.quotient(mirror.factors[0], row.factors[0]);
    let mut halves = [Vec::new(), Vec::new()];
    for (term, &other) in terms(row).zip(&mirror.factors) {
        let expected = graph.scalars.product(term.1, first);
        if expected.abs() != other.abs() {
            return None;
        }
        halves[usize::from(expected != other)].push(term);
    }
    (!halves[1].is_empty()).then_some(halves)
}

/// The sum of sorted terms, each without the `depth` variables that they all start with.
fn horner(graph: &mut Graph, terms: &[Term], depth: usize, order: &[Id]) -> Multiple {
    let branch = |group: &[Term]| match group[0].0.get(depth) {
        None => Multiple { factor: group[0].1, node: graph.one() },
        Some(&rank) => {
            let cofactor = horner(graph, group, depth + 1, order);
            graph.times(order[rank as usize], cofactor)
        }
    };
    let branches: Vec<_> =
        terms.chunk_by(|a, b| a.0.get(depth) == b.0.get(depth)).map(branch).collect();
    total(graph, &branches)
}

/// Short sums are chains, whose additions fuse with their products. Long ones are halved, which
/// keeps the graph shallow enough to recurse on.
fn total(graph: &mut Graph, summands: &[Multiple]) -> Multiple {
    if summands.len() > 16 {
        let (first, second) = summands.split_at(summands.len() / 2);
        let halves = (total(graph, first), total(graph, second));
        return graph.sum(halves.0, halves.1);
    }
    summands[1..].iter().fold(summands[0], |sum, &summand| graph.sum(sum, summand))
}
