//! Walks an expression and computes its value.

use std::cell::Cell;
use std::collections::HashMap;

use epicycle_symbolic::Coefficient;

use super::{Definitions, Reference};
use crate::algebra::{Atom, Outcome, Quantity, Time, Value};
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node};
use crate::tex::Function;

pub(super) type Result<T = Value> = std::result::Result<T, Diagnostic>;

/// What Ω_k and the f's stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interpretation {
    /// Their series in 1/(Γt_f).
    Series,
    /// The f's are symbols, and Ω_k is the 2×2 matrix of them. Orders count powers of ε.
    Symbols,
    /// The Ω_k are any matrices.
    FreeAlgebra,
    /// So is D_I, and outside an integral Ω_k is the integral that the Magnus recursion makes it.
    Recursion,
}

/// One of the formulas that a printed one stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Case {
    /// Whether ± is +.
    pub(crate) upper: bool,
    /// The orientation s of the loop, which is ±1.
    pub(crate) orientation: i32,
}

/// All that a value depends on, besides the expression.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) reference: &'a Reference,
    pub(crate) definitions: &'a Definitions,
    /// The terms that may still be formed.
    pub(crate) work: &'a Cell<usize>,
    /// The name of the time on the left side.
    pub(crate) time: &'a str,
    /// The place of the statement, which selects among definitions.
    pub(crate) place: Span,
    pub(crate) interpretation: Interpretation,
    /// Whether Φ_I carries its ε's.
    pub(crate) counted: bool,
    pub(crate) case: Case,
    /// The order through which series are expanded.
    pub(crate) order: i32,
}

/// The times and the counter that are in force.
#[derive(Default)]
pub(super) struct Scope {
    /// Innermost last. One without a name stands for every name.
    pub(super) times: Vec<(Option<String>, Time)>,
    pub(super) counter: Option<(char, i32)>,
}

