//! Taylor arithmetic: the coefficients of every node of an analytic tape around one time.

use std::mem::{Discriminant, discriminant};

use super::series::{
    antiderivative, composition, divide, exp, multiply, sin_cos, sqrt, square, tanh,
};
use crate::expression::{Kind, Operation, Tape};
use crate::number::{Cx, Field, Scalar, keep_lanes, with_simd};
use crate::spline::Spline;

/// The coefficients of one tape, with the memory to find them again and again.
pub(crate) struct Coefficients<S> {
    /// `stride` for each node. Those past a node's degree stay zero.
    real: Vec<S>,
    /// The same for the complex nodes, if there are any.
    complex: Vec<Cx<S>>,
    stride: usize,
    /// What decides, for each node, which of its coefficients stay zero.
    shape: Vec<(Discriminant<Operation>, Kind, usize)>,
    zero: S,
    has_constants: bool,
    pub(crate) parameter: f64,
}

impl<S: Scalar> Coefficients<S> {
    /// Has room for `terms` coefficients with the precision of `zero`.
    pub(crate) fn new(tape: &Tape, terms: usize, zero: &S) -> Self {
        let (real, complex) = (Vec::new(), Vec::new());
        let mut all = Self {
            real,
            complex,
            stride: terms,
            shape: Vec::new(),
            zero: zero.clone(),
            has_constants: false,
            parameter: f64::NAN,
        };
        all.load(tape);
        all
    }

    /// Makes ready for another tape.
    pub(crate) fn load(&mut self, tape: &Tape) {
        self.has_constants = false;
        let shape =
            tape.nodes.iter().map(|node| (discriminant(&node.operation), node.kind, node.degree));
        if shape.clone().eq(self.shape.iter().copied()) {
            return;
        }
        self.shape = shape.collect();
        let count = tape.nodes.len() * self.stride;
        self.real.clear();
        fill(&mut self.real, count, &self.zero);
        self.complex.clear();
        if tape.nodes.iter().any(|node| node.kind == Kind::Complex) {
            fill(&mut self.complex, count, &Cx { re: self.zero.clone(), im: self.zero.clone() });
        }
    }

    pub(crate) fn terms(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: usize) -> &[S] {
        &self.real[node * self.stride..][..self.stride]
    }

    pub(crate) fn of_mut(&mut self, node: usize) -> &mut [S] {
        &mut self.real[node * self.stride..][..self.stride]
    }

    /// Finds the first `terms` coefficients in s at the fraction `at + step·s`.
    /// Splines take the row that holds the fraction `inside`.
    #[inline(never)]
    pub(crate) fn expand(&mut self, tape: &Tape, at: &S, step: &S, terms: usize, inside: f64) {
        S::with_simd(
            #[inline(always)]
            || {
                for (place, node) in tape.nodes.iter().enumerate() {
                    match node.kind {
                        _ if node.degree == 0 && self.has_constants => {}
                        Kind::Complex => self.expand_complex(tape, place, terms),
                        _ => self.expand_real(tape, place, [at, step], terms, inside),
                    }
                }
            },
        );
        self.has_constants = true;
    }

    #[inline(always)]
    fn expand_real(
        &mut self,
        tape: &Tape,
        place: usize,
        [at, step]: [&S; 2],
        terms: usize,
        inside: f64,
    ) {
        let (operands, y, next) = Operands::split(&mut self.real, tape, place, self.stride, terms);
        let (full, short) = (|node| operands.full(node), |node| operands.short(node));
        let complex = |node: usize| &self.complex[node * self.stride..];
        match tape.nodes[place].operation {
            Operation::Fraction => {
                let terms = y.len();
                y.clone_from_slice(&[at.clone(), step.clone()][..terms]);
            }
            Operation::Float(bits) => y[0] = at.like(f64::from_bits(bits)),
            Operation::Ratio(place) => y[0] = at.ratio(&tape.ratios[place].0, tape.ratios[place].1),
            Operation::Pi => y[0] = at.pi(),
            Operation::Parameter => y[0] = at.like(self.parameter),
            Operation::Exp(a) => exp(y, full(a)[0].exp(), short(a)),
            Operation::Sqrt(a) => sqrt(y, full(a)[0].sqrt(), full(a)),
            Operation::Ln(a) => antiderivative(y, full(a)[0].ln(), full(a), full(a)),
            Operation::Atan(a, b) => antiderivative(y, full(a)[0].atan(), full(a), full(b)),
            Operation::Erf(a, b) => composition(y, full(a)[0].erf(), short(a), full(b)),
            Operation::Sin(a) => sin_cos(y, next, short(a)),
            Operation::Tanh(a) => tanh(y, next, short(a)),
            Operation::Slope(_) => {}
            Operation::Samples { spline, derivative, time } => {
                let spline = &tape.splines[spline];
                sampled(y, spline, spline.row(inside, tape.duration), derivative, short(time));
            }
            Operation::Re(a) => y.iter_mut().zip(complex(a)).for_each(|(y, a)| *y = a.re.clone()),
            Operation::Im(a) => y.iter_mut().zip(complex(a)).for_each(|(y, a)| *y = a.im.clone()),
            operation => operands.arithmetic(operation, y),
        }
    }

