//! Bounds the effect of a weak coupling between the modes, with all amplification counted.
//!
//! A coupling ρ changes the flow by a factor Y with dY/dx = ρ(eˣσ₊ + e⁻ˣσ₋)Y. Replacing every
//! number by its modulus bounds each entry of Y − 1. All sizes here are logarithms.

/// The logarithms of bounds on the entries of Y − 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Majorant(pub(super) [[f64; 2]; 2]);

impl Majorant {
    /// Finite, so that differences of these are numbers.
    pub(super) const NONE: Self = Self([[-1e300; 2]; 2]);

    /// After an interval over which ∫|ρeˣ dx| and ∫|ρe⁻ˣ dx| have these logarithms.
    #[inline(always)]
    pub(super) fn after(self, [up, down]: [f64; 2]) -> Self {
        let Self([[a, b], [c, d]]) = self;
        Self([
            [log_sum(a, up + c), log_sum(b, up + larger(d, 0.0))],
            [log_sum(c, down + larger(a, 0.0)), log_sum(d, down + b)],
        ])
    }
}

/// ln(eᵃ + eᵇ) within a few hundredths, which is good enough for a bound and many times faster.
#[inline(always)]
fn log_sum(a: f64, b: f64) -> f64 {
    let closeness = larger(1.0 - 0.1 * (a - b).abs(), 0.0);
    let square = closeness * closeness;
    larger(a, b) + (0.7 * square) * (square * square)
}

/// Unlike `f64::max`, one instruction.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// ln x within 0.06, from above. NaN counts as large.
#[inline(always)]
pub(super) fn rough_ln(x: f64) -> f64 {
    (x.abs().to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0) * std::f64::consts::LN_2 + 0.06
}
