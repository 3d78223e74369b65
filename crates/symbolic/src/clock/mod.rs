//! The two variables that a series can be integrated in.
//!
//! With one phase, its logarithm makes every coefficient rational, so series are short and canonical.
//! Several phases share only the time, in which each denominator is a slow function of its own.

mod iterated;
mod phase;
mod time;
mod waves;

pub(crate) use phase::ByPhase;
pub(crate) use time::InTime;
