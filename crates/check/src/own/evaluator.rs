//! The values of printed and of derived series, on random functions.

use std::collections::HashMap;

use dashu_ratio::RBig;
use epicycle_formula::Quantity;
use epicycle_symbolic::{Coefficient, Polynomial, Variable};

use super::field::Series;
use super::notation::{Meaning, Notation};
use super::value::{Scalar, Value};
use crate::algebra::Outcome;
use crate::limits;
use crate::meaning::{Definitions, Symbol, index_value};
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node, Sign};
use crate::tex::Function;

type Result<T = Value> = std::result::Result<T, Diagnostic>;

/// The functions of a problem.
#[derive(Clone, Copy)]
pub(super) struct Functions<'a> {
    pub(super) notation: &'a Notation,
    pub(super) are_constant: bool,
}

impl Functions<'_> {
    fn function(self, function: usize, derivative: usize) -> Scalar {
        let (series, is_slow) =
            (Series::random(function), function < self.notation.problem.slow_functions().len());
        let value = Scalar::slow(
            is_slow.into(),
            if self.are_constant { series.at_start() } else { series },
        );
        (0..derivative.min(40)).fold(value, |value, _| value.derivative())
    }

    fn rate(self, weights: impl Iterator<Item = RBig>, derivative: usize) -> Outcome<Scalar> {
        weights.zip(self.notation.problem.slow_functions().len()..).try_fold(
            Scalar::default(),
            |mut sum, (weight, function)| {
                sum.add(
                    &self.function(function, derivative).times(&Scalar::number(&weight.into()))?,
                );
                Ok(sum)
            },
        )
    }

    fn phase(self, phase: usize) -> Outcome<Scalar> {
        let rate = self.rate(self.notation.problem.phases().rates[phase].iter().cloned(), 0)?;
        rate.times(&Scalar::number(&Coefficient::I))?.integral().exp()
    }

    /// A derived series. `known` keeps the powers of its variables.
    pub(super) fn series(
        self,
        series: &Polynomial,
        known: &mut HashMap<(Variable, i32), Scalar>,
    ) -> Outcome<Scalar> {
        let mut sum = Scalar::default();
        for term in series.terms() {
            let mut product = Scalar::number(&term.coefficient);
            for factor in term.monomial.factors() {
                if !known.contains_key(factor) {
                    let value = power(&self.variable(&factor.0, known)?.into(), factor.1)?;
                    known.insert(factor.clone(), value.scalar()?.clone());
                }
                product = product.times(&known[factor])?;
            }
            sum.add(&product);
        }
        Ok(sum)
    }

    fn variable(
        self,
        variable: &Variable,
        known: &mut HashMap<(Variable, i32), Scalar>,
    ) -> Outcome<Scalar> {
        let at = |value: Scalar, at_start: bool| if at_start { value.at_start() } else { value };
        Ok(match (variable, self.notation.problem.quantity(variable)) {
            (Variable::Integral(integral), _) => {
                self.series(integral.integrand(), known)?.integral()
            }
            (_, Some(Quantity::Phase(phase))) => self.phase(phase)?,
            (_, Some(Quantity::Gap { weights, derivative, at_start })) => {
                at(self.rate(weights.into_iter().map(RBig::from), derivative)?, at_start)
            }
            (_, Some(Quantity::Derivative { function, derivative, at_start })) => {
                at(self.function(function, derivative), at_start)
            }
            _ => return Err(format!("the derived series holds {variable}")),
        })
    }
}

fn power(base: &Value, exponent: i32) -> Outcome<Value> {
    let base = if exponent < 0 { base.scalar()?.inverse()?.into() } else { base.clone() };
    (0..exponent.abs())
        .try_fold(Scalar::number(&Coefficient::ONE).into(), |power: Value, _| power.times(&base))
}

