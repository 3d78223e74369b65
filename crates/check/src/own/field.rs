//! Power series over the integers modulo a prime, in which −1 has a square root.

use std::sync::LazyLock;

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use dashu_ratio::RBig;
use epicycle_symbolic::Coefficient;

/// 2⁶¹ − 31, which is 1 modulo 4.
const PRIME: u64 = (1 << 61) - 31;
/// The coefficients of a new series. Each derivative loses one.
const TERMS: usize = 22;

static IMAGINARY: LazyLock<u64> = LazyLock::new(|| {
    let roots = (2..).map(|base| power(base, (PRIME - 1) / 4));
    roots
        .into_iter()
        .find(|&root| times(root, root) == PRIME - 1)
        .expect("half of all numbers give one")
});

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |rest, bit| {
        times(times(rest, rest), if exponent >> bit & 1 == 1 { base } else { 1 })
    })
}

fn inverse(number: u64) -> u64 {
    power(number, PRIME - 2)
}

static INVERSES: LazyLock<[u64; TERMS + 1]> =
    LazyLock::new(|| std::array::from_fn(|n| inverse(n as u64)));

fn residue(number: &RBig) -> u64 {
    let reduced = |whole: IBig| u64::try_from(whole.rem_euclid(IBig::from(PRIME))).unwrap_or(0);
    let above = reduced(number.numerator().clone());
    if number.denominator().is_one() {
        above
    } else {
        times(above, inverse(reduced(number.denominator().clone().into())))
    }
}

/// The coefficients that are known.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Series(Vec<u64>);

impl Series {
    pub(super) fn constant(Coefficient { re, im }: &Coefficient) -> Self {
        Self::starting_with((residue(re) + times(residue(im), *IMAGINARY)) % PRIME)
    }

    fn starting_with(first: u64) -> Self {
        Self((0..TERMS).map(|n| if n == 0 { first } else { 0 }).collect())
    }

    /// The same for the same `seed`.
    pub(super) fn random(seed: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        Self((0..TERMS).map(|_| random.u64(1..PRIME)).collect())
    }

    pub(super) fn first(&self) -> u64 {
        self.0.first().copied().unwrap_or(0)
    }

    pub(super) fn at_start(&self) -> Self {
        if self.0.is_empty() { self.clone() } else { Self::starting_with(self.first()) }
    }

    pub(super) fn known(&self) -> usize {
        self.0.len()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.iter().all(|&term| term == 0)
    }

    pub(super) fn negated(&self) -> Self {
        Self(self.0.iter().map(|term| (PRIME - term) % PRIME).collect())
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| (a + b) % PRIME).collect())
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self(
            (0..self.known().min(other.known()))
                .map(|n| convolved(&self.0[..=n], &other.0[..=n]))
                .collect(),
        )
    }

    pub(super) fn inverse(&self) -> Option<Self> {
        let mut terms = vec![inverse(Some(self.first()).filter(|&first| first != 0)?)];
        for n in 1..self.known() {
            terms.push(times(PRIME - convolved(&self.0[1..=n], &terms), terms[0]));
        }
        Some(Self(terms))
    }

    pub(super) fn derivative(&self) -> Self {
        Self((1..).zip(self.0.iter().skip(1)).map(|(n, &term)| times(n, term)).collect())
    }

    /// From 0.
    pub(super) fn integral(&self) -> Self {
        Self(
            [0].into_iter()
                .chain(self.0.iter().zip(&INVERSES[1..]).map(|(&term, &share)| times(term, share)))
                .take(TERMS)
                .collect(),
        )
    }
}

/// Σ a_k·b_(n−k). Up to 64 products fit 128 bits.
fn convolved(a: &[u64], b: &[u64]) -> u64 {
    (a.iter().zip(b.iter().rev()).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum::<u128>()
        % u128::from(PRIME)) as u64
}
