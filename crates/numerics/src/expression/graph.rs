//! Records operations. Equal ones share a node, and each is simplified as it arrives.
//!
//! Only exact rewrites are made, so that a tape means the same at every precision.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

use Operation::*;
use dashu_ratio::RBig;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::constants::{exact_float, exact_ratio};
use super::tape::Node;
use super::{Choice, Kind, Labels, Operation, Tape};
use crate::spline::Spline;

/// A tape under construction.
#[derive(Debug)]
pub struct Graph {
    tape: RefCell<Tape>,
    known: RefCell<FxHashMap<Operation, usize>>,
    known_ratios: RefCell<FxHashMap<RBig, usize>>,
    labels: RefCell<Labels>,
    /// While a tape is recorded again: the origin of the node in hand, and its choice if made.
    pub(super) replaying: Cell<Option<(usize, Option<Choice>)>>,
}

impl Default for Graph {
    /// Has room for a simple loop.
    fn default() -> Self {
        Self::with_capacity(28)
    }
}

impl Graph {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        Self {
            tape: Tape { nodes: Vec::with_capacity(nodes), ..Tape::default() }.into(),
            known: FxHashMap::with_capacity_and_hasher(nodes, FxBuildHasher).into(),
            known_ratios: RefCell::default(),
            labels: RefCell::default(),
            replaying: Cell::new(None),
        }
    }

    /// Errors blame `name` for all that has been built since the label before.
    pub fn label(&self, name: impl Into<Cow<'static, str>>) {
        self.labels.borrow_mut().0.push((self.tape.borrow().nodes.len(), name.into()));
    }

    pub fn is_constant(&self) -> bool {
        self.tape.borrow().outputs.iter().all(|&node| self.get(node).degree == 0)
    }

    pub(crate) fn finish(self) -> (Tape, Labels) {
        (self.tape.into_inner(), self.labels.into_inner())
    }

    /// The tape so far, with these nodes as its outputs.
    pub(super) fn restricted(&self, outputs: &[usize]) -> Tape {
        self.tape.borrow().restricted(outputs)
    }

    pub(super) fn push_output(&self, node: usize) {
        self.tape.borrow_mut().outputs.push(node);
    }

    pub(super) fn parameter(&self, range: [f64; 2]) -> usize {
        self.tape.borrow_mut().parameter = range;
        self.insert(Parameter)
    }

    pub(super) fn float(&self, value: f64) -> usize {
        // Adding zero turns −0 into 0.
        self.insert(Float((value + 0.0).to_bits()))
    }

    pub(super) fn ratio(&self, ratio: &RBig) -> usize {
        let nearest = ratio.to_f64();
        match nearest.error_ref() {
            None => self.float(nearest.value()),
            Some(_) => self.rounded_ratio(ratio, nearest.value()),
        }
    }

    pub(super) fn rounded_ratio(&self, ratio: &RBig, nearest: f64) -> usize {
        let place = *self.known_ratios.borrow_mut().entry(ratio.clone()).or_insert_with(|| {
            let ratios = &mut self.tape.borrow_mut().ratios;
            ratios.push((ratio.clone(), nearest));
            ratios.len() - 1
        });
        self.insert(Ratio(place))
    }

    /// The place of a spline among those of the tape.
    pub(super) fn spline(&self, spline: &Arc<Spline>) -> usize {
        let splines = &mut self.tape.borrow_mut().splines;
        splines.iter().position(|known| Arc::ptr_eq(known, spline)).unwrap_or_else(|| {
            splines.push(spline.clone());
            splines.len() - 1
        })
    }

    pub(super) fn literal(&self, node: usize) -> Option<f64> {
        self.tape.borrow().literal(node)
    }

    pub(super) fn len(&self) -> usize {
        self.tape.borrow().nodes.len()
    }

    pub(super) fn get(&self, node: usize) -> Node {
        self.tape.borrow().nodes[node]
    }

    /// The node for an operation on operands of any kind.
    pub(super) fn node(&self, operation: Operation) -> usize {
        match operation {
            Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => {
                let simpler = self.simplified(operation, a, b);
                if simpler.is_some() || self.get(a).kind.max(self.get(b).kind) != Kind::Complex {
                    return simpler.unwrap_or_else(|| self.insert(operation));
                }
                self.by_parts(operation, a, b).unwrap_or_else(|| {
                    let is_real = |node| self.get(node).kind == Kind::Real;
                    self.insert(
                        operation.map(|node| {
                            if is_real(node) { self.insert(Promote(node)) } else { node }
                        }),
                    )
                })
            }
            _ => (self.without_choice(operation).or_else(|| self.reduced(operation)))
                .unwrap_or_else(|| self.insert(operation)),
        }
    }

    pub(super) fn imaginary_unit(&self) -> usize {
        self.insert(Complex(self.float(0.0), self.float(1.0)))
    }

    pub(super) fn negated(&self, node: usize) -> usize {
        self.node(Subtract(self.float(0.0), node))
    }

    fn insert(&self, operation: Operation) -> usize {
        *self.known.borrow_mut().entry(operation).or_insert_with(|| {
            let Tape { nodes, splines, .. } = &mut *self.tape.borrow_mut();
            let place = nodes.len();
            let origin = self.replaying.get().map_or(place, |(origin, _)| origin);
            let node = described(operation, nodes, splines, origin);
            nodes.push(node);
            if matches!(operation, Sin(_) | Tanh(_)) {
                nodes.push(Node { operation: Slope(place), ..node });
            }
            place
        })
    }

    fn exact_value(&self, node: usize) -> Option<RBig> {
        match self.get(node).operation {
            Float(bits) => RBig::try_from(f64::from_bits(bits)).ok(),
            Ratio(place) => Some(self.tape.borrow().ratios[place].0.clone()),
            _ => None,
        }
    }

    /// Folds constants, and applies the identities of arithmetic.
    fn simplified(&self, operation: Operation, a: usize, b: usize) -> Option<usize> {
        let (x, y) = (self.literal(a), self.literal(b));
        if let Some(value) = x.zip(y).and_then(|(x, y)| exact_float(operation, x, y)) {
            return Some(self.float(value));
        }
        let (left, right) = (self.get(a).operation, self.get(b).operation);
        match (operation, x, y) {
            (Add(..) | Subtract(..), _, Some(0.0)) | (Multiply(..) | Divide(..), _, Some(1.0)) => {
                Some(a)
            }
            (Add(..), Some(0.0), _) | (Multiply(..), Some(1.0), _) => Some(b),
            _ if matches!((left, right), (Float(_) | Ratio(_), Float(_) | Ratio(_))) => {
                let (x, y) = (self.exact_value(a)?, self.exact_value(b)?);
                Some(self.ratio(&exact_ratio(operation, &x, &y)?))
            }
            // At some value of the parameter this may be 0/0, which is refused.
            (Divide(..), Some(0.0), _)
                if self.get(b).degree == 0 && self.tape.borrow().reads_parameter(b) =>
            {
                None
            }
            (Multiply(..) | Divide(..), Some(0.0), _) => Some(a),
            (Multiply(..), _, Some(0.0)) => Some(b),
            // (√x)², and so a complex |z|², is analytic where x is zero.
            (Multiply(..), ..)
                if a == b
                    && let Root(x) = left =>
            {
                Some(x)
            }
            (Divide(..), _, Some(divisor)) if divisor != 0.0 => match left {
                Multiply(rest, factor) if factor == b => Some(rest),
                _ => None,
            },
            (Subtract(..), ..) if a == b && self.get(a).degree <= 1 => Some(self.float(0.0)),
            // g − Γ/2 keeps its digits on a tiny loop around the exceptional point.
            (Subtract(..), ..) => match left {
                Add(shift, rest) | Add(rest, shift) if shift == b && self.get(b).degree == 0 => {
                    Some(rest)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The real and imaginary part of a node, if each is a node already.
    fn parts(&self, node: usize) -> Option<[usize; 2]> {
        match self.get(node) {
            Node { operation: Complex(re, im), .. } => Some([re, im]),
            Node { kind: Kind::Real, .. } => Some([node, self.float(0.0)]),
            _ => None,
        }
    }

    /// Linear operations on real parts are real operations, which keep a zero part exactly zero.
    fn by_parts(&self, operation: Operation, a: usize, b: usize) -> Option<usize> {
        let ([p, q], [r, s]) = (self.parts(a)?, self.parts(b)?);
        let is_zero = |node| self.literal(node) == Some(0.0);
        let is_scalar = |node, re, im| self.get(node).degree == 0 && (is_zero(re) || is_zero(im));
        let product = |x, y| self.node(Multiply(x, y));

        let (re, im) = match operation {
            Add(..) => (Add(p, r), Add(q, s)),
            Subtract(..) => (Subtract(p, r), Subtract(q, s)),
            Multiply(..) if is_scalar(a, p, q) || is_scalar(b, r, s) => {
                (Subtract(product(p, r), product(q, s)), Add(product(p, s), product(q, r)))
            }
            Divide(..) if is_zero(s) && is_scalar(b, r, s) => {
                let [re, im] = [p, q].map(|x| if is_zero(x) { x } else { self.node(Divide(x, r)) });
                return Some(self.node(Complex(re, im)));
            }
            _ => return None,
        };
        Some(self.node(Complex(self.node(re), self.node(im))))
    }

    /// Removes what has no effect, and reduces a complex function to exponentials and logarithms.
    fn reduced(&self, operation: Operation) -> Option<usize> {
        let a = operation.operands().next()?;
        let (kind, one) = (self.get(a).kind, || self.float(1.0));
        let times_i = |node| self.node(Multiply(self.imaginary_unit(), node));
        let half = |operation| self.node(Multiply(self.float(0.5), self.node(operation)));
        Some(match (operation, kind) {
            (Promote(_), _) | (Conj(_) | AssumeReal(_), Kind::Real) => a,
            (Variable(..), _) if self.replaying.get().is_some() => a,
            (Complex(_, im), _) if self.literal(im) == Some(0.0) => a,
            (Re(_), _) => self.parts(a)?[0],
            (Im(_), _) => self.parts(a)?[1],
            (Conj(_), _) => {
                self.parts(a).map(|[re, im]| self.node(Complex(re, self.negated(im))))?
            }
            (Exp(_), _) if self.literal(a) == Some(0.0) => one(),
            (Sqrt(_), _) if self.literal(a) == Some(1.0) => a,
            (Abs(_), Kind::Real) => self.node(Select(a, self.negated(a), a)),
            (Abs(_), Kind::Complex) => self.node(Root(self.norm_sqr(a))),
            (Sin(_), Kind::Complex) => {
                let [down, up] = [self.negated(times_i(a)), times_i(a)].map(|x| self.node(Exp(x)));
                times_i(half(Subtract(down, up)))
            }
            (Tanh(_), Kind::Complex) => {
                let sum = self.node(Add(self.node(Exp(self.node(Add(a, a)))), one()));
                self.node(Subtract(one(), self.node(Divide(self.float(2.0), sum))))
            }
            (Atan(..), Kind::Complex) => {
                let [above, below] = [Subtract(one(), times_i(a)), Add(one(), times_i(a))];
                times_i(half(Log(self.node(Divide(self.node(above), self.node(below))))))
            }
            _ => return None,
        })
    }

    pub(super) fn cos(&self, angle: usize) -> usize {
        if self.get(angle).kind != Kind::Complex {
            return self.insert(Sin(angle)) + 1;
        }
        let turn = self.node(Multiply(self.imaginary_unit(), angle));
        let [up, down] = [turn, self.negated(turn)].map(|x| self.node(Exp(x)));
        self.node(Multiply(self.float(0.5), self.node(Add(up, down))))
    }

    pub(super) fn norm_sqr(&self, node: usize) -> usize {
        let [re, im] = [Re(node), Im(node)].map(|part| self.node(part));
        self.node(Add(self.node(Multiply(re, re)), self.node(Multiply(im, im))))
    }

    /// What an operation becomes once its choice is made, or if its argument makes the choice.
    fn without_choice(&self, operation: Operation) -> Option<usize> {
        let a = operation.condition()?;
        let constant = match self.get(a).operation {
            Ratio(place) => Some(self.tape.borrow().ratios[place].1).filter(|value| *value != 0.0),
            _ => self.literal(a),
        };
        let choice = match (operation, constant) {
            (Select(_, either, _), Some(0.0)) => return Some(either),
            (Sign(_) | Root(_), Some(0.0)) => return Some(a),
            (Select(..) | Sign(_), Some(value)) if !value.is_nan() => {
                Choice::Side { is_negative: value < 0.0 }
            }
            // An argument that only some choice makes constant may have wound about zero before.
            (Root(_) | Log(_), Some(value)) if value != 0.0 && self.replaying.get().is_none() => {
                Choice::Sheet(if value < 0.0 { 2 } else { 0 })
            }
            _ => self.replaying.get()?.1?,
        };
        Some(match (operation, choice) {
            (Select(_, negative, positive), Choice::Side { is_negative }) => {
                if is_negative {
                    negative
                } else {
                    positive
                }
            }
            (Sign(_), Choice::Side { is_negative }) => {
                self.float(if is_negative { -1.0 } else { 1.0 })
            }
            (Root(_), Choice::Sheet(quarters)) => {
                let root =
                    self.turned(self.node(Sqrt(self.turned(a, -quarters))), quarters.div_euclid(2));
                if quarters % 2 == 0 {
                    return Some(root);
                }
                let part = self.node(Sqrt(self.float(0.5)));
                self.node(Multiply(root, self.node(Complex(part, part))))
            }
            (Log(_), Choice::Sheet(quarters)) => {
                let angle =
                    self.node(Multiply(self.float(f64::from(quarters) / 2.0), self.insert(Pi)));
                let logarithm = self.node(Ln(self.turned(a, -quarters)));
                self.node(Add(logarithm, self.node(Complex(self.float(0.0), angle))))
            }
            (AssumeReal(_), Choice::Real) => self.node(Re(a)),
            _ => return None,
        })
    }

    /// A node times i^`quarters`.
    fn turned(&self, node: usize, quarters: i32) -> usize {
        let node = if quarters & 2 == 0 { node } else { self.negated(node) };
        if quarters & 1 == 0 { node } else { self.node(Multiply(self.imaginary_unit(), node)) }
    }
}

fn described(operation: Operation, nodes: &[Node], splines: &[Arc<Spline>], origin: usize) -> Node {
    let (mut highest, mut kind, mut is_analytic) =
        (0, Kind::Real, operation.condition().is_none() && !matches!(operation, Variable(..)));
    for operand in operation.operands().map(|operand| &nodes[operand]) {
        (highest, kind) = (highest.max(operand.degree), kind.max(operand.kind));
        is_analytic &= operand.is_analytic;
    }
    let degree = match operation {
        Fraction => 1,
        Samples { spline, .. } => splines[spline].degree(),
        Variable(..) => highest,
        Add(..) | Subtract(..) | Promote(_) | Complex(..) | Re(_) | Im(_) | Conj(_) => highest,
        Multiply(a, b) => nodes[a].degree.saturating_add(nodes[b].degree),
        Divide(_, b) if nodes[b].degree == 0 => highest,
        _ if highest == 0 => 0,
        _ => usize::MAX,
    };
    let kind = match operation {
        Promote(_) | Complex(..) => Kind::Complex,
        Re(_) | Im(_) | AssumeReal(_) => Kind::Real,
        Root(_) | Log(_) => kind.max(Kind::Unsettled),
        _ => kind,
    };
    Node { operation, degree, kind, is_analytic, origin }
}
