//! Reads an entry of a generator as a polynomial in the phases and the slow functions.

use dashu_int::ops::BitTest;
use epicycle_formula::{Error, Expr, Formula, Node, Operator, unknown_name};

use crate::{Coefficient, Monomial, Polynomial, Term, Variable};

const POWER_LIMIT: i32 = 10_000;
const TERM_LIMIT: usize = 256;
const COEFFICIENT_BIT_LIMIT: usize = 4096;

/// The formula as a polynomial in the named `phases` that is linear in the `slow` functions.
pub(crate) fn linear_polynomial(
    formula: &Formula,
    slow: &[String],
    phases: &[(&str, Variable)],
) -> Result<Polynomial, Error> {
    let polynomial = Reader { formula, slow, phases }.read(formula.root())?;
    if polynomial.lowest_order() == Some(0) {
        let cause = "this is not linear in the slow functions: one term has none of them";
        return Err(formula.error(formula.root(), cause));
    }
    Ok(polynomial)
}

struct Reader<'a> {
    formula: &'a Formula,
    slow: &'a [String],
    phases: &'a [(&'a str, Variable)],
}

impl Reader<'_> {
    fn read(&self, part: &Expr) -> Result<Polynomial, Error> {
        match &part.node {
            Node::Number(value) => Ok(Coefficient::from(value.clone()).into()),
            Node::Name(name) => self.name(name, part),
            Node::Negate(operand) => Ok(-&self.read(operand)?),
            Node::Power(base, exponent) => self.power(base, exponent),
            Node::Chain(first, rest) => rest.iter().try_fold(self.read(first)?, |left, (operator, part)| {
                let right = self.read(part)?;
                let result = match operator {
                    Operator::Add => &left + &right,
                    Operator::Subtract => &left - &right,
                    Operator::Multiply => &left * &right,
                    Operator::Divide => &left * &self.inverse(&right, part)?,
                };
                self.checked(result, part)
            }),
            Node::Call(name, _) => Err(self.formula.error(part, format!(
                "an entry is linear in the slow functions, with rational coefficients and powers \
                 of E, so it cannot hold `{name}(…)`; make that part of a slow function"
            ))),
        }
    }

    fn name(&self, name: &str, part: &Expr) -> Result<Polynomial, Error> {
        if let Some((_, phase)) = self.phases.iter().find(|(own, _)| *own == name) {
            return Ok(phase.clone().into());
        }
        match (self.slow.iter().position(|slow| slow == name), name) {
            (Some(index), _) => Ok(Variable::Slow { function: index as u16, derivative: 0 }.into()),
            (None, "i") => Ok(Coefficient::I.into()),
            (None, _) => {
                let names = self
                    .slow
                    .iter()
                    .map(String::as_str)
                    .chain(self.phases.iter().map(|phase| phase.0))
                    .chain(["i"]);
                Err(self.formula.error(part, unknown_name(name, names)))
            }
        }
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Result<Polynomial, Error> {
        let power = small_integer(&self.read(exponent)?).ok_or_else(|| {
            let cause = format!("an exponent must be an integer within ±{POWER_LIMIT}");
            self.formula.error(exponent, cause)
        })?;
        let mut factor = self.read(base)?;
        if power < 0 {
            factor = self.inverse(&factor, base)?;
        }
        let binary_digits = (0..i32::BITS).rev().map(|bit| power.unsigned_abs() >> bit & 1 == 1);
        binary_digits.into_iter().try_fold(Polynomial::one(), |product, set| {
            let square = self.checked(&product * &product, base)?;
            if set { self.checked(&square * &factor, base) } else { Ok(square) }
        })
    }

    fn inverse(&self, divisor: &Polynomial, part: &Expr) -> Result<Polynomial, Error> {
        let cause = match divisor.terms() {
            [] => "division by zero",
            [Term { monomial, coefficient }] if monomial.order() == 0 => {
                let inverses =
                    monomial.factors().iter().map(|(phase, power)| (phase.clone(), -power));
                return Ok(Polynomial::from(Monomial::from_iter(inverses))
                    .scaled(&coefficient.inverse().unwrap_or(Coefficient::ZERO)));
            }
            _ => "this is not linear: only numbers and powers of E can be divided by",
        };
        Err(self.formula.error(part, cause))
    }

    fn checked(&self, result: Polynomial, part: &Expr) -> Result<Polynomial, Error> {
        let any = |test: fn(&Term) -> bool| result.terms().iter().any(test);
        let cause = if any(|term| term.monomial.order() > 1) {
            "this is not linear in the slow functions; give a product its own name".to_owned()
        } else if any(|term| {
            term.monomial.factors().iter().any(|(_, power)| power.abs() > POWER_LIMIT)
        }) {
            format!("the power of E is past the limit of ±{POWER_LIMIT}")
        } else if any(|term| bits(&term.coefficient) > COEFFICIENT_BIT_LIMIT) {
            format!("a coefficient is past the limit of {COEFFICIENT_BIT_LIMIT} bits")
        } else if result.terms().len() > TERM_LIMIT {
            format!("the entry is past the limit of {TERM_LIMIT} terms")
        } else {
            return Ok(result);
        };
        Err(self.formula.error(part, cause))
    }
}

fn small_integer(value: &Polynomial) -> Option<i32> {
    match value.terms() {
        [] => Some(0),
        [Term { monomial, coefficient: Coefficient { re, im } }]
            if monomial.factors().is_empty() && im.is_zero() && re.denominator().is_one() =>
        {
            i32::try_from(re.numerator()).ok().filter(|n| (-POWER_LIMIT..=POWER_LIMIT).contains(n))
        }
        _ => None,
    }
}

fn bits(Coefficient { re, im }: &Coefficient) -> usize {
    [re, im]
        .map(|part| part.numerator().bit_len().max(part.denominator().bit_len()))
        .into_iter()
        .max()
        .unwrap_or(0)
}
