//! Evaluates a derived expansion: on a loop, or on the functions of a derivation file.

mod evaluator;
mod secular;
mod slow_functions;
mod source;
mod validity;

pub use evaluator::Evaluator;
pub use slow_functions::SlowFunctions;
pub use validity::Validity;
