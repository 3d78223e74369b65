//! The variables that series are polynomials in.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::Polynomial;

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

impl Variable {
    /// The symbol with this name.
    pub fn symbol(name: &str) -> Self {
        Self::Symbol(name.into())
    }

    /// The power of 1/t_f that this variable scales with.
    pub fn order(&self) -> i32 {
        match self {
            Self::Phase | Self::Symbol(_) => 0,
            Self::Start { derivative, .. } | Self::Slow { derivative, .. } => {
                i32::from(*derivative) + 1
            }
            Self::Integral(integral) => integral.0.order,
        }
    }

    /// How many slow functions are multiplied in this variable, under integral signs too.
    pub fn degree(&self) -> i32 {
        match self {
            Self::Phase | Self::Symbol(_) => 0,
            Self::Start { .. } | Self::Slow { .. } => 1,
            Self::Integral(integral) => integral.0.degree,
        }
    }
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

/// A plain form for debugging and tests: `v2`, `w0`, and `v2[1]` for the second function.
impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Phase => f.write_str("E"),
            Self::Start { function: 0, derivative } => write!(f, "w{derivative}"),
            Self::Slow { function: 0, derivative } => write!(f, "v{derivative}"),
            Self::Start { function, derivative } => write!(f, "w{derivative}[{function}]"),
            Self::Slow { function, derivative } => write!(f, "v{derivative}[{function}]"),
            Self::Integral(integral) => write!(f, "int({})", integral.integrand()),
            Self::Symbol(name) => f.write_str(name),
        }
    }
}
