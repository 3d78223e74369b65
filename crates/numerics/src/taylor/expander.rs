//! Taylor arithmetic: the coefficients of every node of a tape around one time.

use super::graph::{Operation, Tape};
use super::series::{antiderivative, divide, exp, multiply, sin_cos, sqrt, square, tanh};
use crate::number::Scalar;

/// The memory for expanding one tape again and again.
pub struct Expander<'a, S> {
    tape: &'a Tape,
    /// `stride` coefficients for each node. Those past a node's degree stay zero.
    values: Vec<S>,
    stride: usize,
    has_constants: bool,
}

impl<'a, S: Scalar> Expander<'a, S> {
    /// Has room for `terms` coefficients with the precision of `zero`.
    pub(super) fn new(tape: &'a Tape, terms: usize, zero: &S) -> Self {
        let values = vec![zero.clone(); tape.nodes.len() * terms];
        Self { tape, values, stride: terms, has_constants: false }
    }

    /// Finds the first `terms` coefficients in s at the fraction `at + step·s`. Each `abs` whose
    /// node is in `flipped` negates its argument.
    #[inline(always)]
    pub fn expand(&mut self, at: &S, step: &S, terms: usize, flipped: &[usize]) {
        self.expand_nodes(self.tape.nodes.len(), [at, step], terms, flipped);
    }

    #[inline(always)]
    pub fn output(&self, output: usize) -> &[S] {
        self.node(self.tape.outputs[output].node)
    }

    #[inline(always)]
    pub(super) fn node(&self, node: usize) -> &[S] {
        &self.values[node * self.stride..][..self.stride]
    }

    /// Expands the first `count` nodes. It must be the same count each time.
    #[inline(always)]
    pub(super) fn expand_nodes(
        &mut self,
        count: usize,
        [at, step]: [&S; 2],
        terms: usize,
        flipped: &[usize],
    ) {
        let (nodes, stride) = (&self.tape.nodes, self.stride);
        for (place, node) in nodes[..count].iter().enumerate() {
            if node.degree == 0 && self.has_constants {
                continue;
            }
            let length = |node: usize| terms.min(nodes[node].degree.saturating_add(1));
            let (earlier, later) = self.values.split_at_mut(place * stride);
            let (y, next) = later.split_at_mut(stride);
            let y = &mut y[..length(place)];
            let short = |node: usize| &earlier[node * stride..][..length(node)];
            let full = |node: usize| &earlier[node * stride..][..stride];
            match node.operation {
                Operation::Fraction => {
                    let terms = y.len();
                    y.clone_from_slice(&[at.clone(), step.clone()][..terms]);
                }
                Operation::Float(bits) => y[0] = at.like(f64::from_bits(bits)),
                Operation::Ratio(place) => y[0] = at.ratio(&self.tape.ratios[place]),
                Operation::Pi => y[0] = at.pi(),
                Operation::ImaginaryUnit => y[0] = at.imaginary_unit(),
                Operation::Add(a, b) => {
                    for ((y, a), b) in y.iter_mut().zip(full(a)).zip(full(b)) {
                        *y = a.plus(b);
                    }
                }
                Operation::Subtract(a, b) => {
                    for ((y, a), b) in y.iter_mut().zip(full(a)).zip(full(b)) {
                        *y = a.minus(b);
                    }
                }
                Operation::Multiply(a, b) if a == b => square(y, short(a)),
                Operation::Multiply(a, b) => multiply(y, short(a), short(b)),
                Operation::Divide(a, b) => divide(y, full(a), short(b)),
                Operation::Abs(a) => {
                    let sign = if flipped.contains(&place) { -1.0 } else { 1.0 };
                    for (y, a) in y.iter_mut().zip(full(a)) {
                        *y = a.scaled(sign);
                    }
                }
                Operation::Sqrt(a) => sqrt(y, full(a)),
                Operation::Exp(a) => exp(y, short(a)),
                Operation::Ln(a) => antiderivative(y, full(a)[0].ln(), full(a), full(a)),
                Operation::Atan(a, b) => antiderivative(y, full(a)[0].atan(), full(a), full(b)),
                Operation::Sin(a) => sin_cos(y, next, short(a)),
                Operation::Tanh(a) => tanh(y, next, short(a)),
                Operation::Slope(_) => {}
            }
        }
        self.has_constants = true;
    }
}
