//! Functions of time that have been bounded on all of 0 ≤ t ≤ t_f, so that no feature can hide.
//!
//! Two passes of enclosures prepare them, and neither rests on samples.
//!
//! 1. `segments` isolates the kinks, and continues roots and logarithms. On each *segment* between,
//!    the functions are analytic.
//! 2. `cover` halves each segment into *pieces*, until the functions are bounded on a complex
//!    neighbourhood of each. If |f − c| ≤ M on a disc of radius R, then Cauchy's estimate
//!    |f⁽ⁿ⁾|/n! ≤ M/Rⁿ bounds the remainder of every Taylor step and Chebyshev panel in it.
//!
//! What cannot be bounded is refused, with its time. Times are fractions of t_f.

mod across;
mod bounded;
mod conditioning;
mod constant;
mod cover;
mod entire;
mod expander;
mod fault;
mod kink;
mod model;
mod pruning;
mod segments;
mod steps;

pub use bounded::Functions;
pub use constant::constant;
pub use cover::Bounds;
pub use entire::Entire;
pub use expander::{Expander, Memory};
pub use fault::Unbounded;
pub use steps::Steps;

#[cfg(test)]
mod tests;
