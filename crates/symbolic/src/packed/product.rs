//! Sums of products of blocks: where a derivation spends its time.
//!
//! Terms are multiplied pair by pair and added in a hash table. With ‖·‖ the sum of the numerators'
//! magnitudes, no partial sum exceeds Σ |factor|·‖a‖·‖b‖, which decides beforehand if `i128` will do.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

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

/// Σ factor · a · b, of which only the terms with these powers of E are formed.
pub(super) fn sum_of_products(
    summands: &[(RBig, &Block, &Block)],
    harmonics: RangeInclusive<i32>,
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
        multiply::<i128>(&scaled, harmonics, denominator)
    } else {
        multiply::<IBig>(&scaled, harmonics, denominator)
    }
}

fn multiply<I: Integer>(
    summands: &[(IBig, &Block, &Block)],
    harmonics: RangeInclusive<i32>,
    denominator: UBig,
) -> Result<Block, Failure> {
    let scales = Vec::from_iter(summands.iter().map(|(scale, ..)| I::from_big(scale)));
    let views =
        Vec::from_iter(summands.iter().map(|(_, a, b)| [a, b].map(|block| I::view(&block.terms))));
    // One power of E at a time keeps the table in the cache.
    let mut by_harmonic: BTreeMap<i32, Vec<_>> = BTreeMap::new();
    for (scale, blocks) in scales.iter().zip(&views) {
        let [left, right] = blocks
            .each_ref()
            .map(|terms| Vec::from_iter(terms.chunk_by(|a, b| a.0.harmonic() == b.0.harmonic())));
        for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let harmonic = a[0].0.harmonic() + b[0].0.harmonic();
            if harmonics.contains(&harmonic) {
                by_harmonic.entry(harmonic).or_default().push(if a.len() < b.len() {
                    (scale, a, b)
                } else {
                    (scale, b, a)
                });
            }
        }
    }
    let (mut sums, mut terms): (FxHashMap<Key, I>, Vec<(Key, I)>) = Default::default();
    for products in by_harmonic.into_values() {
        for (scale, short, long) in products {
            for (key, numerator) in short {
                let factor = numerator.times(scale);
                for (other_key, other) in long {
                    sums.entry(key.times(*other_key)).or_default().add(&factor.times(other));
                }
                if terms.len() + sums.len() > TERM_BUDGET {
                    return Err(Failure::Budget);
                }
            }
        }
        let first = terms.len();
        terms.extend(sums.drain().filter(|term| term.1 != I::default()));
        terms[first..].sort_unstable_by_key(|term| term.0);
    }
    Ok(Block::from_distinct(terms, denominator))
}
