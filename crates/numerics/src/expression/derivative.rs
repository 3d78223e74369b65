//! Derivatives of expressions as expressions, by the chain rule in forward mode.

use super::{Expr, Operation};

/// The derivatives of everything in a graph by one real variable.
pub struct Derivatives<'a> {
    variable: Expr<'a>,
    /// Of the nodes so far, each with whether the variable moves a jump in it.
    known: Vec<(Expr<'a>, bool)>,
}

impl<'a> Derivatives<'a> {
    /// By t/t_f, or by one of a scope's variables.
    pub fn by(variable: Expr<'a>) -> Self {
        Self { variable, known: Vec::new() }
    }

    /// The derivative between the jumps, and whether the variable moves one of those.
    pub fn of(&mut self, value: Expr<'a>) -> (Expr<'a>, bool) {
        while self.known.len() <= value.node {
            let node = self.known.len();
            let operation = value.graph.get(node).operation;
            let is_constant =
                operation.operands().all(|operand| value.graph.is_zero(self.known[operand].0));
            let slope = match node == self.variable.node {
                true => value.constant(1.0),
                false if is_constant => value.constant(0.0),
                false => self.by_chain_rule(Expr { node, ..value }, operation),
            };
            let moves_jump = operation.operands().any(|operand| self.known[operand].1);
            self.known.push((
                slope,
                moves_jump || !is_constant && matches!(operation, Operation::Sign(_)),
            ));
        }
        self.known[value.node]
    }

    fn by_chain_rule(&self, value: Expr<'a>, operation: Operation) -> Expr<'a> {
        use Operation::*;
        let (of, slope) = (|node| Expr { node, ..value }, |node: usize| self.known[node].0);
        match operation {
            Fraction | Float(_) | Ratio(_) | Pi | Parameter | Sign(_) => value.constant(0.0),
            Add(a, b) => slope(a) + slope(b),
            Subtract(a, b) => slope(a) - slope(b),
            Multiply(a, b) => slope(a) * of(b) + of(a) * slope(b),
            Divide(a, b) => (slope(a) - value * slope(b)) / of(b),
            Exp(a) => value * slope(a),
            Sqrt(a) | Root(a) => slope(a) / (2.0 * value),
            Ln(a) | Log(a) => slope(a) / of(a),
            Atan(a, b) => slope(a) / of(b),
            Erf(a, b) => slope(a) * of(b),
            Sin(a) => of(a).cos() * slope(a),
            Tanh(a) => (1.0 - value * value) * slope(a),
            Slope(owner) => match value.graph.get(owner).operation {
                Sin(a) => -of(owner) * slope(a),
                _ => value.constant(0.0),
            },
            Samples { spline, derivative, time } => {
                value.with(Samples { spline, derivative: derivative + 1, time }) * slope(time)
            }
            Promote(a) | Variable(a, _) => slope(a),
            Complex(re, im) => slope(re) + value.i() * slope(im),
            Re(a) | AssumeReal(a) => slope(a).re(),
            Im(a) => slope(a).im(),
            Conj(a) => slope(a).conj(),
            Select(condition, a, b) => {
                value.with(Select(condition, slope(a).re().node, slope(b).re().node))
            }
            Abs(a) => (of(a).conj() * slope(a)).re() / value,
        }
    }
}
