//! Sums of products of blocks: where a derivation spends its time.
//!
//! Terms are multiplied pair by pair and added in a hash table. With ‖·‖ the sum of the numerators'
//! magnitudes, no partial sum exceeds Σ |factor|·‖a‖·‖b‖, which decides beforehand if `i128` will do.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::block::{Block, over_common_denominator};
use super::integer::{Integer, is_narrow};
use super::key::Key;
use crate::TERM_BUDGET;
use crate::failure::Failure;

/// Which terms are worth forming: all below `order`, and at `order` those with Eᵐ, |m| ≤ `max_harmonic`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Truncation {
    pub(crate) order: i32,
    pub(crate) max_harmonic: i32,
}

impl Truncation {
    /// The largest |m| that is kept at `order`, or nothing if the whole order is dropped.
    pub(crate) fn max_harmonic_at(self, order: i32) -> Option<i32> {
        (order <= self.order).then_some(if order == self.order {
            self.max_harmonic
        } else {
            i32::MAX / 2
        })
    }
}

/// Σ factor · a · b, of which only the terms with Eᵐ, |m| ≤ `max_harmonic`, are formed.
pub(super) fn sum_of_products(
    summands: &[(RBig, &Block, &Block)],
    max_harmonic: i32,
) -> Result<Block, Failure> {
    for (_, a, b) in summands {
        a.widest.times(b.widest).pack()?;
    }
    let factors: Vec<RBig> =
        summands.iter().map(|(factor, a, b)| factor / (&a.denominator * &b.denominator)).collect();
    let (scales, denominator) = over_common_denominator(&factors);
    let scaled: Vec<_> =
        scales.into_iter().zip(summands).map(|(scale, &(_, a, b))| (scale, a, b)).collect();
    let bound = scaled.iter().map(|(scale, a, b)| scale.unsigned_abs() * &a.norm * &b.norm).sum();
    if is_narrow(&bound) {
        multiply::<i128>(&scaled, max_harmonic, denominator)
    } else {
        multiply::<IBig>(&scaled, max_harmonic, denominator)
    }
}

fn multiply<I: Integer>(
    summands: &[(IBig, &Block, &Block)],
    max_harmonic: i32,
    denominator: UBig,
) -> Result<Block, Failure> {
    let mut sums: FxHashMap<Key, I> = FxHashMap::default();
    for &(ref scale, a, b) in summands {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let (scale, long) = (I::from_big(scale), I::view(&long.terms));
        for run in I::view(&short.terms).chunk_by(|a, b| a.0.harmonic() == b.0.harmonic()) {
            let partners = within_band(&long, run[0].0.harmonic(), max_harmonic);
            for (key, numerator) in run {
                let factor = numerator.times(&scale);
                for (other_key, other) in partners {
                    sums.entry(key.times(*other_key)).or_default().add(&factor.times(other));
                }
                if sums.len() > TERM_BUDGET {
                    return Err(Failure::Budget);
                }
            }
        }
    }
    let mut terms: Vec<_> = sums.into_iter().filter(|term| term.1 != I::default()).collect();
    terms.sort_unstable_by_key(|term| term.0);
    Ok(Block::collect(terms, denominator))
}

/// The terms whose harmonic, added to `harmonic`, is at most `max_harmonic` in magnitude.
fn within_band<I>(terms: &[(Key, I)], harmonic: i32, max_harmonic: i32) -> &[(Key, I)] {
    let first = terms.partition_point(|term| term.0.harmonic() + harmonic < -max_harmonic);
    let end = terms.partition_point(|term| term.0.harmonic() + harmonic <= max_harmonic);
    &terms[first..end]
}
