//! Simulated annealing over the ways to compute each node.
//!
//! A move takes one node apart into a few summands or factors and puts them together in another
//! way. That changes the Horner order locally, and finds common pairs and common factors. The cost
//! is that of the whole graph, so what is shared is paid for once. All randomness is seeded and
//! all arithmetic is on integers, so every machine finds the same graph.
//!
//! A move that adds d operations is accepted with probability pᵈ. That is Metropolis's exp(−d/T) with
//! p = exp(−1/T). The temperature is given as 256·p, and falls linearly to zero.

use super::graph::{Form, Graph, Id, Multiple};
use super::scalar::Scalar;

/// How far into a product to look for a factor.
const DEPTH: u32 = 3;
/// The most times that one move tries to split a factor, or a summand.
const FACTOR_SPLITS: usize = 4;
const SUMMAND_SPLITS: usize = 8;
/// The most pairs that are drawn in search of a promising one.
const DRAWS: usize = 6;
/// How rarely a product is multiplied out, and a common factor is not taken out.
const DISTRIBUTE_ONE_IN: usize = 3;
const LEAVE_FACTOR_ONE_IN: usize = 4;

/// Tries about `moves` moves, cooling from `temperature`.
pub(super) fn anneal(graph: &mut Graph, moves: u64, temperature: u64, random: fastrand::Rng) {
    let mut search = Search { graph, random, summands: Vec::new(), factors: Vec::new() };
    let mut id = 0;
    for done in 0..moves {
        let chance = (temperature * (moves - done) / moves) as u32;
        id = (id + 1) % search.graph.len();
        search.attempt(id, chance);
    }
}

struct Search<'a> {
    graph: &'a mut Graph,
    random: fastrand::Rng,
    summands: Vec<Multiple>,
    factors: Vec<Id>,
}

