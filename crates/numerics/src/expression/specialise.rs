//! Records a tape again, as it reads on one stretch of time.

use super::tape::Node;
use super::{Choice, Graph, Kind, Operation, Tape};

impl Tape {
    /// With the `choices` that are made, by origin, and with `nodes` as the outputs.
    pub(crate) fn chosen(&self, choices: &[Option<Choice>], nodes: &[usize]) -> Self {
        self.replayed(nodes, |origin| choices[origin], |_| false)
    }

    /// With zero in place of the nodes that are `negligible`.
    pub(crate) fn pruned(&self, negligible: impl Fn(usize) -> bool) -> Self {
        self.replayed(&self.outputs, |_| None, negligible)
    }

    /// With the real part of a node as the one output.
    pub(crate) fn real_part(&self, node: usize) -> Self {
        match self.nodes[node].kind {
            Kind::Complex => self.part(node, Operation::Re),
            _ => self.restricted(&[node]),
        }
    }

    /// With the imaginary part of a complex node as the one output.
    pub(crate) fn imaginary_part(&self, node: usize) -> Self {
        self.part(node, Operation::Im)
    }

    fn part(&self, node: usize, part: fn(usize) -> Operation) -> Self {
        let mut tape = self.restricted(&[node]);
        let whole = std::mem::replace(&mut tape.outputs[0], tape.nodes.len());
        tape.nodes.push(Node { operation: part(whole), kind: Kind::Real, ..tape.nodes[whole] });
        tape
    }

    fn replayed(
        &self,
        outputs: &[usize],
        choice: impl Fn(usize) -> Option<Choice>,
        is_zero: impl Fn(usize) -> bool,
    ) -> Self {
        let count = outputs.iter().max().map_or(0, |last| last + 1);
        let (graph, mut places) = (self.recorder(count), Vec::with_capacity(count));
        for (place, node) in self.nodes[..count].iter().enumerate() {
            graph.replaying.set(Some((node.origin, choice(node.origin))));
            places.push(if is_zero(place) {
                graph.float(0.0)
            } else {
                self.recorded(&graph, place, |operand| places[operand])
            });
        }
        self.finished(graph, &Vec::from_iter(outputs.iter().map(|&node| places[node])))
    }

    /// An empty graph that knows the same splines.
    pub(super) fn recorder(&self, nodes: usize) -> Graph {
        let graph = Graph::with_capacity(nodes);
        self.splines.iter().for_each(|spline| _ = graph.spline(spline));
        graph
    }

    /// Records one node again, given what has become of its operands.
    pub(super) fn recorded(
        &self,
        graph: &Graph,
        place: usize,
        new: impl Fn(usize) -> usize,
    ) -> usize {
        match self.nodes[place].operation {
            Operation::Ratio(ratio) => {
                graph.rounded_ratio(&self.ratios[ratio].0, self.ratios[ratio].1)
            }
            Operation::Slope(owner) => match self.nodes[owner].operation {
                Operation::Sin(angle) => graph.cos(new(angle)),
                _ => new(owner),
            },
            operation => graph.node(operation.map(new)),
        }
    }

    pub(super) fn finished(&self, graph: Graph, outputs: &[usize]) -> Self {
        Self { duration: self.duration, parameter: self.parameter, ..graph.finish().0 }
            .restricted(outputs)
    }
}
