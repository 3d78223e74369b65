//! Evaluates an expression in floating point on an arc, as it is written.

use std::collections::HashMap;

use num_complex::Complex64;

use super::arc::Arc;
use super::piecewise_taylor::PiecewiseTaylor;
use super::scalar_or_matrix::ScalarOrMatrix;
use crate::algebra::Outcome;
use crate::meaning::Context;
use crate::syntax::{Expr, Name, Node};
use crate::tex::Function;

/// How many series one formula may form. It takes about a second.
const WORK: usize = 1_000_000;

/// The nodes at which a time is needed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Nodes {
    One(usize),
    All,
}

/// A time that is in force. One without a name stands for every name.
pub(super) struct Frame {
    name: Option<String>,
    nodes: Nodes,
    pub(super) is_differentiated: bool,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) frames: Vec<Frame>,
    /// The frame that curves are functions of. The others enter as constants.
    active: usize,
    pub(super) counter: Option<(char, i32)>,
}

pub(super) struct Sampler<'a> {
    pub(super) arc: &'a Arc,
    pub(super) context: Context<'a>,
    pub(super) scope: Scope,
    pub(super) known: HashMap<(Name, bool, Nodes), ScalarOrMatrix>,
    work: usize,
}

pub(super) fn unsupported<T>() -> Outcome<T> {
    Err("the formula holds something that is not evaluated numerically".into())
}

impl Scope {
    pub(super) fn new(time: &str, nodes: Nodes, counter: Option<(char, i32)>) -> Self {
        let frame = Frame { name: Some(time.into()), nodes, is_differentiated: false };
        Self { frames: vec![frame], active: 0, counter }
    }

    fn find(&self, name: Option<&str>) -> Outcome<usize> {
        let fits =
            |frame: &Frame| frame.name.is_none() || name.is_none() || frame.name.as_deref() == name;
        self.frames.iter().rposition(fits).map_or_else(unsupported, Ok)
    }
}

impl<'a> Sampler<'a> {
    pub(super) fn new(arc: &'a Arc, context: Context<'a>) -> Self {
        let scope = Scope::new(context.time, Nodes::One(arc.nodes - 1), None);
        Self { arc, context, scope, known: HashMap::new(), work: 0 }
    }

    /// The value of `expr`, for a new sampler at the end of the arc. The algebra must have accepted it.
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Outcome<ScalarOrMatrix> {
        let operand = self.compute(expr)?;
        self.work += operand.size();
        if self.work > WORK { Err("the formula is too long".into()) } else { Ok(operand) }
    }

    fn compute(&mut self, expr: &Expr) -> Outcome<ScalarOrMatrix> {
        Ok(match (&expr.node, &expr.operands[..]) {
            (Node::Number(number), _) => ScalarOrMatrix::constant(number.to_f64().value()),
            (Node::Ellipsis | Node::Call(Function::Order), _) => ScalarOrMatrix::constant(0.0),
            (Node::Name(name), _) => {
                self.located(name.time.as_deref(), |own, nodes| own.name(name, nodes))?
            }
            (Node::Signed(sign), [term]) => self
                .evaluate(term)?
                .scaled(if sign.negates(self.context.case.upper) { -1.0 } else { 1.0 }),
            (Node::Sum | Node::Product, [first, rest @ ..]) => {
                let combine = if expr.node == Node::Sum {
                    ScalarOrMatrix::plus
                } else {
                    ScalarOrMatrix::times
                };
                let first = self.evaluate(first)?;
                rest.iter().try_fold(first, |so_far, next| {
                    Outcome::Ok(combine(&so_far, &self.evaluate(next)?))
                })?
            }
            (Node::Reciprocal, [divisor]) => {
                ScalarOrMatrix::Scalar(self.evaluate(divisor)?.scalar()?.pow(-1.0))
            }
            (Node::Power, [base, exponent]) => {
                match (self.evaluate(base)?, self.integer(exponent)?) {
                    (base, power @ ..0) => ScalarOrMatrix::Scalar(base.scalar()?.pow(power.into())),
                    (base, power) => (0..power)
                        .fold(ScalarOrMatrix::constant(1.0), |so_far, _| so_far.times(&base)),
                }
            }
            (Node::Call(Function::Factorial), [n]) => {
                ScalarOrMatrix::constant((1..=self.integer(n)?).map(f64::from).product::<f64>())
            }
            (Node::Call(function), [argument]) => {
                ScalarOrMatrix::Scalar(call(*function, self.evaluate(argument)?.scalar()?)?)
            }
            (Node::Commutator | Node::Anticommutator, [a, b]) => {
                let (a, b) = (self.evaluate(a)?, self.evaluate(b)?);
                a.times(&b).plus(&b.times(&a).scaled(if expr.node == Node::Commutator {
                    -1.0
                } else {
                    1.0
                }))
            }
            (Node::Matrix, [a, b, c, d]) => {
                let mut entry = |entry| self.evaluate(entry)?.scalar().cloned();
                ScalarOrMatrix::Matrix([entry(a)?, entry(b)?, entry(c)?, entry(d)?])
            }
            (Node::Entry(row, column), [matrix]) => {
                ScalarOrMatrix::Scalar(self.evaluate(matrix)?.entries()[2 * row + column].clone())
            }
            (Node::Integral { variable, lower, upper }, [integrand]) if variable != "Λ" => {
                let integral =
                    self.arc.integral(&self.in_frame(Some(variable), Nodes::All, integrand)?);
                self.between(Some(lower), upper, |_, nodes| Ok(select(&integral, nodes)))?
            }
            (Node::At { variable, lower, upper }, [body]) => {
                self.between(lower.as_deref(), upper, |own, nodes| {
                    own.in_frame(variable.as_deref(), nodes, body)
                })?
            }
            (Node::Derivative { variable }, [body, count, weight]) => {
                self.derivative(variable, body, count, weight)?
            }
            _ => return unsupported(),
        })
    }

