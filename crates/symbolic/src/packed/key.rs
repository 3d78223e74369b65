//! Monomials as Gödel numbers: each variable is a prime, so monomials multiply as integers.

use std::hash::{Hash, Hasher};

use super::TooLarge;

const INTEGRAL_BITS: u32 = 44;
const INTEGRAL_MASK: i64 = (1 << INTEGRAL_BITS) - 1;
const HARMONIC_LIMIT: u32 = 1 << (63 - INTEGRAL_BITS);

/// A packed monomial. Keys sort by their power of E first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    /// The power of E, above the number of the integrals.
    high: i64,
    now: u32,
    start: u32,
}

/// A monomial Eᵐ·v…·w…·I… with room to spare, for changing it.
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

    pub(crate) fn pack(self) -> Result<Key, TooLarge> {
        if self.harmonic.unsigned_abs() >= HARMONIC_LIMIT || self.integrals > INTEGRAL_MASK as u64 {
            return Err(TooLarge);
        }
        Ok(Key {
            high: i64::from(self.harmonic) << INTEGRAL_BITS | self.integrals as i64,
            now: self.now.try_into().map_err(|_| TooLarge)?,
            start: self.start.try_into().map_err(|_| TooLarge)?,
        })
    }
}

impl Key {
    pub(crate) fn harmonic(self) -> i32 {
        (self.high >> INTEGRAL_BITS) as i32
    }

    pub(crate) fn parts(self) -> Parts {
        Parts {
            harmonic: self.harmonic(),
            now: self.now.into(),
            start: self.start.into(),
            integrals: (self.high & INTEGRAL_MASK) as u64,
        }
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
        state.write_u64(u64::from(self.now) << 32 | u64::from(self.start));
    }
}
