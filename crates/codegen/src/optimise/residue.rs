//! Fingerprints: values modulo two large primes.
//!
//! This is polynomial identity testing: by the Schwartz–Zippel lemma, a polynomial of degree d that
//! is not zero modulo p vanishes at a random point with a probability of at most d/p.

use std::ops::{Add, Mul, Neg};

use dashu_int::IBig;
use dashu_ratio::RBig;

const PRIMES: [u64; 2] = [0xd1b5_4a32_d192_ed2d, 0x9e37_79b9_7f4a_7c55];

/// A number modulo each of the primes. Two different polynomials of degree d take the same value
/// at a random point with a probability of about d²·2⁻¹²⁷.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Residue([u64; 2]);

impl Residue {
    pub(super) const ONE: Self = Self([1; 2]);

    pub(super) fn random(random: &mut fastrand::Rng) -> Self {
        Self(PRIMES.map(|prime| random.u64(2..prime)))
    }

    /// The residues of a positive fraction and of its reciprocal.
    pub(super) fn with_reciprocal(fraction: &RBig) -> (Self, Self) {
        let numerator = Self::of(fraction.numerator());
        let denominator = Self::of(fraction.denominator().as_ibig());
        let both = (numerator * denominator).inverse();
        (numerator * numerator * both, denominator * denominator * both)
    }

    fn of(positive: &IBig) -> Self {
        Self(PRIMES.map(|prime| u64::try_from(positive % IBig::from(prime)).unwrap_or(0)))
    }

    /// By Fermat's little theorem.
    fn inverse(self) -> Self {
        self.combine(self, |base, _, prime| {
            (0..u64::BITS).rev().fold(1, |power, bit| {
                let square = multiply(power, power, prime);
                if (prime - 2) >> bit & 1 == 1 { multiply(square, base, prime) } else { square }
            })
        })
    }

    fn combine(self, other: Self, operation: impl Fn(u64, u64, u64) -> u64) -> Self {
        let part = |index: usize| operation(self.0[index], other.0[index], PRIMES[index]);
        Self([part(0), part(1)])
    }
}

fn multiply(a: u64, b: u64, prime: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(prime)) as u64
}

impl Add for Residue {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.combine(other, |a, b, prime| if a >= prime - b { a - (prime - b) } else { a + b })
    }
}

impl Mul for Residue {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.combine(other, multiply)
    }
}

impl Neg for Residue {
    type Output = Self;
    fn neg(self) -> Self {
        self.combine(self, |a, _, prime| if a == 0 { 0 } else { prime - a })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_times_its_reciprocal_is_one() {
        let fraction = RBig::from_parts(IBig::from(7).pow(40), 360_u32.into());
        let (residue, reciprocal) = Residue::with_reciprocal(&fraction);
        assert_eq!(residue * reciprocal, Residue::ONE);
        assert_eq!(residue + -residue + Residue::ONE, Residue::ONE);
    }
}
