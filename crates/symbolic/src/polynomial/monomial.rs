//! Products of powers of variables.

use std::ops::Mul;
use std::sync::Arc;

use super::{Monomial, Variable};
use crate::shared::powers;

impl Monomial {
    /// From distinct, sorted variables with powers that are not zero, and the order that they add up to.
    pub(crate) fn from_sorted(order: i32, factors: Arc<[(Variable, i32)]>) -> Self {
        debug_assert!(factors.is_sorted_by(|a, b| a.0 < b.0));
        Self { order, factors }
    }

    /// The variables, sorted, each with its power, which is not zero.
    pub fn factors(&self) -> &[(Variable, i32)] {
        &self.factors
    }

    /// The power of 1/t_f that this monomial scales with.
    pub fn order(&self) -> i32 {
        self.order
    }

    /// How many slow functions are multiplied in it. Every term of Ω_k has degree k.
    pub fn degree(&self) -> i32 {
        self.factors.iter().map(|(variable, power)| variable.degree() * power).sum()
    }

    /// The power of `variable`, which is 0 if it is absent.
    pub fn power_of(&self, variable: &Variable) -> i32 {
        powers::power_of(&self.factors, variable)
    }

    /// This monomial multiplied by a power of `variable`.
    pub fn times(&self, variable: &Variable, power: i32) -> Self {
        self.factors.iter().cloned().chain([(variable.clone(), power)]).collect()
    }
}

impl FromIterator<(Variable, i32)> for Monomial {
    fn from_iter<I: IntoIterator<Item = (Variable, i32)>>(factors: I) -> Self {
        let factors = powers::product(factors);
        let order = factors.iter().map(|(variable, power)| variable.order() * power).sum();
        Self { order, factors: factors.into() }
    }
}

impl From<Variable> for Monomial {
    fn from(variable: Variable) -> Self {
        [(variable, 1)].into_iter().collect()
    }
}

impl Mul for &Monomial {
    type Output = Monomial;
    fn mul(self, other: Self) -> Monomial {
        self.factors.iter().chain(other.factors()).cloned().collect()
    }
}