impl Search<'_> {
    /// `chance` is in 256ths, for each real operation that the move adds.
    fn attempt(&mut self, id: Id, chance: u32) {
        let old = self.graph.form(id);
        if old == Form::Leaf || self.graph.uses(id) == 0 {
            return;
        }
        let proposal = match old {
            Form::Product(a, b) if self.below(DISTRIBUTE_ONE_IN) != 0 => self.regroup_product(a, b),
            _ => self.regroup_sum(id),
        };
        if let Some(form) = proposal {
            let before = self.graph.cost();
            self.graph.redefine(id, form);
            if !(before..self.graph.cost()).all(|_| self.random.u32(..256) < chance) {
                self.graph.redefine(id, old);
            }
        }
        self.graph.collect_garbage();
    }

    /// Drawn as a `u32`, because a `usize` would draw differently on a 32-bit machine.
    fn below(&mut self, bound: usize) -> usize {
        self.random.u32(..bound as u32) as usize
    }

    fn regroup_product(&mut self, a: Id, b: Id) -> Option<Form> {
        self.factors.clear();
        self.factors.extend([a, b]);
        for _ in 0..1 + self.below(FACTOR_SPLITS) {
            let index = self.below(self.factors.len());
            if let Form::Product(left, right) = self.graph.form(self.factors[index]) {
                self.factors[index] = left;
                self.factors.push(right);
            }
        }
        if self.factors.len() == 2 {
            return None;
        }
        while self.factors.len() > 2 {
            let (first, second) = self.pair(self.factors.len(), |search, first, second| {
                search.graph.holds(Form::Product(search.factors[first], search.factors[second]))
            });
            let second = self.factors.swap_remove(second);
            self.factors[first] = self.graph.product(self.factors[first], second);
        }
        Some(Form::Product(self.factors[0], self.factors[1]))
    }

    fn regroup_sum(&mut self, id: Id) -> Option<Form> {
        self.summands.clear();
        self.summands.push(Multiple { factor: Scalar::ONE, node: id });
        if !self.split(0) {
            return None;
        }
        for _ in 0..self.below(SUMMAND_SPLITS) {
            let index = self.below(self.summands.len());
            self.split(index);
        }
        loop {
            let (first, second) = self.pair(self.summands.len(), |search, first, second| {
                let (a, b) = (search.summands[first], search.summands[second]);
                search.common_factor(a.node, b.node, DEPTH).is_some() || {
                    let (_, form) = search.graph.sum_form(a, b);
                    search.graph.holds(form)
                }
            });
            let second = self.summands.swap_remove(second);
            let (factor, form) = self.join(self.summands[first], second);
            if self.summands.len() == 1 {
                return Some(form);
            }
            self.summands[first] = Multiple { factor, node: self.graph.intern(form) };
        }
    }

    /// Two different places below `count`, in order. A few draws look for a `promising` pair.
    fn pair(
        &mut self,
        count: usize,
        promising: impl Fn(&mut Self, usize, usize) -> bool,
    ) -> (usize, usize) {
        let mut retries = if count > 2 { self.below(DRAWS) } else { 0 };
        loop {
            let first = self.below(count);
            let second = (first + 1 + self.below(count - 1)) % count;
            if retries == 0 || promising(self, first, second) {
                return (first.min(second), first.max(second));
            }
            retries -= 1;
        }
    }

    /// Replaces a summand by two, if it is a sum or has one as a factor.
    fn split(&mut self, index: usize) -> bool {
        let Multiple { factor, node } = self.summands[index];
        let Some((a, ratio, b)) = self.distribute(node) else { return false };
        self.summands[index].node = a;
        self.summands.push(Multiple { factor: self.graph.scalars.product(factor, ratio), node: b });
        true
    }

    fn distribute(&mut self, id: Id) -> Option<(Id, Scalar, Id)> {
        match self.graph.form(id) {
            Form::Leaf => None,
            Form::Sum(a, ratio, b) => Some((a, ratio, b)),
            Form::Product(left, right) => {
                let (outer, inner) = if self.random.bool() { (left, right) } else { (right, left) };
                let (a, ratio, b) = self.distribute(inner)?;
                Some((self.graph.product(outer, a), ratio, self.graph.product(outer, b)))
            }
        }
    }

    /// a + b, most often with a common factor taken out.
    fn join(&mut self, a: Multiple, b: Multiple) -> (Scalar, Form) {
        match self.common_factor(a.node, b.node, DEPTH) {
            Some(common) if self.below(LEAVE_FACTOR_ONE_IN) != 0 => {
                let a = Multiple { node: self.divide(a.node, common, DEPTH), ..a };
                let b = Multiple { node: self.divide(b.node, common, DEPTH), ..b };
                let rest = self.graph.sum(a, b);
                (rest.factor, Form::Product(common, rest.node))
            }
            _ => self.graph.sum_form(a, b),
        }
    }

    fn common_factor(&mut self, a: Id, b: Id, depth: u32) -> Option<Id> {
        if self.divides(a, b, DEPTH) {
            return Some(a);
        }
        let (Form::Product(left, right), 1..) = (self.graph.form(a), depth) else { return None };
        let (first, second) = if self.random.bool() { (left, right) } else { (right, left) };
        (self.common_factor(first, b, depth - 1))
            .or_else(|| self.common_factor(second, b, depth - 1))
    }

    fn divides(&self, factor: Id, id: Id, depth: u32) -> bool {
        match self.graph.form(id) {
            _ if id == factor => true,
            Form::Product(left, right) if depth > 0 => {
                self.divides(factor, left, depth - 1) || self.divides(factor, right, depth - 1)
            }
            _ => false,
        }
    }

    /// `factor` must divide the node within `depth`.
    fn divide(&mut self, id: Id, factor: Id, depth: u32) -> Id {
        match self.graph.form(id) {
            Form::Product(left, right) if id != factor => {
                let in_left = self.divides(factor, left, depth - 1);
                let (with, without) = if in_left { (left, right) } else { (right, left) };
                let quotient = self.divide(with, factor, depth - 1);
                self.graph.product(quotient, without)
            }
            _ => self.graph.one(),
        }
    }
}
