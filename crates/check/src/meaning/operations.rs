//! Arithmetic within the limits: each operation pays for the terms that it forms.

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use epicycle_symbolic::Coefficient;

use super::evaluator::Evaluator;
use crate::algebra::{Monomial, Outcome, Time, Value};
use crate::limits;
use crate::tex::Function;

impl Evaluator<'_> {
    pub(super) fn spend(&self, terms: usize) -> Outcome<()> {
        let left = self.context.work.get().checked_sub(terms);
        self.context.work.set(left.unwrap_or(0));
        left.map(drop)
            .ok_or_else(|| "expanding this formula takes more terms than the limit".into())
    }

    pub(super) fn product(&self, a: &Value, b: &Value) -> Outcome {
        self.spend(a.product_size(b))?;
        let product = a * b;
        if is_bounded(&product) {
            Ok(product)
        } else {
            Err("the numbers or powers in this product grow past the limit".into())
        }
    }

    /// The product of `factors`. Scalars are taken shortest first, which forms the fewest terms.
    pub(super) fn product_of(&self, factors: &mut [Value]) -> Outcome {
        factors.sort_by_key(|factor| if factor.is_scalar() { factor.len() } else { usize::MAX });
        let Some((first, rest)) = factors.split_first_mut() else { return Ok(Value::one()) };
        rest.iter()
            .try_fold(std::mem::take(first), |product, factor| self.product(&product, factor))
    }

    pub(super) fn invert(&self, value: &Value) -> Outcome {
        let (inverse, rest) = value.split_for_division()?;
        let series = self.power_series(&rest, |_| (-1).into())?;
        let mut reciprocal = self.product(&inverse, &series)?;
        reciprocal.nominal_order = value.nominal_order + 2 * inverse.lowest_order().unwrap_or(0);
        Ok(reciprocal)
    }

    fn exponential(&self, exponent: &Value) -> Outcome {
        if let Some((angle, axis)) = exponent.along_an_axis() {
            let (ahead, back) =
                (self.exponential(&angle)?, self.exponential(&(&Value::default() - &angle))?);
            return Ok((&(&ahead + &back) + &self.product(&(&ahead - &back), &axis)?)
                .scaled(&Coefficient::ratio(1, 2)));
        }
        let (factor, rest) = exponent.split_for_exponential()?;
        self.product(&factor, &self.power_series(&rest, |j| Coefficient::ratio(1, j))?)
    }

    /// Σ cⱼ `small`ʲ, where c₀ = 1 and `ratio` gives cⱼ/cⱼ₋₁.
    fn power_series(&self, small: &Value, ratio: impl Fn(u64) -> Coefficient) -> Outcome {
        if small.lowest_order().is_none() {
            return Ok(Value::one());
        }
        if small.lowest_order() < Some(1) {
            return Err("too little is known of this to expand it".into());
        }
        let bound = Some(self.context.order.max(0) + 1);
        let (mut sum, mut term) = (Value::one().cut_at(bound), Value::one());
        for j in 1.. {
            term = self.product(&term, small)?.scaled(&ratio(j)).cut_at(bound);
            sum += term.clone();
            if term.is_empty() {
                break;
            }
        }
        sum.nominal_order = small.nominal_order;
        Ok(sum)
    }

    pub(super) fn call(&mut self, function: Function, argument: &Value) -> Outcome {
        let (half, i) = (Coefficient::ratio(1, 2), Coefficient::I);
        let over_two_i = &-&i * &half;
        // The argument's factor in the exponents, the sign between the two, and the factor in front.
        let (rate, sign, factor) = match function {
            Function::Cos => (i, 1, half),
            Function::Sin => (i, -1, over_two_i),
            Function::Cosh => (Coefficient::ONE, 1, half),
            Function::Sinh => (Coefficient::ONE, -1, half),
            Function::Exp => return self.exponential(argument),
            Function::Re => return Ok((argument + &self.conjugate(argument)?).scaled(&half)),
            Function::Im => return Ok((argument - &self.conjugate(argument)?).scaled(&over_two_i)),
            Function::Conjugate => return self.conjugate(argument),
            Function::Log => return Err("a logarithm cannot be read here".into()),
            Function::Abs => return argument.modulus(),
            Function::Order => return argument.remainder(),
            Function::Factorial => return factorial(argument),
        };
        let ahead = self.exponential(&argument.scaled(&rate))?;
        let back = self.exponential(&argument.scaled(&-&rate))?;
        Ok((&ahead + &back.scaled(&sign.into())).scaled(&factor))
    }

    /// The sign of Im Λ.
    pub(super) fn gain(&mut self) -> i32 {
        self.used_orientation = true;
        self.context.reference.gain(self.context.case.orientation)
    }

    fn conjugate(&mut self, value: &Value) -> Outcome {
        self.spend(4 * value.len())?;
        value.conjugate(self.gain())
    }

    pub(super) fn squared_modulus(&mut self, value: &Value) -> Outcome {
        let conjugate = self.conjugate(value)?;
        self.product(value, &conjugate)
    }

    /// (`weight` d/d`time`)^`count` applied to `value`.
    pub(super) fn differentiate(
        &self,
        value: Value,
        time: Time,
        count: i32,
        weight: &Value,
    ) -> Outcome {
        if !(0..=limits::DERIVATIVES).contains(&count) {
            return Err(format!(
                "the number of derivatives is past the limit of {}",
                limits::DERIVATIVES
            ));
        }
        (0..count).try_fold(value, |value, _| {
            self.spend(value.monomials().map(|monomial| monomial.factors().len()).sum())?;
            self.product(weight, &value.differentiate(time)?)
        })
    }

    pub(super) fn integrate(&self, integrand: &Value, time: Time) -> Outcome {
        // Each term may set off a derivation of its own.
        self.spend(50 * integrand.len())?;
        let integral = integrand.integrate(time, self.context.order)?;
        self.spend(4 * integral.len())?;
        Ok(integral)
    }
}

/// Whether its numbers stay short, and its powers and orders far from overflowing.
fn is_bounded(value: &Value) -> bool {
    let bits = |part: &RBig| part.numerator().bit_len() + part.denominator().bit_len();
    let is_low = |power: i32| power.abs() <= 4 * limits::POWER;
    let term_is_bounded = |(monomial, number): (&Monomial, &Coefficient)| {
        bits(&number.re).max(bits(&number.im)) <= limits::COEFFICIENT_BITS
            && is_low(monomial.order())
            && monomial.factors().iter().all(|&(_, power)| is_low(power))
    };
    is_low(value.nominal_order)
        && value.known_below().is_none_or(is_low)
        && value.terms().all(term_is_bounded)
}

fn factorial(argument: &Value) -> Outcome {
    let limit = limits::POWER;
    let n = argument.integer().filter(|n| (0..=limit).contains(n));
    let n = n.ok_or(format!("a factorial must be of an integer from 0 to the limit of {limit}"))?;
    Ok((1..=i64::from(n)).fold(Coefficient::ONE, |product, k| &product * &k.into()).into())
}
