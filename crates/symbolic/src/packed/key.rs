//! Monomials as Gödel numbers: each variable is a prime, so monomials multiply as integers.
//!
//! With v₀, v₁, v₂ as 2, 3, 5, the monomial v₀²v₂ is 20. The vₙ, the wₙ and the integrals each have
//! a number of their own, so that all three can use the small primes.

use crate::failure::Failure;
use std::hash::{Hash, Hasher};

const INTEGRAL_BITS: u32 = 44;
const INTEGRAL_MASK: i64 = (1 << INTEGRAL_BITS) - 1;
const HARMONIC_LIMIT: u32 = 1 << (63 - INTEGRAL_BITS);

/// A packed monomial. Keys sort by their power of E first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    /// The power of E, above the number of the integrals.
    high: i64,
    now: u64,
    start: u64,
}

/// A monomial Eᵐ·v…·w…·I… taken apart, for changing it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Parts {
    pub(crate) harmonic: i32,
    pub(crate) now: u64,
    pub(crate) start: u64,
    pub(crate) integrals: u64,
}

impl Parts {
    pub(crate) const ONE: Self = Self { harmonic: 0, now: 1, start: 1, integrals: 1 };

    /// The product. It saturates, so that [`Parts::pack`] notices an overflow.
    pub(crate) fn times(self, other: Self) -> Self {
        Self {
            harmonic: self.harmonic.saturating_add(other.harmonic),
            now: self.now.saturating_mul(other.now),
            start: self.start.saturating_mul(other.start),
            integrals: self.integrals.saturating_mul(other.integrals),
        }
    }

    /// The largest magnitude of each part.
    pub(crate) fn widest(self, other: Self) -> Self {
        Self {
            harmonic: self.harmonic.abs().max(other.harmonic.abs()),
            now: self.now.max(other.now),
            start: self.start.max(other.start),
            integrals: self.integrals.max(other.integrals),
        }
    }

    pub(crate) fn pack(self) -> Result<Key, Failure> {
        let Self { harmonic, now, start, integrals } = self;
        let saturated = now.max(start) == u64::MAX;
        if saturated
            || harmonic.unsigned_abs() >= HARMONIC_LIMIT
            || integrals > INTEGRAL_MASK as u64
        {
            return Err(Failure::KeyOverflow);
        }
        Ok(Key { high: i64::from(harmonic) << INTEGRAL_BITS | integrals as i64, now, start })
    }
}

impl Key {
    pub(crate) fn harmonic(self) -> i32 {
        (self.high >> INTEGRAL_BITS) as i32
    }

    pub(crate) fn parts(self) -> Parts {
        Parts {
            harmonic: self.harmonic(),
            now: self.now,
            start: self.start,
            integrals: (self.high & INTEGRAL_MASK) as u64,
        }
    }

    /// With this number for the wₙ.
    pub(crate) fn with_start(self, start: u64) -> Self {
        Self { start, ..self }
    }

    /// All but the wₙ, as one number. Keys sort by it, and then by the wₙ.
    pub(crate) fn varying(self) -> i128 {
        i128::from(self.high) << 64 | i128::from(self.now)
    }

    /// With 1/E for E.
    pub(crate) fn mirrored(self) -> Self {
        Self { high: -(self.high & !INTEGRAL_MASK) | self.high & INTEGRAL_MASK, ..self }
    }

    /// The product, which the caller has shown to fit.
    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        let harmonics = (self.high & !INTEGRAL_MASK) + (other.high & !INTEGRAL_MASK);
        Self {
            high: harmonics | ((self.high & INTEGRAL_MASK) * (other.high & INTEGRAL_MASK)),
            now: self.now * other.now,
            start: self.start * other.start,
        }
    }
}

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_i64(self.high);
        state.write_u64(self.now.rotate_left(32) ^ self.start);
    }
}
