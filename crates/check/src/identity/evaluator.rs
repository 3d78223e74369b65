//! The value of an expression in the free algebra.

use std::cell::Cell;

use epicycle_symbolic::Coefficient;

use super::words::{Factor, Words};
use crate::algebra::Outcome;
use crate::limits;
use crate::source::Diagnostic;
use crate::syntax::{Expr, Name, Node, Sign};
use crate::tex::Function;

/// What a name stands for at a time, which is `None` for 0. Nothing, if it is not known.
pub(super) type Names<'a> = &'a dyn Fn(&Name, Option<usize>) -> Option<Words>;

pub(super) struct Evaluator<'a> {
    names: Names<'a>,
    /// Innermost last.
    times: Vec<String>,
    work: Cell<usize>,
}

/// Whether it is 𝒯, T or T̂.
pub(super) fn is_ordering(name: &Name) -> bool {
    name.letter == 'T'
        && name.index.is_empty()
        && name.tag.is_empty()
        && name.time.is_none()
        && name.dots == 0
        && matches!(name.accent, None | Some('c' | '^' | 'r'))
}

impl<'a> Evaluator<'a> {
    /// `time` is that of the left side.
    pub(super) fn new(names: Names<'a>, time: &str) -> Self {
        Self { names, times: vec![time.to_owned()], work: Cell::new(10 * limits::WORDS) }
    }

    /// Dots and remainders at the end of a sum count as nothing.
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Words, Diagnostic> {
        let here = |outcome: Outcome<Words>| outcome.map_err(|reason| expr.span.diagnostic(reason));
        let (one, minus) = (Coefficient::ONE, Coefficient::from(-1));
        let value = match (&expr.node, &expr.operands[..]) {
            (Node::Number(number), _) => Words::number(number.clone().into()),
            (Node::Name(name), _) if name.is('i') => Words::number(Coefficient::I),
            (Node::Name(name), _) if name.letter == '𝟙' => Words::number(one),
            (Node::Name(name), _) => {
                let value = (self.names)(name, self.time(name.time.as_deref(), expr)?);
                value.ok_or_else(|| {
                    expr.span
                        .diagnostic(format!("the symbol {name} has no meaning in this identity"))
                })?
            }
            (Node::Sum, [terms @ .., last]) => {
                let last = (!is_rest(last)).then_some(last);
                terms.iter().chain(last).try_fold(Words::default(), |sum, term| {
                    Ok(sum.plus(&one, &self.value(term)?))
                })?
            }
            (Node::Signed(Sign::Minus), [term]) => {
                Words::default().plus(&minus, &self.value(term)?)
            }
            (Node::Product, factors) => factors.iter().enumerate().try_rfold(
                Words::number(one),
                |rest, (place, factor)| match factor.name().is_some_and(is_ordering)
                    && place + 1 < factors.len()
                {
                    true => Ok(rest.time_ordered()),
                    false => here(self.value(factor)?.times(&rest)),
                },
            )?,
            (Node::Reciprocal, [divisor]) => here(self.value(divisor)?.inverse())?,
            (Node::Power, [base, exponent]) => {
                let (base, exponent) = (self.value(base)?, self.integer(exponent)?);
                let base = if exponent < 0 { here(base.inverse())? } else { base };
                (0..exponent.abs())
                    .try_fold(Words::number(one), |power, _| here(power.times(&base)))?
            }
            (Node::Call(Function::Exp), [exponent]) => here(self.value(exponent)?.exp())?,
            (Node::Call(Function::Log), [argument]) => here(self.value(argument)?.log())?,
            (Node::Call(Function::Factorial), [n]) => {
                Words::number((1..=i64::from(self.integer(n)?)).product::<i64>().into())
            }
            (Node::Commutator | Node::Anticommutator, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                here(a.times(&b))?.plus(
                    if expr.node == Node::Commutator { &minus } else { &one },
                    &here(b.times(&a))?,
                )
            }
            (Node::Integral { variable, lower, upper }, [integrand]) => {
                let limits = [self.time(Some(lower), expr)?, self.time(Some(upper), expr)?];
                self.times.push(variable.clone());
                let integrand = self.value(integrand);
                self.times.pop();
                let (integrand, time) = (integrand?, self.times.len());
                let [lower, upper] = limits.map(|limit| {
                    limit.map_or(Ok(Words::default()), |limit| integrand.integrated(time, limit))
                });
                here(upper)?.plus(&minus, &here(lower)?)
            }
            _ => return expr.span.fault("this cannot be read in an identity for all operators"),
        };
        let left = self.work.get().checked_sub(value.0.len());
        self.work.set(left.ok_or_else(|| {
            expr.span.diagnostic("expanding this takes more terms than the limit")
        })?);
        Ok(value)
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Result<i32, Diagnostic> {
        let value = self.value(expr)?;
        let found = (-12..=12).find(|&n| value == Words::number(i64::from(n).into()));
        found
            .ok_or_else(|| expr.span.diagnostic("this must be an integer, within the limit of ±12"))
    }

    fn time(&self, name: Option<&str>, expr: &Expr) -> Result<Option<usize>, Diagnostic> {
        match name {
            Some("0") => Ok(None),
            None => Ok(Some(self.times.len() - 1)),
            Some(name) => match self.times.iter().rposition(|own| own == name) {
                None => expr.span.fault(format!(
                    "the time {name} is neither that of the left side nor integrated over"
                )),
                found => Ok(found),
            },
        }
    }
}

/// Whether a term is dots or an O(…).
pub(super) fn is_rest(term: &Expr) -> bool {
    term.is_ellipsis() || term.unbracketed().node == Node::Call(Function::Order)
}

/// The time-ordered exponential of the generator, which is `factor` times the operator.
pub(super) fn dyson(factor: &Words) -> Outcome<Words> {
    factor
        .times(&Words::factor(Factor::At(1)))?
        .integrated(1, 0)?
        .exp()?
        .time_ordered()
        .in_simplices()
}
