//! To and from the polynomials of the symbolic crate.
//!
//! Those are in x = 2iΛ, so a monomial of order n differs by the factor (2i)ⁿ. Their first slow
//! function is u, and ℓ serves as a second.

use epicycle_symbolic::{Coefficient, Matrix, Polynomial, Variable};

use super::{Atom, Basis, Monomial, Outcome, Quantity, Time, Value};
use crate::limits;

impl Value {
    /// A polynomial of the symbolic crate, taken as exact. `symbol` gives the powers of its symbols.
    pub(crate) fn import(polynomial: &Polynomial, symbol: &impl Fn(&str, i32) -> Self) -> Self {
        let mut sum = Self::default();
        for term in polynomial.split_integrals().terms() {
            let number = &term.coefficient * &scale(-term.monomial.order());
            let mut product = Self::term(import_monomial(&term.monomial), number);
            for (variable, power) in term.monomial.factors() {
                if let Variable::Symbol(name) = variable {
                    product = &product * &symbol(name, *power);
                }
            }
            sum += product;
        }
        sum
    }

    pub(crate) fn import_matrix(matrix: &Matrix, symbol: &impl Fn(&str, i32) -> Self) -> Self {
        let entries = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|at| Self::import(&matrix[at], symbol));
        Self::matrix(entries.each_ref())
    }
}

/// Whether the integral of this monomial has a canonical form.
pub(super) fn is_regular(monomial: &Monomial) -> bool {
    *monomial == Monomial::default() || is_series(monomial)
}

fn is_series(monomial: &Monomial) -> bool {
    /// Integrals of order 0, such as θ itself, are not bounded in number by the order.
    const MOST_INTEGRALS: i32 = 8;
    let (mut varies, mut integrals) = (false, 0);
    for (atom, power) in monomial.factors() {
        match atom {
            Atom::At(_, Quantity::PhaseFactor) if power % 2 == 0 => varies = true,
            Atom::At(_, Quantity::Adiabaticity(_) | Quantity::LogDerivative(_)) if *power > 0 => {
                varies = true
            }
            Atom::At(_, Quantity::Integral(inner)) if *power > 0 && is_secular(inner) => {
                integrals += power;
            }
            _ => return false,
        }
    }
    varies && integrals <= MOST_INTEGRALS && monomial.order() <= limits::ORDER + 3
}

fn is_secular(monomial: &Monomial) -> bool {
    is_series(monomial) && !monomial.oscillates()
}

/// ∫dΛ of the regular terms of `integrand`: through `order` if they oscillate, and else exactly.
pub(super) fn integrate(integrand: &Value, order: i32) -> Outcome {
    let mut sum = Value::default();
    if let Some(number) = integrand.coefficient(&Monomial::default()) {
        sum += Value::now(Quantity::DynamicalPhase, 1).scaled(number);
    }
    let secular = integrand.filtered(is_secular);
    if let Some(highest) = secular.monomials().next_back() {
        sum += by_parts(&secular, highest.order())?;
    }
    let fast = integrand.filtered(|monomial| is_series(monomial) && monomial.oscillates());
    if !fast.is_empty() {
        let order = order.clamp(0, limits::ORDER + 2);
        sum += by_parts(&fast, order)?.cut_at(Some(order + 1));
    }
    Ok(sum)
}

fn by_parts(integrand: &Value, order: i32) -> Outcome {
    let per_x = |(monomial, number): (&Monomial, &Coefficient)| {
        Ok(export(monomial)?.scaled(&(number * &scale(monomial.order() - 1))))
    };
    let polynomial: Polynomial = integrand.terms().map(per_x).sum::<Outcome<_>>()?;
    let integral = polynomial.integral(order).map_err(|error| error.to_string())?;
    Ok(Value::import(&integral, &|_, _| Value::one()))
}

/// The counterpart of a monomial that passes [`is_series`], without the factor (2i)ⁿ.
fn export(monomial: &Monomial) -> Outcome<Polynomial> {
    let slow = |function, derivative, power| {
        Polynomial::power(Variable::Slow { function, derivative }, power)
    };
    monomial.factors().iter().try_fold(Polynomial::one(), |product, (atom, power)| {
        let factor = match atom {
            Atom::At(_, Quantity::Adiabaticity(n)) => slow(0, *n, *power),
            Atom::At(_, Quantity::LogDerivative(n)) => slow(1, *n, *power),
            Atom::At(_, Quantity::Integral(inner)) => {
                let integral = export(inner)?.integral(inner.order());
                integral.map_err(|error| error.to_string())?.pow(power.unsigned_abs())
            }
            _ => Polynomial::power(Variable::Phase, power / 2),
        };
        Ok(&product * &factor)
    })
}

/// The counterpart of a monomial with split integrals, without its symbols and the factor (2i)ⁿ.
fn import_monomial(monomial: &epicycle_symbolic::Monomial) -> Monomial {
    let slow = |function, n| {
        if function == 0 { Quantity::Adiabaticity(n) } else { Quantity::LogDerivative(n) }
    };
    let factors = monomial.factors().iter().filter_map(|(variable, power)| {
        let (time, quantity, power) = match *variable {
            Variable::Phase => (Time::NOW, Quantity::PhaseFactor, 2 * power),
            Variable::Start { function, derivative } => {
                (Time::START, slow(function, derivative), *power)
            }
            Variable::Slow { function, derivative } => {
                (Time::NOW, slow(function, derivative), *power)
            }
            Variable::Integral(ref integral) => {
                let integrand = import_monomial(&integral.integrand().terms()[0].monomial);
                (Time::NOW, Quantity::Integral(integrand.into()), *power)
            }
            Variable::Symbol(_) => return None,
        };
        Some((Atom::At(time, quantity), power))
    });
    Monomial::new(Basis::One, factors)
}

/// (2i)^`order`.
fn scale(order: i32) -> Coefficient {
    let size = if order < 0 { Coefficient::ratio(-1, 2) } else { 2.into() };
    (&Coefficient::I * &size).pow(order.unsigned_abs())
}
