//! Why the rules give no result.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Failure {
    /// A series has, or is predicted to have, more terms than the budget.
    Budget,
    /// A monomial does not fit its packed key.
    KeyOverflow,
    /// egg stopped at this many nodes.
    NodeLimit(usize),
    /// egg stopped after this many iterations.
    IterationLimit(usize),
    /// No rule applies any more, and the goal has no value.
    Stuck,
    /// Two terms that the rules made equal have different values.
    Unsound,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Budget => f.write_str("the series outgrows the budget of terms"),
            Self::KeyOverflow => f.write_str(
                "a monomial overflows its key: it has too many factors for this many slow \
                 functions and integrals, or too high a power of E",
            ),
            Self::NodeLimit(limit) => write!(f, "the e-graph passes its limit of {limit} nodes"),
            Self::IterationLimit(limit) => {
                write!(f, "the e-graph is not saturated within its limit of {limit} iterations")
            }
            Self::Stuck => {
                f.write_str("the rules are stuck short of a result, which is a bug in epicycle")
            }
            Self::Unsound => {
                f.write_str("the rules equate two different values, which is a bug in epicycle")
            }
        }
    }
}
