//! The operations behind a set of expressions, in the order of evaluation.

use std::borrow::Cow;
use std::sync::Arc;

use dashu_ratio::RBig;

use crate::spline::Spline;

/// An operation on earlier nodes, which it names by position.
///
/// The operands of an arithmetic operation are both real or both complex. Only arithmetic,
/// exponentials, roots and logarithms are ever complex: the other functions reduce to those.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Fraction,
    /// The bits of an `f64`.
    Float(u64),
    /// A place in [`Tape::ratios`].
    Ratio(usize),
    Pi,
    /// A constant within [`Tape::parameter`], whose value is given once the tape is bounded.
    Parameter,
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Exp(usize),
    /// The principal root, of an argument that has a positive real part at real times.
    Sqrt(usize),
    /// The principal logarithm of such an argument.
    Ln(usize),
    /// The argument x, and 1 + x².
    Atan(usize, usize),
    /// The argument, and the derivative there.
    Erf(usize, usize),
    /// Followed by the cosine, as a [`Self::Slope`].
    Sin(usize),
    /// Followed by 1 − tanh², as a [`Self::Slope`].
    Tanh(usize),
    /// The derivative of the function at this node, which computes both.
    Slope(usize),
    /// A derivative of one of the [`Tape::splines`], at a node that is the time t.
    Samples {
        spline: usize,
        derivative: usize,
        time: usize,
    },
    /// A real node as a complex one.
    Promote(usize),
    /// From its real and imaginary part.
    Complex(usize, usize),
    Re(usize),
    Im(usize),
    Conj(usize),

    /// Its argument, kept apart by a number until the tape is recorded again.
    Variable(usize, u64),

    // The rest wait for a `Choice`.
    /// A condition, and the values where it is negative and where it is positive.
    Select(usize, usize, usize),
    Sign(usize),
    /// Of an argument that is not yet known to be real or complex.
    Abs(usize),
    /// A square root, continued in time.
    Root(usize),
    /// A logarithm, continued in time.
    Log(usize),
    /// The real part of an argument that must have no other.
    AssumeReal(usize),
}

/// What an operation that waits for a choice does over some stretch of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    /// The sign of a condition.
    Side { is_negative: bool },
    /// The continued argument of a root or logarithm, in right angles.
    Sheet(i32),
    /// The imaginary part is round-off.
    Real,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Real,
    /// Real unless it turns out to take a root or logarithm of a negative number.
    Unsettled,
    Complex,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub(crate) operation: Operation,
    /// The degree as a polynomial in time, or `usize::MAX`.
    pub(crate) degree: usize,
    pub(crate) kind: Kind,
    /// Whether neither it nor anything below it waits for a choice.
    pub(crate) is_analytic: bool,
    /// The node that it stems from, in the tape as it was first recorded.
    pub(crate) origin: usize,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Tape {
    pub(crate) nodes: Vec<Node>,
    /// Constants that are no `f64`, each with the nearest one.
    pub(crate) ratios: Vec<(RBig, f64)>,
    pub(crate) splines: Vec<Arc<Spline>>,
    /// t_f, by which a time finds its row of a spline.
    pub(crate) duration: f64,
    /// The least and the largest value of the parameter.
    pub(crate) parameter: [f64; 2],
    /// Real nodes.
    pub(crate) outputs: Vec<usize>,
}

