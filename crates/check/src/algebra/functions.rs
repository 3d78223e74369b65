//! Reciprocals, exponentials and complex conjugates.

use epicycle_symbolic::Coefficient;

use super::{Atom, Basis, Monomial, Outcome, Quantity, Time, Value};
use crate::limits;

impl Value {
    /// Splits off the inverse of the leading term: the reciprocal is inverse/(1 + rest).
    pub(crate) fn split_for_division(&self) -> Outcome<(Self, Self)> {
        let mut terms = self.terms();
        let (leading, number) = terms.next().ok_or("this divides by zero")?;
        if terms.next().is_some_and(|(next, _)| next.order() == leading.order()) {
            return Err("this divides by a sum that has no single leading term".into());
        }
        if *leading.basis() != Basis::One || leading.is_remainder() {
            return Err("this divides by a matrix or a remainder".into());
        }
        let factors = leading.factors().iter().map(|(atom, power)| (atom.clone(), -power));
        let number = number.inverse().ok_or("this divides by zero")?;
        let inverse = Self::term(Monomial::new(Basis::One, factors), number);
        let rest = &(self * &inverse) - &Self::one();
        Ok((inverse, rest))
    }

    /// The scalar that `other` is multiplied by to give this, if each is one term.
    pub(crate) fn ratio_to(&self, other: &Self) -> Option<Self> {
        let basis = self.single()?.0.basis();
        other.single().filter(|(monomial, _)| monomial.basis() == basis)?;
        Some(&self.component(basis) * &other.component(basis).split_for_division().ok()?.0)
    }

    /// σx, σy and σz.
    pub(crate) fn pauli_matrices() -> [Self; 3] {
        let (plus, minus) = (Self::from(Basis::Plus), Self::from(Basis::Minus));
        [&plus + &minus, (&minus - &plus).scaled(&Coefficient::I), Basis::Z.into()]
    }

    /// A scalar and one of σx, σy and σz, if this is their product.
    pub(crate) fn along_an_axis(&self) -> Option<(Self, Self)> {
        let is_pauli =
            |monomial: &Monomial| matches!(monomial.basis(), Basis::Z | Basis::Plus | Basis::Minus);
        let axes = Self::pauli_matrices()
            .into_iter()
            .filter(|_| !self.is_empty() && self.monomials().all(is_pauli));
        axes.map(|axis| (self * &axis, axis)).find(|(factor, _)| factor.is_scalar())
    }

    /// Splits an exponent: the exponential is factor · exp(rest), and the rest is small.
    pub(crate) fn split_for_exponential(&self) -> Outcome<(Self, Self)> {
        let is_small = |monomial: &Monomial| monomial.order() > 0 && monomial.dimension() == 0;
        let mut factor = Self::one();
        for (monomial, number) in self.terms().filter(|(monomial, _)| !is_small(monomial)) {
            let ([(Atom::At(time, quantity), 1)], Basis::One) =
                (monomial.factors(), monomial.basis())
            else {
                return Err("an exponent must be a multiple of Λ, θ or |Im Λ|, or be small".into());
            };
            factor = &factor * &exponential(*time, quantity, number);
        }
        Ok((factor, self.filtered(is_small)))
    }

    /// The complex conjugate of a scalar, where Im Λ has the sign `gain`.
    pub(crate) fn conjugate(&self, gain: i32) -> Outcome {
        if !self.is_scalar() {
            return Err("the modulus or conjugate of a matrix cannot be read".into());
        }
        let numbers = self.map_terms(|monomial, number| {
            Some((monomial.clone(), Coefficient { re: number.re.clone(), im: -&number.im }))
        });
        Ok(numbers.substitute(|atom, power| {
            let at = |time, quantity, power| Self::power_of(Atom::At(time, quantity), power);
            Some(match *atom {
                Atom::At(time, Quantity::PhaseFactor) => {
                    &at(time, Quantity::PhaseFactor, -power)
                        * &at(time, Quantity::Gain, -2 * gain * power)
                }
                Atom::At(time, Quantity::DynamicalPhase) if power == 1 => {
                    let twice = &Coefficient::I * &i64::from(2 * gain).into();
                    &at(time, Quantity::DynamicalPhase, 1)
                        - &at(time, Quantity::GainExponent, 1).scaled(&twice)
                }
                Atom::At(_, Quantity::Gain | Quantity::GainExponent) => return None,
                Atom::At(..) => Self::power_of(Atom::Conjugate(atom.clone().into()), power),
                Atom::Conjugate(ref original) => Self::power_of((**original).clone(), power),
                _ => return None,
            })
        }))
    }

    /// The modulus, if this is a real multiple of |Im Λ|.
    pub(crate) fn modulus(&self) -> Outcome {
        match self.single() {
            Some((monomial, number))
                if matches!(monomial.factors(), [(Atom::At(_, Quantity::GainExponent), _)])
                    && number.im.is_zero() =>
            {
                Ok(if *number < Coefficient::ZERO {
                    self.scaled(&(-1).into())
                } else {
                    self.clone()
                })
            }
            _ => Err("a modulus can be read only of Im Λ, or to an even power".into()),
        }
    }

    /// O(this): its order and its gain, without its size.
    pub(crate) fn remainder(&self) -> Outcome {
        let leading = self.monomials().next().ok_or("O(0) states no order")?;
        let (gain, _) = leading.split(|atom| matches!(atom, Atom::At(_, Quantity::Gain)));
        let remainder = Self::power_of(Atom::Remainder(leading.order()), 1);
        Ok(&remainder * &Self::term(gain, Coefficient::ONE))
    }
}

/// exp(number · quantity).
fn exponential(time: Time, quantity: &Quantity, number: &Coefficient) -> Value {
    let whole = |unit: &Coefficient| {
        Value::from(number * &unit.inverse()?)
            .integer()
            .filter(|n| n.unsigned_abs() <= limits::POWER as u32)
    };
    let at = |time, quantity, power| Value::power_of(Atom::At(time, quantity), power);
    match (quantity, whole(&Coefficient::I), whole(&Coefficient::ONE)) {
        (Quantity::DynamicalPhase, Some(power), _) => at(time, Quantity::PhaseFactor, power),
        (Quantity::GainExponent, _, Some(power)) => at(time, Quantity::Gain, power),
        (Quantity::Theta(0), Some(power), _) => at(time, Quantity::AngleFactor, power),
        (_, Some(power), _) if *quantity == Quantity::angle_change() => {
            &at(time, Quantity::AngleFactor, power)
                * &at(Time::START, Quantity::AngleFactor, -power)
        }
        _ => at(time, Quantity::Exponential((number.clone(), quantity.clone()).into()), 1),
    }
}

impl Quantity {
    /// θ(t) − θ(0), which is ∫u dΛ.
    pub(crate) fn angle_change() -> Self {
        let adiabaticity = (Atom::At(Time::NOW, Self::Adiabaticity(0)), 1);
        Self::Integral(Monomial::new(Basis::One, [adiabaticity]).into())
    }
}
