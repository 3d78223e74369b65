//! The working precisions, and the steps that suit each.

use epicycle_numerics::number::{Double, Real};

/// The size of the steps at one precision.
#[derive(Clone, Copy)]
pub(crate) struct StepLimits {
    /// The Taylor coefficients of the generator.
    pub(crate) terms: usize,
    /// The largest product of the step and the generator. Cancellation costs up to e^`max_angle`.
    pub(crate) max_angle: f64,
}

impl StepLimits {
    pub(crate) const fn new(bits: usize) -> Self {
        Self { terms: bits / 5 + 10, max_angle: (bits as f64 / 16.0).max(4.5) }
    }
}

/// The first available precision with this many bits.
pub(crate) fn precision(bits: f64) -> usize {
    [0.0.bits(), Double::ZERO.bits()]
        .into_iter()
        .find(|&available| bits <= available as f64)
        .unwrap_or(bits.ceil().min(1e15) as usize)
}
