//! From the variables of the derivation to those of the reader.

use crate::{Coefficient, Polynomial, Problem, Term, Variable};

/// In a polynomial of [`in_time`], `Slow` with this index is a time derivative of the slow
/// function, and with the other one of λ.
const SLOW: u16 = 0;
const RATE: u16 = 1;

/// u₀, u₁, … in time derivatives: u₀ = s/λ and uₙ₊₁ = u̇ₙ/λ.
pub(super) fn in_time() -> impl Iterator<Item = Polynomial> {
    let over_rate = Polynomial::power(Variable::Slow { function: RATE, derivative: 0 }, -1);
    let first = &Polynomial::from(Variable::Slow { function: SLOW, derivative: 0 }) * &over_rate;
    std::iter::successors(Some(first), move |u| Some(&u.derivative() * &over_rate))
}

/// The factors of a term of [`in_time`]: whether each is of the slow function or of λ, which
/// derivative it is, and its power.
pub(super) fn time_factors(term: &Term) -> impl Iterator<Item = (bool, usize, i32)> + '_ {
    term.monomial.factors().iter().filter_map(|(variable, power)| match *variable {
        Variable::Slow { function, derivative } => {
            Some((function == SLOW, derivative.into(), *power))
        }
        _ => None,
    })
}

impl Problem {
    /// `factor` times the series, with vₙ standing for uₙ, and integrals over Λ. Each order brings 1/(ic).
    pub(super) fn in_compact_variables(&self, series: &Polynomial, factor: i64) -> Polynomial {
        series.scaled_by_order(|order| &self.compact_unit(order) * &factor.into())
    }

    /// What that multiplies the terms of this order by.
    pub(super) fn compact_unit(&self, order: i32) -> Coefficient {
        if self.is_in_time() {
            return Coefficient::ONE;
        }
        let unit = &Coefficient::I * &self.rate().factor.clone().into();
        let base = if order < 0 { unit } else { unit.inverse().unwrap_or(Coefficient::ZERO) };
        base.pow(order.unsigned_abs())
    }
}
