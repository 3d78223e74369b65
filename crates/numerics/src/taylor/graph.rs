//! The list of operations behind a set of expressions.

use std::borrow::Cow;
use std::cell::RefCell;

use dashu_ratio::RBig;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An operation on earlier nodes, which it names by position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Fraction,
    /// The bits of an `f64`.
    Float(u64),
    /// A place in [`Tape::ratios`].
    Ratio(usize),
    Pi,
    ImaginaryUnit,
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Abs(usize),
    Sqrt(usize),
    Exp(usize),
    Ln(usize),
    /// The argument x, and 1 + x².
    Atan(usize, usize),
    /// Followed by the cosine, as a [`Self::Slope`].
    Sin(usize),
    /// Followed by 1 − tanh², as a [`Self::Slope`].
    Tanh(usize),
    /// The derivative of the function at this node, which computes both.
    Slope(usize),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub(super) operation: Operation,
    /// The degree as a polynomial in time, or `usize::MAX`.
    pub(super) degree: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Output {
    pub(super) name: Cow<'static, str>,
    pub(super) node: usize,
    /// How many nodes there were when it was named. Those since the output before are its own.
    pub(super) end: usize,
}

/// Nodes in the order of evaluation.
#[derive(Debug, Clone, Default)]
pub(super) struct Tape {
    pub(super) nodes: Vec<Node>,
    pub(super) ratios: Vec<RBig>,
    pub(super) outputs: Vec<Output>,
}

/// A tape under construction. Equal operations share one node.
#[derive(Debug)]
pub struct Graph {
    tape: RefCell<Tape>,
    known: RefCell<FxHashMap<Operation, usize>>,
}

impl Default for Graph {
    /// Has room for a simple loop.
    fn default() -> Self {
        let tape = Tape { nodes: Vec::with_capacity(28), ..Tape::default() };
        let known = FxHashMap::with_capacity_and_hasher(28, FxBuildHasher);
        Self { tape: tape.into(), known: known.into() }
    }
}

impl Graph {
    pub(super) fn push_output(&self, name: Cow<'static, str>, node: usize) {
        let mut tape = self.tape.borrow_mut();
        let end = tape.nodes.len();
        tape.outputs.push(Output { name, node, end });
    }

    pub(super) fn finish(self) -> Tape {
        self.tape.into_inner()
    }

    pub(super) fn float(&self, value: f64) -> usize {
        self.node(Operation::Float(value.to_bits()))
    }

    pub(super) fn ratio(&self, ratio: &RBig) -> usize {
        let nearest = ratio.to_f64().value();
        if RBig::try_from(nearest).is_ok_and(|exact| exact == *ratio) {
            return self.float(nearest);
        }
        let place = {
            let ratios = &mut self.tape.borrow_mut().ratios;
            ratios.iter().position(|known| known == ratio).unwrap_or_else(|| {
                ratios.push(ratio.clone());
                ratios.len() - 1
            })
        };
        self.node(Operation::Ratio(place))
    }

    /// The value of a node that is a plain `f64`.
    pub(super) fn literal(&self, node: usize) -> Option<f64> {
        match self.operation(node) {
            Operation::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub(super) fn node(&self, operation: Operation) -> usize {
        if let Some(simpler) = self.simplified(operation) {
            return simpler;
        }
        *self.known.borrow_mut().entry(operation).or_insert_with(|| {
            let nodes = &mut self.tape.borrow_mut().nodes;
            let (place, degree) = (nodes.len(), degree(operation, nodes));
            nodes.push(Node { operation, degree });
            if matches!(operation, Operation::Sin(_) | Operation::Tanh(_)) {
                nodes.push(Node { operation: Operation::Slope(place), degree });
            }
            place
        })
    }

    fn operation(&self, node: usize) -> Operation {
        self.tape.borrow().nodes[node].operation
    }

    /// Only exact rewrites, so that the tape means the same at every precision.
    fn simplified(&self, operation: Operation) -> Option<usize> {
        use Operation::{Add, Divide, Multiply, Subtract};
        let (Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b)) = operation else {
            return None;
        };
        match (operation, self.literal(a), self.literal(b)) {
            (_, Some(x), Some(y)) => exact_result(operation, x, y).map(|value| self.float(value)),
            (Add(..) | Subtract(..), _, Some(0.0)) => Some(a),
            (Multiply(..) | Divide(..), _, Some(1.0)) => Some(a),
            (Add(..), Some(0.0), _) | (Multiply(..), Some(1.0), _) => Some(b),
            (Multiply(..), Some(0.0), _) | (Multiply(..), _, Some(0.0)) => Some(self.float(0.0)),
            (Divide(..), _, Some(divisor)) if divisor != 0.0 => match self.operation(a) {
                Multiply(rest, factor) if factor == b => Some(rest),
                _ => None,
            },
            // g − Γ/2 keeps its digits on a tiny loop around the exceptional point.
            (Subtract(..), ..) => match self.operation(a) {
                Add(shift, rest) | Add(rest, shift) if shift == b => Some(rest),
                _ => None,
            },
            _ => None,
        }
    }
}

fn exact_result(operation: Operation, x: f64, y: f64) -> Option<f64> {
    let sum = |y: f64| (x + y, (x + y) - x == y && (x + y) - y == x);
    let (value, exact) = match operation {
        Operation::Add(..) => sum(y),
        Operation::Subtract(..) => sum(-y),
        Operation::Multiply(..) => (x * y, x.mul_add(y, -(x * y)) == 0.0),
        _ => (x / y, (x / y).mul_add(y, -x) == 0.0),
    };
    (exact && (value.is_normal() || x == 0.0 || y == 0.0 || x.abs() == y.abs())).then_some(value)
}

fn degree(operation: Operation, nodes: &[Node]) -> usize {
    use Operation::*;
    let of = |node: usize| nodes[node].degree;
    match operation {
        Fraction => 1,
        Float(_) | Ratio(_) | Pi | ImaginaryUnit => 0,
        Add(a, b) | Subtract(a, b) => of(a).max(of(b)),
        Multiply(a, b) => of(a).saturating_add(of(b)),
        Divide(a, b) if of(b) == 0 => of(a),
        Abs(a) | Slope(a) => of(a),
        Sqrt(a) | Exp(a) | Ln(a) | Atan(a, _) | Sin(a) | Tanh(a) if of(a) == 0 => 0,
        _ => usize::MAX,
    }
}
