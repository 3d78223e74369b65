//! Taylor arithmetic: the coefficients of every node of a tape around one time.

use super::graph::{Operation, Tape};
use crate::number::Scalar;

/// The memory for expanding one tape again and again.
pub(crate) struct Expander<'a, S> {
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
    pub(crate) fn expand(&mut self, at: &S, step: &S, terms: usize, flipped: &[usize]) {
        self.expand_nodes(self.tape.nodes.len(), [at, step], terms, flipped);
    }

    #[inline(always)]
    pub(crate) fn output(&self, output: usize) -> &[S] {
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
                Operation::Multiply(a, b) => multiply(y, short(a), short(b)),
                Operation::Divide(a, b) => divide(y, full(a), short(b)),
                Operation::Abs(a) => {
                    let sign = if flipped.contains(&place) { -1.0 } else { 1.0 };
                    for (y, a) in y.iter_mut().zip(full(a)) {
                        *y = a.scaled(sign);
                    }
                }
                Operation::Sqrt(a) => sqrt(y, full(a)),
                Operation::Exp(a) => {
                    y[0] = full(a)[0].exp();
                    for k in 1..y.len() {
                        y[k] = chain_rule(short(a), y, k);
                    }
                }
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

/// Σ a_j b_(k−j) over j in `first..=last`, which must not be empty.
#[inline(always)]
fn convolution<S: Scalar>(a: &[S], b: &[S], k: usize, first: usize, last: usize) -> S {
    let mut sum = a[first].times(&b[k - first]);
    for j in first + 1..last + 1 {
        sum = sum.plus_product(&a[j], &b[k - j]);
    }
    sum
}

#[inline(always)]
fn multiply<S: Scalar>(y: &mut [S], a: &[S], b: &[S]) {
    for (k, y) in y.iter_mut().enumerate() {
        *y = convolution(a, b, k, k.saturating_sub(b.len() - 1), k.min(a.len() - 1));
    }
}

#[inline(always)]
fn divide<S: Scalar>(y: &mut [S], a: &[S], b: &[S]) {
    for k in 0..y.len() {
        y[k] = match k.min(b.len() - 1) {
            0 => a[k].over(&b[0]),
            last => a[k].minus(&convolution(b, y, k, 1, last)).over(&b[0]),
        };
    }
}

#[inline(always)]
fn sqrt<S: Scalar>(y: &mut [S], a: &[S]) {
    y[0] = a[0].sqrt();
    for k in 1..y.len() {
        let rest = if k == 1 { a[1].clone() } else { a[k].minus(&convolution(y, y, k, 1, k - 1)) };
        y[k] = rest.over(&y[0].scaled(2.0));
    }
}

/// Coefficient k ≥ 1 of f(a), given those of f′(a) below k.
#[inline(always)]
fn chain_rule<S: Scalar>(a: &[S], slope: &[S], k: usize) -> S {
    let mut sum = a[1].times(&slope[k - 1]);
    for j in 2..a.len().min(k + 1) {
        sum = sum.plus_product(&a[j].scaled(j as f64), &slope[k - j]);
    }
    sum.divided(k)
}

/// The function that starts at `value` and has the derivative a′/b.
#[inline(always)]
fn antiderivative<S: Scalar>(y: &mut [S], value: S, a: &[S], b: &[S]) {
    y[0] = value;
    for k in 1..y.len() {
        let mut sum = a[k].scaled(k as f64);
        for j in 1..k {
            sum = sum.minus(&y[j].scaled(j as f64).times(&b[k - j]));
        }
        y[k] = sum.divided(k).over(&b[0]);
    }
}

#[inline(always)]
fn sin_cos<S: Scalar>(sin: &mut [S], cos: &mut [S], a: &[S]) {
    (sin[0], cos[0]) = a[0].sin_cos();
    for k in 1..sin.len() {
        sin[k] = chain_rule(a, cos, k);
        cos[k] = chain_rule(a, sin, k).scaled(-1.0);
    }
}

#[inline(always)]
fn tanh<S: Scalar>(y: &mut [S], slope: &mut [S], a: &[S]) {
    y[0] = a[0].tanh();
    slope[0] = y[0].like(1.0).minus(&y[0].times(&y[0]));
    for k in 1..y.len() {
        y[k] = chain_rule(a, slope, k);
        slope[k] = convolution(y, y, k, 0, k).scaled(-1.0);
    }
}