    /// Kept out of line, so that real tapes do not carry its code.
    #[inline(never)]
    fn expand_complex(&mut self, tape: &Tape, place: usize, terms: usize) {
        let (operands, y, _) = Operands::split(&mut self.complex, tape, place, self.stride, terms);
        let full = |node| operands.full(node);
        let real = |node: usize| self.real[node * self.stride..].iter().cloned();
        match tape.nodes[place].operation {
            Operation::Promote(a) => y.iter_mut().zip(real(a)).for_each(|(y, re)| y.re = re),
            Operation::Complex(a, b) => {
                y.iter_mut().zip(real(a).zip(real(b))).for_each(|(y, (re, im))| *y = Cx { re, im });
            }
            Operation::Conj(a) => y.iter_mut().zip(full(a)).for_each(|(y, a)| *y = a.conj()),
            Operation::Sqrt(a) => sqrt(y, full(a)[0].sqrt_on_the_right(), full(a)),
            Operation::Ln(a) => antiderivative(y, full(a)[0].ln_on_the_right(), full(a), full(a)),
            operation => S::with_simd(
                #[inline(always)]
                || match operation {
                    Operation::Exp(a) => exp(y, full(a)[0].exp(), operands.short(a)),
                    _ => operands.arithmetic(operation, y),
                },
            ),
        }
    }
}

/// With wide stores, since for a short flow this costs as much as the arithmetic.
fn fill<S: Clone>(values: &mut Vec<S>, count: usize, zero: &S) {
    with_simd(
        #[inline(always)]
        || {
            let zero = zero.clone();
            values.reserve(count);
            for _ in 0..count {
                values.push(zero.clone());
            }
        },
    );
}

/// A row of a spline at a `time` that is linear in s, by Horner's shift of its polynomial.
#[inline(never)]
fn sampled<S: Field>(y: &mut [S], spline: &Spline, row: usize, derivative: usize, time: &[S]) {
    let since = time[0].minus(&time[0].like(spline.times[row]));
    let (mut terms, mut scale) = (spline.polynomial(row, derivative, &since), since.like(1.0));
    for (k, y) in y.iter_mut().enumerate() {
        for j in (k..spline.degree()).rev() {
            terms[j] = terms[j].plus(&terms[j + 1].times(&since));
        }
        *y = terms[k].times(&scale);
        scale = scale.times(&time[time.len() - 1]);
    }
}

/// The coefficients of the nodes before the one in hand.
struct Operands<'a, S> {
    values: &'a [S],
    tape: &'a Tape,
    stride: usize,
    terms: usize,
}

impl<'a, S: Field> Operands<'a, S> {
    /// Also gives the coefficients of the node at `place`, and those of the nodes after it.
    #[inline(always)]
    fn split(
        values: &'a mut [S],
        tape: &'a Tape,
        place: usize,
        stride: usize,
        terms: usize,
    ) -> (Self, &'a mut [S], &'a mut [S]) {
        let (values, later) = values.split_at_mut(place * stride);
        let (own, next) = later.split_at_mut(stride);
        let operands = Self { values, tape, stride, terms };
        let length = operands.length(place);
        (operands, &mut own[..length], next)
    }

    #[inline(always)]
    fn length(&self, node: usize) -> usize {
        self.terms.min(self.tape.nodes[node].degree.saturating_add(1))
    }

    #[inline(always)]
    fn full(&self, node: usize) -> &'a [S] {
        &self.values[node * self.stride..][..self.stride]
    }

    /// Without those past its degree.
    #[inline(always)]
    fn short(&self, node: usize) -> &'a [S] {
        &self.values[node * self.stride..][..self.length(node)]
    }

    #[inline(always)]
    fn arithmetic(&self, operation: Operation, y: &mut [S]) {
        match operation {
            Operation::Add(a, b) => {
                for ((y, a), b) in y.iter_mut().zip(self.full(a)).zip(self.full(b)) {
                    *y = a.plus(b);
                    keep_lanes(y);
                }
            }
            Operation::Subtract(a, b) => {
                for ((y, a), b) in y.iter_mut().zip(self.full(a)).zip(self.full(b)) {
                    *y = a.minus(b);
                    keep_lanes(y);
                }
            }
            Operation::Multiply(a, b) if a == b => square(y, self.short(a)),
            Operation::Multiply(a, b) => multiply(y, self.short(a), self.short(b)),
            Operation::Divide(a, b) => divide(y, self.full(a), self.short(b)),
            _ => unreachable!(
                "only analytic tapes are expanded, and they hold no {operation:?} here"
            ),
        }
    }
}