pub(super) struct Evaluator<'a> {
    functions: Functions<'a>,
    definitions: &'a Definitions,
    /// That of the statement, which selects among definitions.
    place: Span,
    /// The name of the innermost time. Outer ones cannot be read.
    time: String,
    counter: Option<(char, i32)>,
    depth: usize,
    work: usize,
    /// Each O(…) that was met, as its order.
    pub(super) remainders: Vec<i32>,
    /// The first function that the document defines for itself.
    pub(super) special: Option<Span>,
    is_in_remainder: bool,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(
        functions: Functions<'a>,
        definitions: &'a Definitions,
        place: Span,
        time: &str,
    ) -> Self {
        let work = limits::WORK + limits::WORK_PER_BYTE * place.len();
        Self {
            functions,
            definitions,
            place,
            time: time.to_owned(),
            counter: None,
            depth: 0,
            work,
            remainders: Vec::new(),
            special: None,
            is_in_remainder: false,
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Result {
        if self.depth > limits::EVALUATION_DEPTH {
            return expr.span.fault("definitions are circular, or nest past the limit");
        }
        self.depth += 1;
        let value = self.compute(expr)?;
        self.depth -= 1;
        let left = self.work.checked_sub(value.0.iter().map(|entry| 1 + entry.len()).sum());
        self.work = left.ok_or_else(|| {
            expr.span.diagnostic("expanding this formula takes more terms than the limit")
        })?;
        Ok(value)
    }

    fn compute(&mut self, expr: &Expr) -> Result {
        let here = |outcome: Outcome<Value>| outcome.map_err(|reason| expr.span.diagnostic(reason));
        let (number, zero) = (
            |number: Coefficient| Value::from(Scalar::number(&number)),
            Value::from(Scalar::default()),
        );
        match (&expr.node, &expr.operands[..]) {
            (Node::Number(value), _) => Ok(number(value.clone().into())),
            (Node::Name(name), _) => {
                let value = self.name(name, expr.span)?;
                self.at(&value, name.time.as_deref(), expr.span)
            }
            (Node::Sum, [terms @ .., last]) => terms
                .iter()
                .chain((!last.is_ellipsis()).then_some(last))
                .try_fold(zero, |sum, term| here(sum.plus(&self.value(term)?))),
            (Node::Signed(Sign::Minus), [term]) => Ok(self.value(term)?.map(Scalar::negated)),
            (Node::Product, [only]) => self.value(only),
            (Node::Product, factors)
                if !factors
                    .iter()
                    .any(|factor| factor.any(&|part| part.node == Node::Call(Function::Order))) =>
            {
                factors.iter().try_fold(number(Coefficient::ONE), |product, factor| {
                    here(product.times(&self.value(factor)?))
                })
            }
            (Node::Reciprocal, [divisor]) => here(power(&self.value(divisor)?, -1)),
            (Node::Power, [base, exponent]) => {
                here(power(&self.value(base)?, self.integer(exponent)?))
            }
            (Node::Call(Function::Order), [size]) => {
                self.is_in_remainder = true;
                let order = self.order(size)?;
                self.remainders.push(order);
                self.is_in_remainder = false;
                Ok(zero)
            }
            (
                Node::Call(function @ (Function::Exp | Function::Cos | Function::Sin)),
                [argument],
            ) => {
                let argument = self.value(argument)?;
                here(wave(*function, &argument))
            }
            (Node::Commutator | Node::Anticommutator, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                let reversed = here(b.times(&a))?;
                here(here(a.times(&b))?.plus(&if expr.node == Node::Commutator {
                    reversed.map(Scalar::negated)
                } else {
                    reversed
                }))
            }
            (Node::Matrix, entries) => {
                let entry = |entry: &Expr| {
                    self.value(entry)?
                        .scalar()
                        .cloned()
                        .map_err(|reason| entry.span.diagnostic(reason))
                };
                entries.iter().map(entry).collect::<Result<_>>().map(Value)
            }
            (Node::Integral { variable, lower, upper }, [body]) if variable != "Λ" => {
                let primitive = self.under(variable, body)?.map(Scalar::integral);
                self.between(&primitive, Some(lower), upper, expr.span)
            }
            (Node::At { variable, lower, upper }, [body]) => {
                let value = self.under(&variable.clone().unwrap_or(self.time.clone()), body)?;
                self.between(&value, lower.as_deref(), upper, expr.span)
            }
            (Node::Derivative { variable }, [body, count, weight]) if *variable == self.time => {
                let (body, weight) = (self.value(body)?, self.value(weight)?);
                (0..self.integer(count)?)
                    .try_fold(body, |value, _| here(weight.times(&value.map(Scalar::derivative))))
            }
            _ => expr.span.fault("this cannot be read in a formula for this problem"),
        }
    }

    /// The order of what stands in an O(…), which need not be evaluated as a whole.
    fn order(&mut self, size: &Expr) -> Result<i32> {
        match (&size.node, &size.operands[..]) {
            (Node::Product, factors) => factors.iter().map(|factor| self.order(factor)).sum(),
            (Node::Reciprocal, [divisor]) => Ok(-self.order(divisor)?),
            (Node::Power, [base, exponent]) => {
                Ok((self.order(base)? * self.integer(exponent)?).clamp(-999, 999))
            }
            _ => {
                let lowest = self.value(size)?.0.iter().filter_map(Scalar::lowest_order).min();
                lowest.ok_or_else(|| size.span.diagnostic("O(0) states no order"))
            }
        }
    }

    fn integer(&mut self, expr: &Expr) -> Result<i32> {
        let value = self.value(expr)?;
        let is_equal = |n: &i32| {
            let difference = value.clone().plus(&Scalar::number(&i64::from(-n).into()).into());
            difference.is_ok_and(|difference| {
                difference.0.iter().all(|entry| entry.lowest_order().is_none())
            })
        };
        let found = (0..=limits::POWER).flat_map(|n| [n, -n]).find(is_equal);
        found.ok_or_else(|| {
            expr.span.diagnostic(format!(
                "a power must be an integer, within the limit of ±{}",
                limits::POWER
            ))
        })
    }

    fn under(&mut self, time: &str, body: &Expr) -> Result {
        let outer = std::mem::replace(&mut self.time, time.to_owned());
        let value = self.value(body);
        self.time = outer;
        value
    }

    fn at(&self, value: &Value, time: Option<&str>, span: Span) -> Result {
        match time {
            Some("0") => Ok(value.map(Scalar::at_start)),
            Some(time) if time != self.time => {
                span.fault(format!("only 0 and the innermost time can be read here, not {time}"))
            }
            _ => Ok(value.clone()),
        }
    }

    fn between(&self, value: &Value, lower: Option<&str>, upper: &str, span: Span) -> Result {
        let lower = lower
            .map_or(Ok(Scalar::default().into()), |lower| self.at(value, Some(lower), span))?;
        self.at(value, Some(upper), span)?
            .plus(&lower.map(Scalar::negated))
            .map_err(|reason| span.diagnostic(reason))
    }

    fn name(&mut self, name: &Name, span: Span) -> Result {
        let [index, tag] =
            [&name.index, &name.tag].map(|text| index_value(text, self.counter, true));
        let (undotted, here) =
            (Name { index, tag, dots: 0, time: None, ..name.clone() }, |reason: String| {
                span.diagnostic(reason)
            });
        let (meaning, defined) =
            (self.functions.notation.meaning(name), self.definitions.find(&undotted, self.place));
        let (phases, number) =
            (self.functions.notation.problem.phases(), |number: &Coefficient| {
                Value::from(Scalar::number(number))
            });
        let value = match (meaning, defined, Symbol::of(&undotted)) {
            _ if name.index.contains(['±', '∓']) => {
                return span.fault("± cannot be read for this problem");
            }
            _ if let Some((_, value)) = self.counter.filter(|(letter, _)| name.is(*letter)) => {
                number(&i64::from(value).into())
            }
            (Some(Meaning::Function(function, derivative)), defined, _) => {
                self.special = self.special.or(defined.map(|instance| instance.definition.span));
                return Ok(self.functions.function(function, derivative).into());
            }
            (None | Some(Meaning::Phase(_)), Some(instance), _) => {
                let body = instance.definition.body.as_ref().map_err(Clone::clone)?;
                let outer = std::mem::replace(&mut self.counter, instance.counter);
                let value = self.under(instance.definition.time(), &body.expr);
                self.counter = outer;
                value?
            }
            (Some(Meaning::Phase(phase)), ..) => {
                return Ok(self.functions.phase(phase).map_err(here)?.into());
            }
            (Some(_), ..) => {
                return span.fault("a derived matrix can be read only on the left side");
            }
            (_, _, Some(Symbol::ImaginaryUnit)) => number(&Coefficient::I),
            (_, _, Some(Symbol::Identity)) => number(&Coefficient::ONE),
            (_, _, Some(Symbol::Pauli(axis))) => pauli(axis),
            (_, _, Some(Symbol::Slow('Λ', 0))) if phases.frequencies.len() == 1 => {
                self.functions.rate([RBig::ONE].into_iter(), 0).map_err(here)?.integral().into()
            }
            (_, _, Some(Symbol::Gamma)) if self.is_in_remainder => number(&Coefficient::ONE),
            (_, _, symbol)
                if self.is_in_remainder && (symbol == Some(Symbol::Duration) || name.is('T')) =>
            {
                Scalar::slow(-1, Series::constant(&Coefficient::ONE)).into()
            }
            _ => return span.fault(format!(
                "the symbol {undotted} is not the problem's: name it under [notation], or define it"
            )),
        };
        Ok((0..name.dots).fold(value, |value, _| value.map(Scalar::derivative)))
    }
}

fn wave(function: Function, argument: &Value) -> Outcome<Value> {
    let exponential =
        |factor: &Coefficient| argument.scalar()?.times(&Scalar::number(factor))?.exp();
    if function == Function::Exp {
        return Ok(exponential(&Coefficient::ONE)?.into());
    }
    let (mut sum, back, half) =
        (exponential(&Coefficient::I)?, exponential(&-&Coefficient::I)?, Coefficient::ratio(1, 2));
    sum.add(&if function == Function::Cos { back } else { back.negated() });
    Ok(sum
        .times(&Scalar::number(&if function == Function::Cos {
            half
        } else {
            &half * &-&Coefficient::I
        }))?
        .into())
}

fn pauli(axis: char) -> Value {
    let (zero, one, i) = (Coefficient::ZERO, Coefficient::ONE, Coefficient::I);
    let entries = match axis {
        'x' => [&zero, &one, &one, &zero].map(Clone::clone),
        'y' => [zero.clone(), -&i, i, zero],
        'z' => [one.clone(), zero.clone(), zero, -&one],
        '+' => [&zero, &one, &zero, &zero].map(Clone::clone),
        _ => [&zero, &zero, &one, &zero].map(Clone::clone),
    };
    Value(entries.iter().map(Scalar::number).collect())
}
