//! Secular integrals, and finding them in a polynomial.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Definition, Integral, Polynomial, Variable};

impl Integral {
    /// All terms of `integrand` must have one order and one degree.
    pub(crate) fn new(integrand: Polynomial) -> Self {
        let (order, degree) = (integrand.terms().first())
            .map_or((0, 0), |term| (term.monomial.order() - 1, term.monomial.degree()));
        let depth = integrand.integrals().last().map_or(0, |inner| inner.depth() + 1);
        let fingerprint = FxBuildHasher.hash_one(&integrand);
        Self(Arc::new(Definition { depth, order, degree, integrand, fingerprint }))
    }

    /// A polynomial in the vₙ and, if the integral is nested, in other integrals.
    pub fn integrand(&self) -> &Polynomial {
        &self.0.integrand
    }

    /// 0 if the integrand holds no integral, and else one more than the deepest that it holds.
    pub fn depth(&self) -> usize {
        self.0.depth
    }
}

impl Polynomial {
    /// The integrals in this polynomial and in their integrands, inner ones first.
    pub fn integrals(&self) -> BTreeSet<Integral> {
        let (mut found, mut seen) = (BTreeSet::new(), FxHashSet::default());
        for variable in self.variables() {
            if let Variable::Integral(integral) = variable
                && seen.insert(integral)
            {
                found.extend(integral.integrand().integrals());
                found.insert(integral.clone());
            }
        }
        found
    }
}
