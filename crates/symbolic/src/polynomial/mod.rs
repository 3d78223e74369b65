//! Polynomials in canonical form: what every derivation returns.
//!
//! The type is recursive: a variable may be an integral, and its integrand is a polynomial again.
//! So all its parts are defined here, and the submodules hold the operations on them.

mod arithmetic;
mod derivative;
mod display;
mod integral;
mod monomial;
mod variable;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::Coefficient;

/// One term of a polynomial.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// Its variables.
    pub monomial: Monomial,
    /// Its number.
    pub coefficient: Coefficient,
}

/// A sum of terms with distinct monomials, sorted, lowest order first. The default is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    terms: Vec<Term>,
}

/// A product of powers of distinct variables. Monomials sort by their order first.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    order: i32,
    factors: Arc<[(Variable, i32)]>,
}

/// A variable of a series. With x = i∫rate dt, a slow function s enters as v = s/(i·rate).
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    /// E = eˣ, of order 0. It takes any integer power.
    Phase,
    /// wₙ, the value of vₙ at t = 0, of order n + 1.
    Start {
        /// The index of the slow function.
        function: u16,
        /// n.
        derivative: u16,
    },
    /// vₙ = dⁿv/dxⁿ at time t, of order n + 1.
    Slow {
        /// The index of the slow function.
        function: u16,
        /// n.
        derivative: u16,
    },
    /// A secular integral.
    Integral(Integral),
    /// A constant that is known only by its name, of order 0. It takes any integer power.
    Symbol(Arc<str>),
}

/// ∫₀ˣ integrand dx, for an integrand without E that integration by parts cannot simplify.
///
/// Integrals sort after all those that their integrands hold.
#[derive(Debug, Clone)]
pub struct Integral(Arc<Definition>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Definition {
    depth: usize,
    order: i32,
    degree: i32,
    integrand: Polynomial,
    /// The hash of the integrand.
    fingerprint: u64,
}

impl Ord for Integral {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Integral {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Integral {
    fn eq(&self, other: &Self) -> bool {
        self.0.fingerprint == other.0.fingerprint && self.cmp(other).is_eq()
    }
}

impl Eq for Integral {}

impl Hash for Integral {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.fingerprint);
    }
}