pub(crate) struct Evaluator<'a> {
    pub(crate) context: Context<'a>,
    /// Whether anything so far depended on the sign, and on the orientation.
    pub(crate) used_sign: bool,
    pub(crate) used_orientation: bool,
    pub(super) scope: Scope,
    /// The values of names, for the upper and the lower sign.
    pub(super) known: HashMap<(Name, bool), Value>,
    /// How many expressions are being evaluated, one inside the other.
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(context: Context<'a>) -> Self {
        let scope = Scope { times: vec![(Some(context.time.into()), Time::NOW)], counter: None };
        let known = HashMap::new();
        Self { context, used_sign: false, used_orientation: false, scope, known, depth: 0 }
    }

    pub(crate) fn value(&mut self, expr: &Expr) -> Result {
        if self.depth > limits::EVALUATION_DEPTH {
            return expr.span.fault("definitions are circular, or nest past the limit");
        }
        self.depth += 1;
        let value = self.compute(expr);
        self.depth -= 1;
        value
    }

    fn compute(&mut self, expr: &Expr) -> Result {
        let here = |outcome: Outcome| outcome.map_err(|reason| expr.span.diagnostic(reason));
        match (&expr.node, &expr.operands[..]) {
            (Node::Number(number), _) => Ok(Coefficient::from(number.clone()).into()),
            (Node::Name(name), _) => self.name(name, expr.span),
            (Node::Sum, terms) => {
                let mut sum = Value::default();
                let ends_in_dots = terms.last().is_some_and(Expr::is_ellipsis);
                for term in &terms[..terms.len() - usize::from(ends_in_dots)] {
                    sum += self.value(term)?;
                }
                Ok(sum)
            }
            (Node::Signed(sign), [term]) => {
                self.used_sign |= sign.negates(true) != sign.negates(false);
                let factor = if sign.negates(self.context.case.upper) { -1 } else { 1 };
                Ok(self.value(term)?.scaled(&factor.into()))
            }
            (Node::Product, factors) => {
                let mut values =
                    factors.iter().map(|f| self.value(f)).collect::<Result<Vec<_>>>()?;
                here(self.product_of(&mut values))
            }
            (Node::Reciprocal, [divisor]) => self.reciprocal(divisor),
            (Node::Power, [base, exponent]) => {
                let exponent = self.integer(exponent)?;
                self.power(base, exponent)
            }
            (Node::Call(function), [argument]) => {
                let argument = self.value(argument)?;
                here(self.call(*function, &argument))
            }
            (Node::Commutator | Node::Anticommutator, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                let (ab, ba) = (here(self.product(&a, &b))?, here(self.product(&b, &a))?);
                Ok(if expr.node == Node::Commutator { &ab - &ba } else { &ab + &ba })
            }
            (Node::Matrix, [a, b, c, d]) => Ok(Value::matrix([
                &self.value(a)?,
                &self.value(b)?,
                &self.value(c)?,
                &self.value(d)?,
            ])),
            (Node::Matrix | Node::Entry(2.., _) | Node::Entry(_, 2..), _) => {
                expr.span.fault("this problem has two rows and two columns")
            }
            (Node::Entry(row, column), [matrix]) => Ok(self.value(matrix)?.entry(*row, *column)),
            (Node::Integral { variable, lower, upper }, [integrand]) => {
                let (mut integrand, time) = self.at_new_time(Some(variable.clone()), integrand)?;
                if variable == "Λ" {
                    integrand = &integrand * &rate(time, 1);
                }
                if self.context.interpretation == Interpretation::Recursion {
                    return Ok(&integrand * &Value::power_of(Atom::IntegralSign, 1));
                }
                let integral = here(self.integrate(&integrand, time))?;
                self.between(&integral, time, Some(lower), upper, expr.span)
            }
            (Node::At { variable, lower, upper }, [body]) => {
                let (value, time) = self.at_new_time(variable.clone(), body)?;
                self.between(&value, time, lower.as_deref(), upper, expr.span)
            }
            (Node::Derivative { variable }, [body, count, weight]) => {
                let is_phase = variable == "Λ";
                let time = self.time((!is_phase).then_some(variable), expr.span)?;
                let weight = &self.value(weight)? * &rate(time, -i32::from(is_phase));
                let (body, count) = (self.value(body)?, self.integer(count)?);
                here(self.differentiate(body, time, count, &weight))
            }
            _ => expr.span.fault("dots can be read only as the last term of a sum"),
        }
    }

    /// The time that `name` stands for. Without a name, it is the innermost.
    pub(super) fn time(&self, name: Option<&str>, span: Span) -> Result<Time> {
        if name == Some("0") {
            return Ok(Time::START);
        }
        let fits = |own: &Option<String>| own.is_none() || name.is_none() || own.as_deref() == name;
        let found = self.scope.times.iter().rfind(|(own, _)| fits(own)).map(|&(_, time)| time);
        found.ok_or_else(|| {
            let name = name.unwrap_or_default();
            span.diagnostic(format!(
                "the time {name} is neither that of the left side nor integrated over"
            ))
        })
    }

    fn at_new_time(&mut self, name: Option<String>, body: &Expr) -> Result<(Value, Time)> {
        let time = Time(self.scope.times.len() as u16 + 1);
        self.scope.times.push((name, time));
        let value = self.value(body);
        self.scope.times.pop();
        Ok((value?, time))
    }

    /// `value` with `upper` in the place of `time`, less the same for `lower`.
    fn between(
        &self,
        value: &Value,
        time: Time,
        lower: Option<&str>,
        upper: &str,
        span: Span,
    ) -> Result {
        let at = |name| {
            value.moved(time, self.time(Some(name), span)?).map_err(|why| span.diagnostic(why))
        };
        match lower {
            Some(lower) => Ok(&at(upper)? - &at(lower)?),
            None => at(upper),
        }
    }

    fn integer(&mut self, expr: &Expr) -> Result<i32> {
        let limit = limits::POWER;
        let integer = self.value(expr)?.integer().filter(|n| (-limit..=limit).contains(n));
        integer.ok_or_else(|| {
            expr.span
                .diagnostic(format!("a power must be an integer, within the limit of ±{limit}"))
        })
    }

    fn power(&mut self, base: &Expr, exponent: i32) -> Result {
        let here = |reason: String| base.span.diagnostic(reason);
        let (value, exponent) = match (&base.node, &base.operands[..]) {
            (Node::Call(Function::Abs), [inside]) if exponent % 2 == 0 => {
                let inside = self.value(inside)?;
                let square = self.squared_modulus(&inside).map_err(here)?;
                (
                    if exponent < 0 { self.invert(&square).map_err(here)? } else { square },
                    exponent / 2,
                )
            }
            _ if exponent < 0 => (self.reciprocal(base)?, exponent),
            _ => (self.value(base)?, exponent),
        };
        (0..exponent.abs())
            .try_fold(Value::one(), |power, _| self.product(&power, &value))
            .map_err(here)
    }

    /// Divides factor by factor, because θ̈ is a sum in canonical form although it is printed as none.
    fn reciprocal(&mut self, divisor: &Expr) -> Result {
        let here = |reason: String| divisor.span.diagnostic(reason);
        match (&divisor.node, &divisor.operands[..]) {
            (Node::Product, factors) => {
                let inverses = factors.iter().map(|factor| self.reciprocal(factor));
                let mut inverses = inverses.collect::<Result<Vec<_>>>()?;
                self.product_of(&mut inverses).map_err(here)
            }
            (Node::Power, [base, exponent]) => {
                let exponent = self.integer(exponent)?;
                self.power(base, -exponent)
            }
            _ => match self.higher_derivative(divisor)? {
                Some(atom) => Ok(Value::power_of(atom, -1)),
                None => {
                    let value = self.value(divisor)?;
                    self.invert(&value).map_err(here)
                }
            },
        }
    }
}

/// A power of λ at `time`.
pub(super) fn rate(time: Time, power: i32) -> Value {
    Value::power_of(Atom::At(time, Quantity::Lambda(0)), power)
}
