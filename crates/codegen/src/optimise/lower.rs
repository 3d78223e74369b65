//! From the graph to operations: placing the numerical factors, and fusing products with sums.
//!
//! A node may be stored as any multiple of its value. A sum is stored so that one of its sides
//! needs no factor, and with luck the other needs none either.

use epicycle_kernel::machine::Operation;
use rustc_hash::FxHashMap;

use super::graph::{Form, Graph, Id, Multiple};
use super::scalar::Scalar;
use crate::dataflow::Dataflow;

/// With `sweeps`, tries that many times for each sum whether its other side is the better to keep.
pub(super) fn lower(graph: &mut Graph, outputs: &[Option<Multiple>], sweeps: u64) -> Dataflow {
    let nodes = graph.len() as usize;
    let mut order = Vec::new();
    let mut seen = vec![false; nodes];
    for output in outputs.iter().flatten() {
        visit(graph, output.node, &mut seen, &mut order);
    }
    let weights = vec![Scalar::ONE; nodes];
    let mut placement =
        FactorPlacement { graph, outputs, order, weights, keeps_second: vec![false; nodes] };
    let mut fewest = placement.weigh();
    for _ in 0..sweeps {
        for index in 0..placement.order.len() {
            let id = placement.order[index] as usize;
            if matches!(placement.graph.form(id as Id), Form::Sum(..)) {
                placement.keeps_second[id] ^= true;
                let scalings = placement.weigh();
                placement.keeps_second[id] ^= scalings > fewest;
                fewest = fewest.min(scalings);
            }
        }
    }
    placement.weigh();
    placement.dataflow()
}

fn visit(graph: &Graph, id: Id, seen: &mut [bool], order: &mut Vec<Id>) {
    if !std::mem::replace(&mut seen[id as usize], true) {
        for operand in graph.form(id).operands().into_iter().flatten() {
            visit(graph, operand, seen, order);
        }
        order.push(id);
    }
}

struct FactorPlacement<'a> {
    graph: &'a mut Graph,
    outputs: &'a [Option<Multiple>],
    /// The nodes in use, operands first.
    order: Vec<Id>,
    /// A node's value is its weight times what is stored for it.
    weights: Vec<Scalar>,
    keeps_second: Vec<bool>,
}

/// A sum as it is stored: `kept` + `ratio`·`scaled`.
struct StoredSum {
    weight: Scalar,
    kept: Id,
    ratio: Scalar,
    scaled: Id,
}

impl FactorPlacement<'_> {
    /// Sets the weights, and counts the scalings that they leave.
    fn weigh(&mut self) -> usize {
        let mut scalings = 0;
        for index in 0..self.order.len() {
            let id = self.order[index];
            self.weights[id as usize] = match self.graph.form(id) {
                Form::Leaf => Scalar::ONE,
                Form::Product(a, b) => self.weighted(self.weights[a as usize], b),
                Form::Sum(a, factor, b) => {
                    let sum = self.stored_sum(id, a, factor, b);
                    scalings += usize::from(!sum.ratio.is_unit());
                    sum.weight
                }
            };
        }
        let outputs = self.outputs.iter().flatten();
        scalings + outputs.filter(|out| self.weighted(out.factor, out.node) != Scalar::ONE).count()
    }

    fn weighted(&mut self, factor: Scalar, id: Id) -> Scalar {
        self.graph.scalars.product(factor, self.weights[id as usize])
    }

    fn stored_sum(&mut self, id: Id, a: Id, factor: Scalar, b: Id) -> StoredSum {
        let (first, second) = (self.weights[a as usize], self.weighted(factor, b));
        let ratio = self.graph.scalars.quotient(second, first);
        let keeps_second = match (self.fusable(a), self.fusable(b)) {
            (Some(_), None) if ratio.is_unit() => true,
            (None, Some(_)) if ratio.is_unit() => false,
            _ => self.keeps_second[id as usize],
        };
        if keeps_second {
            StoredSum { weight: second, kept: b, ratio: ratio.reciprocal(), scaled: a }
        } else {
            StoredSum { weight: first, kept: a, ratio, scaled: b }
        }
    }

    /// The factors of a product that only one sum uses.
    fn fusable(&self, id: Id) -> Option<(Id, Id)> {
        match self.graph.form(id) {
            Form::Product(a, b)
                if self.graph.uses(id) == 1 && ![a, b].contains(&self.graph.i()) =>
            {
                Some((a, b))
            }
            _ => None,
        }
    }

    /// Fused products are written out too. Nothing reads them, so they are never scheduled.
    fn dataflow(mut self) -> Dataflow {
        let (one, i) = (self.graph.one(), self.graph.i());
        let mut flow = Dataflow::new(one);
        let mut values: FxHashMap<Id, u32> = (0..=one).map(|id| (id, id)).collect();
        values.insert(i, flow.push(Operation::TimesI(one)));
        for id in std::mem::take(&mut self.order) {
            let operation = match self.graph.form(id) {
                Form::Leaf => continue,
                Form::Product(a, b) if a == i => Operation::TimesI(b),
                Form::Product(a, b) if b == i => Operation::TimesI(a),
                Form::Product(a, b) => Operation::Mul(a, b),
                Form::Sum(a, factor, b) => {
                    let StoredSum { kept, ratio, scaled, .. } = self.stored_sum(id, a, factor, b);
                    match (self.fusable(scaled), ratio.is_negative()) {
                        _ if !ratio.is_unit() => Operation::AddScaled(kept, ratio, scaled),
                        (Some((x, y)), false) => Operation::AddProduct(kept, x, y),
                        (Some((x, y)), true) => Operation::SubProduct(kept, x, y),
                        (None, false) => Operation::Add(kept, scaled),
                        (None, true) => Operation::Sub(kept, scaled),
                    }
                }
            };
            let exact = |&factor: &Scalar| self.graph.scalars.exact(factor);
            values.insert(id, flow.push(operation.map(|operand| values[&operand], exact)));
        }
        for output in self.outputs {
            match *output {
                Some(Multiple { factor, node }) => {
                    let factor = self.weighted(factor, node);
                    flow.output(self.graph.scalars.exact(factor), values[&node]);
                }
                None => flow.output(0.into(), one),
            }
        }
        flow
    }
}
