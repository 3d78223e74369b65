//! Moving a value in time, differentiating it and integrating it.
//!
//! Both go through the dynamical phase: d/dt = λ d/dΛ, and ∫f dt = ∫(f/λ) dΛ.

use std::collections::BTreeMap;

use epicycle_symbolic::Coefficient;

use super::{Atom, Basis, Monomial, Outcome, Quantity, Time, Value, series};

impl Value {
    /// This value with the time `from` replaced by `to`.
    pub(crate) fn moved(&self, from: Time, to: Time) -> Outcome {
        let mut divides_by_zero = false;
        let moved = self.map_terms(|monomial, coefficient| {
            let mut factors = Vec::with_capacity(monomial.factors().len());
            let mut vanishes = false;
            for (atom, power) in monomial.factors() {
                match (atom.time() == Some(from), atom.initial_value()) {
                    (false, _) => factors.push((atom.clone(), *power)),
                    (true, Some(initial)) if to == Time::START => {
                        vanishes |= initial.is_zero();
                        divides_by_zero |= initial.is_zero() && *power < 0;
                    }
                    (true, _) => factors.push((atom.moved(to), *power)),
                }
            }
            (!vanishes)
                .then(|| (Monomial::new(monomial.basis().clone(), factors), coefficient.clone()))
        });
        if divides_by_zero { Err("this divides by zero at the start".into()) } else { Ok(moved) }
    }

    /// The derivative with respect to `time`.
    pub(crate) fn differentiate(&self, time: Time) -> Outcome {
        let mut sum = Self::default().cut_at(self.known_below());
        for (monomial, coefficient) in self.terms() {
            if monomial.is_remainder() {
                return Err("the derivative of a remainder cannot be read".into());
            }
            for (atom, power) in monomial.factors().iter().filter(|f| f.0.time() == Some(time)) {
                let Atom::At(_, quantity) = atom else {
                    return Err("the derivative of a conjugate cannot be read".into());
                };
                let others = monomial.factors().iter().cloned().chain([(atom.clone(), -1)]);
                let others = Monomial::new(monomial.basis().clone(), others);
                let outer = Self::term(others, coefficient * &i64::from(*power).into());
                sum += &outer * &quantity.derivative()?.moved(Time::NOW, time)?;
            }
        }
        sum.nominal_order = self.nominal_order + 1;
        Ok(sum)
    }

    /// The integral over `time` from the start, as a function of `time`.
    ///
    /// Terms that oscillate are expanded by parts through `order`. The others are exact.
    pub(crate) fn integrate(&self, time: Time, order: i32) -> Outcome {
        let per_phase = self * &Self::power_of(Atom::At(time, Quantity::Lambda(0)), -1);
        let mut integrands: BTreeMap<Monomial, Self> = BTreeMap::new();
        for (monomial, coefficient) in per_phase.terms() {
            if monomial.is_remainder() {
                return Err("the integral of a remainder cannot be read".into());
            }
            let (varying, constant) = monomial.split(|atom| atom.time() == Some(time));
            integrands.entry(constant).or_default().add_term(varying, coefficient.clone());
        }
        let mut sum = Self::default().cut_at(self.known_below().map(|bound| bound - 1));
        for (constant, integrand) in integrands {
            let integrand = integrand.moved(time, Time::NOW)?;
            let mut integral = series::integrate(&integrand, order - constant.order())?;
            // What no right formula holds, such as a stray power of λ, stays under the sign.
            for (monomial, number) in integrand.terms().filter(|t| !series::is_regular(t.0)) {
                let opaque = Self::now(Quantity::Integral(monomial.clone().into()), 1);
                integral += opaque.scaled(number);
            }
            sum += &integral.moved(Time::NOW, time)? * &Self::term(constant, Coefficient::ONE);
        }
        // Over a time of order t_f, what does not oscillate loses an order.
        sum.nominal_order = self.nominal_order.saturating_sub(sum.known_below().is_none().into());
        Ok(sum)
    }
}

impl Quantity {
    /// Its derivative at [`Time::NOW`].
    fn derivative(&self) -> Outcome {
        let now = |quantity| Value::now(quantity, 1);
        let own = now(self.clone());
        let per_phase = match self {
            Self::Adiabaticity(n) => now(Self::Adiabaticity(n + 1)),
            Self::LogDerivative(n) => now(Self::LogDerivative(n + 1)),
            Self::Lambda(0) => &own * &now(Self::LogDerivative(0)),
            Self::DynamicalPhase => Value::one(),
            Self::PhaseFactor => own.scaled(&Coefficient::I),
            Self::AngleFactor => (&own * &now(Self::Adiabaticity(0))).scaled(&Coefficient::I),
            Self::Integral(integrand) => Value::term(
                Monomial::new(Basis::One, integrand.factors().to_vec()),
                Coefficient::ONE,
            ),
            Self::Theta(n) => return Ok(now(Self::Theta(n + 1))),
            Self::Lambda(n) => return Ok(now(Self::Lambda(n + 1))),
            Self::Exponential(of) => return Ok(&own.scaled(&of.0) * &of.1.derivative()?),
            _ => return Err("this derivative cannot be read".into()),
        };
        Ok(&per_phase * &now(Self::Lambda(0)))
    }
}

/// uₙ or ℓₙ in terms of the time derivatives of θ and λ.
pub(super) fn in_time_derivatives(quantity: &Quantity) -> Option<Value> {
    let per_rate = |value: &Value, power: i32| value * &Value::now(Quantity::Lambda(0), -power);
    let log_derivative = per_rate(&Value::now(Quantity::Lambda(1), 1), 2);
    let (first, count) = match *quantity {
        Quantity::Adiabaticity(n) => (per_rate(&Value::now(Quantity::Theta(1), 1), 1), n),
        Quantity::LogDerivative(n) => (log_derivative.clone(), n),
        _ => return None,
    };
    (0..count).try_fold(first, |value, _| {
        let next = per_rate(&value.differentiate(Time::NOW).ok()?, 1);
        let is_log_derivative =
            |atom: &Atom| *atom == Atom::At(Time::NOW, Quantity::LogDerivative(0));
        Some(next.substitute(|atom, _| is_log_derivative(atom).then(|| log_derivative.clone())))
    })
}
