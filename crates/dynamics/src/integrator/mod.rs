//! What Taylor integration of a linear equation needs, whatever the system.

mod convergence;
mod precision;

pub(crate) use convergence::Convergence;
pub(crate) use precision::{StepLimits, precision};
