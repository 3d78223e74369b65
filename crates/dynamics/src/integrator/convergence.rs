//! When to end the Taylor series of a propagator.

/// No step needs nearly this many terms for each bit. It ends a series of NaNs.
pub(crate) const TERMS_PER_BIT: usize = 8;

/// Decides when a series may end, from the binary exponents of its terms.
#[derive(Default)]
pub(crate) struct Convergence {
    /// For each j, the largest exponent of the generator's coefficients from j on.
    envelope: Vec<i64>,
    exponents: Vec<i64>,
    negligible: i64,
    /// The largest exponent of earlier series with the same generator.
    earlier: i64,
}

impl Convergence {
    pub(crate) fn restart(&mut self, generator_exponents: &[i64], bits: usize) {
        self.envelope.clear();
        self.envelope.extend_from_slice(generator_exponents);
        for j in (1..self.envelope.len()).rev() {
            self.envelope[j - 1] = self.envelope[j - 1].max(self.envelope[j]);
        }
        self.exponents.clear();
        self.exponents.push(0);
        self.earlier = 0;
        self.negligible = -(bits as i64) - 2;
    }

    /// Starts another series with the same generator.
    pub(crate) fn rewind(&mut self) {
        self.earlier = self.largest();
        self.exponents.truncate(1);
    }

    /// Notes the next term. One small term proves nothing, since the series may have gaps, so this
    /// asks whether any product of a term so far with a coefficient of the generator still matters.
    #[inline(always)]
    pub(crate) fn ends_with(&mut self, exponent: i64) -> bool {
        self.exponents.push(exponent);
        let allowed = self.negligible + i64::from(self.exponents.len().ilog2());
        let mut pairs = self.exponents.iter().rev().zip(&self.envelope);
        pairs.all(|(term, coefficient)| term + coefficient < allowed)
    }

    /// The exponent of the largest term, which sets the round-off.
    pub(crate) fn largest(&self) -> i64 {
        self.exponents.iter().copied().fold(self.earlier, i64::max)
    }
}