    fn integer(&mut self, expr: &Expr) -> Outcome<i32> {
        let value = self.evaluate(expr)?.scalar()?.value(0).re.round();
        if value.abs() <= crate::limits::POWER.into() { Ok(value as i32) } else { unsupported() }
    }

    /// What `at` gives for the nodes of `time`, as a function of the active time.
    fn located(
        &mut self,
        time: Option<&str>,
        at: impl FnOnce(&mut Self, Nodes) -> Outcome<ScalarOrMatrix>,
    ) -> Outcome<ScalarOrMatrix> {
        let nodes = if time == Some("0") {
            Nodes::One(0)
        } else {
            let index = self.scope.find(time)?;
            let Frame { nodes, is_differentiated, .. } = self.scope.frames[index];
            if index == self.scope.active {
                return at(self, nodes);
            } else if is_differentiated || nodes == Nodes::All {
                return Err("an integrand depends on two times that both vary".into());
            }
            nodes
        };
        Ok(at(self, nodes)?.map(|curve| PiecewiseTaylor::constant(curve.value(0))))
    }

    fn between(
        &mut self,
        lower: Option<&str>,
        upper: &str,
        at: impl Fn(&mut Self, Nodes) -> Outcome<ScalarOrMatrix>,
    ) -> Outcome<ScalarOrMatrix> {
        let upper = self.located(Some(upper), &at)?;
        let Some(lower) = lower else { return Ok(upper) };
        Ok(upper.plus(&self.located(Some(lower), &at)?.scaled(-1.0)))
    }

    fn in_frame(
        &mut self,
        name: Option<&str>,
        nodes: Nodes,
        body: &Expr,
    ) -> Outcome<ScalarOrMatrix> {
        let outer = std::mem::replace(&mut self.scope.active, self.scope.frames.len());
        self.scope.frames.push(Frame {
            name: name.map(str::to_owned),
            nodes,
            is_differentiated: false,
        });
        let operand = self.evaluate(body);
        self.scope.frames.pop();
        self.scope.active = outer;
        operand
    }

    fn derivative(
        &mut self,
        variable: &str,
        body: &Expr,
        count: &Expr,
        weight: &Expr,
    ) -> Outcome<ScalarOrMatrix> {
        let time = (variable != "Λ").then_some(variable);
        let index = self.scope.find(time)?;
        self.located(time, |own, nodes| {
            let outer = (own.scope.active, own.scope.frames[index].is_differentiated);
            (own.scope.active, own.scope.frames[index].is_differentiated) = (index, true);
            let (body, mut weight) = (own.evaluate(body)?, own.evaluate(weight)?);
            (own.scope.active, own.scope.frames[index].is_differentiated) = outer;
            if time.is_none() {
                weight = weight.times(&own.inverse_eigenvalue(nodes));
            }
            Ok((0..own.integer(count)?)
                .fold(body, |operand, _| weight.times(&own.arc.derivative(&operand))))
        })
    }
}

pub(super) fn select(operand: &ScalarOrMatrix, nodes: Nodes) -> ScalarOrMatrix {
    match nodes {
        Nodes::One(node) => operand.map(|curve| curve.near(node)),
        Nodes::All => operand.clone(),
    }
}

fn call(function: Function, argument: &PiecewiseTaylor) -> Outcome<PiecewiseTaylor> {
    let (one, i) = (Complex64::ONE, Complex64::I);
    let (rate, sign, divisor) = match function {
        Function::Exp => return Ok(argument.exp()),
        Function::Cos => (i, 1.0, one),
        Function::Sin => (i, -1.0, i),
        Function::Cosh => (one, 1.0, one),
        Function::Sinh => (one, -1.0, one),
        _ => return unsupported(),
    };
    Ok(argument
        .scaled(rate)
        .exp()
        .plus(&argument.scaled(-rate).exp().scaled(sign))
        .scaled(0.5 / divisor))
}