/// The names that errors blame: each for the nodes since the one before, up to its count.
#[derive(Debug, Clone, Default)]
pub(crate) struct Labels(pub(super) Vec<(usize, Cow<'static, str>)>);

impl Labels {
    pub(crate) fn of(&self, origin: usize) -> &str {
        self.0.iter().find(|(end, _)| origin < *end).map_or("a formula", |(_, name)| name)
    }
}

impl Operation {
    pub(crate) fn operands(self) -> impl Iterator<Item = usize> {
        let (mut all, mut count) = ([0; 3], 0);
        self.map(|operand| {
            all[count] = operand;
            count += 1;
            operand
        });
        all.into_iter().take(count)
    }

    /// The same operation on other nodes.
    pub(crate) fn map(self, mut to: impl FnMut(usize) -> usize) -> Self {
        use Operation::*;
        match self {
            Fraction | Float(_) | Ratio(_) | Pi | Parameter => self,
            Add(a, b) => Add(to(a), to(b)),
            Subtract(a, b) => Subtract(to(a), to(b)),
            Multiply(a, b) => Multiply(to(a), to(b)),
            Divide(a, b) => Divide(to(a), to(b)),
            Exp(a) => Exp(to(a)),
            Sqrt(a) => Sqrt(to(a)),
            Ln(a) => Ln(to(a)),
            Atan(a, b) => Atan(to(a), to(b)),
            Erf(a, b) => Erf(to(a), to(b)),
            Sin(a) => Sin(to(a)),
            Tanh(a) => Tanh(to(a)),
            Slope(a) => Slope(to(a)),
            Samples { spline, derivative, time } => Samples { spline, derivative, time: to(time) },
            Variable(a, number) => Variable(to(a), number),
            Promote(a) => Promote(to(a)),
            Complex(a, b) => Complex(to(a), to(b)),
            Re(a) => Re(to(a)),
            Im(a) => Im(to(a)),
            Conj(a) => Conj(to(a)),
            Select(a, b, c) => Select(to(a), to(b), to(c)),
            Sign(a) => Sign(to(a)),
            Abs(a) => Abs(to(a)),
            Root(a) => Root(to(a)),
            Log(a) => Log(to(a)),
            AssumeReal(a) => AssumeReal(to(a)),
        }
    }

    /// The node by whose series its own is divided.
    pub(crate) fn divisor(self) -> Option<usize> {
        use Operation::*;
        match self {
            Divide(_, a) | Sqrt(a) | Ln(a) | Atan(_, a) => Some(a),
            _ => None,
        }
    }

    /// The node on which its choice depends, if it waits for one.
    pub(crate) fn condition(self) -> Option<usize> {
        use Operation::*;
        match self {
            Select(a, ..) | Sign(a) | Abs(a) | Root(a) | Log(a) | AssumeReal(a) => Some(a),
            _ => None,
        }
    }
}

impl Tape {
    /// The value of a node that is a plain `f64`.
    pub(crate) fn literal(&self, node: usize) -> Option<f64> {
        match self.nodes[node].operation {
            Operation::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let operations = |tape: &Self| Vec::from_iter(tape.nodes.iter().map(|node| node.operation));
        (&self.outputs, &self.ratios, operations(self))
            == (&other.outputs, &other.ratios, operations(other))
    }

    /// Whether a node depends on the parameter.
    pub(crate) fn reads_parameter(&self, node: usize) -> bool {
        self.nodes.iter().any(|node| node.operation == Operation::Parameter)
            && self.parameter_readers()[node]
    }

    /// The same for every node.
    pub(crate) fn parameter_readers(&self) -> Vec<bool> {
        let mut reads = Vec::with_capacity(self.nodes.len());
        for Node { operation, .. } in &self.nodes {
            reads.push(
                *operation == Operation::Parameter || operation.operands().any(|node| reads[node]),
            );
        }
        reads
    }

    pub(crate) fn is_analytic(&self) -> bool {
        self.outputs.iter().all(|&node| self.nodes[node].is_analytic)
    }

    /// Whether an analytic tape can be run at every complex time.
    pub(crate) fn is_entire(&self) -> bool {
        use Operation::*;
        self.nodes.iter().all(|node| match node.operation {
            Divide(_, a) | Atan(a, _) | Sqrt(a) | Ln(a) | Tanh(a) | Erf(a, _) => {
                self.nodes[a].degree == 0
            }
            Samples { .. } => false,
            _ => true,
        })
    }

    /// The splines that it reads, each with the node of its time.
    pub(crate) fn splines_in_use(&self) -> impl Iterator<Item = (&Spline, usize)> {
        self.nodes.iter().filter_map(|node| match node.operation {
            Operation::Samples { spline, time, .. } => Some((&*self.splines[spline], time)),
            _ => None,
        })
    }

    /// About how many real products it takes to find `terms` coefficients.
    pub(crate) fn cost(&self, terms: usize) -> usize {
        use Operation::*;
        let length = |node: usize| terms.min(self.nodes[node].degree.saturating_add(1));
        let products = |(place, node): (usize, &Node)| {
            let real = match node.operation {
                Multiply(a, b) => length(a) * length(b),
                Divide(_, a) | Exp(a) | Sin(a) | Erf(a, _) => terms * length(a),
                Sqrt(_) | Ln(_) | Atan(..) | Tanh(_) => length(place) * length(place),
                _ => length(place),
            };
            if node.kind == Kind::Real { real } else { 4 * real }
        };
        self.nodes.iter().enumerate().map(products).sum()
    }

    /// Only what these nodes need, with them as the outputs.
    pub(crate) fn restricted(&self, outputs: &[usize]) -> Self {
        let mut is_needed = vec![false; outputs.iter().max().map_or(0, |last| last + 1)];
        outputs.iter().for_each(|&node| is_needed[node] = true);
        for place in (0..is_needed.len()).rev() {
            if is_needed[place] {
                self.nodes[place]
                    .operation
                    .operands()
                    .for_each(|operand| is_needed[operand] = true);
            }
        }
        let (mut tape, mut places) = (
            Self {
                splines: self.splines.clone(),
                duration: self.duration,
                parameter: self.parameter,
                ..Self::default()
            },
            vec![0; is_needed.len() + 1],
        );
        tape.nodes.reserve_exact(is_needed.iter().filter(|&&is_needed| is_needed).count() + 1);
        for (place, node) in self.nodes.iter().enumerate().take(places.len()) {
            let stays = match node.operation {
                Operation::Slope(owner) => is_needed.get(owner),
                _ => is_needed.get(place),
            };
            if stays == Some(&true) {
                let mut operation = node.operation.map(|operand| places[operand]);
                if let Operation::Ratio(ratio) = &mut operation {
                    tape.ratios.push(self.ratios[*ratio].clone());
                    *ratio = tape.ratios.len() - 1;
                }
                places[place] = tape.nodes.len();
                tape.nodes.push(Node { operation, ..*node });
            }
        }
        tape.outputs = outputs.iter().map(|&node| places[node]).collect();
        tape
    }
}
