//! The working precisions, and the steps that suit each.

use epicycle_numerics::Error;
use epicycle_numerics::number::{Double, Real};

const BIT_LIMIT: usize = 20_000;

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

/// Evaluates `$work` with `$zero` as the zero of the number type that has `$bits` bits.
macro_rules! at_precision {
    ($bits:expr, |$zero:ident| $work:expr) => {
        match $bits {
            53 => {
                let $zero = 0f64;
                $work
            }
            104 => {
                let $zero = epicycle_numerics::number::Double::ZERO;
                $work
            }
            bits => {
                let $zero = epicycle_numerics::number::Big::zero(bits);
                $work
            }
        }
    };
}
pub(crate) use at_precision;

/// Repeats an `attempt`, which gives an error and a result, with more `bits` until it meets the
/// tolerance. If that is out of reach, it gives the last result. It also gives the bits of that.
pub(crate) fn with_enough_bits<T>(
    mut bits: usize,
    tolerance: f64,
    is_affordable: impl Fn(usize) -> bool,
    mut attempt: impl FnMut(usize) -> Result<(f64, T), Error>,
) -> Result<(T, usize), Error> {
    let mut error_before = f64::INFINITY;
    loop {
        let (error, result) = attempt(bits)?;
        let missing = (error / tolerance).log2() + 6.0;
        // A result that is all noise does not tell how much is missing.
        let guess = (bits as f64 - 2.0).min(300.0 + bits as f64 / 8.0);
        let next = precision(bits as f64 + if error < 0.1 { missing } else { guess });
        // More bits do not cure the error of kinks that are too close to tell apart.
        let is_stuck = bits > 104 && error < 0.1 && error > error_before / 2.0;
        if error <= tolerance || is_stuck || next > BIT_LIMIT || !is_affordable(next) {
            return Ok((result, bits));
        }
        (bits, error_before) = (next, error);
    }
}
