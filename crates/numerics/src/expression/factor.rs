//! Takes exponentials out of quotients, roots and logarithms.
//!
//! Dividing by a Taylor series that spans many orders of magnitude cancels as many digits. So each
//! node is written as m·e^L, and ln(1 + eˣ) becomes x + ln(1 + e⁻ˣ) where x is large. These are
//! identities: only their accuracy depends on the region for which they are chosen.

use super::{Graph, Kind, Operation, Tape};

/// `mantissa`·e^`exponent`, where the exponent is real.
#[derive(Clone, Copy)]
struct Factored {
    mantissa: usize,
    exponent: usize,
}

impl Tape {
    /// With the exponentials that are `steep` taken out. Each sum takes out the exponential of its
    /// `larger` term, which is 0 or 1.
    pub(crate) fn factored(
        &self,
        is_steep: impl Fn(usize) -> bool,
        larger: impl Fn(usize, usize) -> usize,
    ) -> Self {
        use Operation::*;
        let graph = self.recorder(self.nodes.len());
        let (zero, mut parts) =
            (graph.float(0.0), Vec::<Factored>::with_capacity(self.nodes.len()));
        let plain = |mantissa| Factored { mantissa, exponent: zero };
        let value = |Factored { mantissa, exponent }| {
            graph.node(Multiply(mantissa, graph.node(Exp(exponent))))
        };
        for (place, node) in self.nodes.iter().enumerate() {
            graph.replaying.set(Some((node.origin, None)));
            let on_mantissas =
                |operation: Operation| graph.node(operation.map(|operand| parts[operand].mantissa));
            let exponent = |operand: usize| parts[operand].exponent;
            parts.push(match node.operation {
                Exp(a) if node.kind == Kind::Real && is_steep(place) => {
                    Factored { mantissa: graph.float(1.0), exponent: value(parts[a]) }
                }
                Multiply(a, b) => Factored {
                    mantissa: on_mantissas(node.operation),
                    exponent: graph.node(Add(exponent(a), exponent(b))),
                },
                Divide(a, b) => Factored {
                    mantissa: on_mantissas(node.operation),
                    exponent: graph.difference(exponent(a), exponent(b)),
                },
                Sqrt(a) => Factored {
                    mantissa: on_mantissas(node.operation),
                    exponent: graph.node(Multiply(exponent(a), graph.float(0.5))),
                },
                Ln(a) => plain(graph.node(Add(on_mantissas(node.operation), exponent(a)))),
                Promote(a) | Re(a) | Im(a) | Conj(a) => {
                    Factored { mantissa: on_mantissas(node.operation), exponent: exponent(a) }
                }
                Add(a, b) | Subtract(a, b) | Complex(a, b) => {
                    let common = exponent([a, b][larger(a, b)]);
                    let rest = |operand: usize| {
                        value(Factored {
                            exponent: graph.difference(exponent(operand), common),
                            ..parts[operand]
                        })
                    };
                    Factored { mantissa: graph.node(node.operation.map(rest)), exponent: common }
                }
                _ => plain(self.recorded(&graph, place, |operand| value(parts[operand]))),
            });
        }
        let outputs = Vec::from_iter(self.outputs.iter().map(|&node| value(parts[node])));
        self.finished(graph, &outputs)
    }
}

impl Graph {
    fn difference(&self, a: usize, b: usize) -> usize {
        if a == b { self.float(0.0) } else { self.node(Operation::Subtract(a, b)) }
    }
}
