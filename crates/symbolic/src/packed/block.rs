//! The terms of one order in one coordinate, and the linear operations on them.

use std::ops::Range;

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::integer::{Integer, Terms, is_narrow};
use super::key::{Key, Parts};
use crate::failure::Failure;

/// A polynomial in lowest terms: integer numerators over one denominator. The form is unique.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Block {
    pub(super) terms: Terms,
    pub(super) denominator: UBig,
    /// The sum of the numerators' magnitudes, which bounds the result of any operation.
    pub(super) norm: UBig,
    pub(super) widest: Parts,
}

/// One term of what a linear map makes of a monomial: `numerator / denominator` times `parts`.
pub(crate) struct Image {
    pub(crate) parts: Parts,
    pub(crate) numerator: i32,
    pub(crate) denominator: u32,
}

impl Block {
    pub(crate) fn from_terms(terms: Vec<(Key, RBig)>) -> Self {
        let (keys, fractions): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        let (numerators, denominator) = over_common_denominator(&fractions);
        Self::collect(keys.into_iter().zip(numerators).collect(), denominator)
    }

    pub(crate) fn len(&self) -> usize {
        match &self.terms {
            Terms::Narrow(terms) => terms.len(),
            Terms::Wide(terms) => terms.len(),
        }
    }

    pub(crate) fn key(&self, index: usize) -> Key {
        match &self.terms {
            Terms::Narrow(terms) => terms[index].0,
            Terms::Wide(terms) => terms[index].0,
        }
    }

    pub(crate) fn coefficient(&self, index: usize) -> RBig {
        let numerator = match &self.terms {
            Terms::Narrow(terms) => terms[index].1.into(),
            Terms::Wide(terms) => terms[index].1.clone(),
        };
        RBig::from_parts(numerator, self.denominator.clone())
    }

    /// With 1/E for E, and perhaps the other sign.
    pub(super) fn mirrored(&self, is_negated: bool) -> Self {
        fn turned<I: Integer>(terms: &[(Key, I)], sign: i32) -> Vec<(Key, I)> {
            let (mut all, sign) = (Vec::with_capacity(terms.len()), I::from(sign));
            for run in terms.chunk_by(|a, b| a.0.harmonic() == b.0.harmonic()).rev() {
                all.extend(
                    run.iter().map(|(key, numerator)| (key.mirrored(), numerator.times(&sign))),
                );
            }
            all
        }
        let sign = if is_negated { -1 } else { 1 };
        let terms = match &self.terms {
            Terms::Narrow(terms) => Terms::Narrow(turned(terms, sign)),
            Terms::Wide(terms) => Terms::Wide(turned(terms, sign)),
        };
        Self {
            terms,
            denominator: self.denominator.clone(),
            norm: self.norm.clone(),
            widest: self.widest,
        }
    }

    /// The terms of a block that is its own `image`, given those with Eᵐ for m ≥ 0.
    pub(super) fn joined(&self, image: &Self) -> Self {
        fn join<I: Integer>(own: &Block, image: &Block) -> Block {
            let mut terms = I::view(&image.terms).into_owned();
            terms.truncate(terms.partition_point(|term| term.0.harmonic() < 0));
            terms.extend_from_slice(&I::view(&own.terms));
            Block::from_distinct(terms, own.denominator.clone())
        }
        if is_narrow(&(&self.norm * 2u8)) {
            join::<i128>(self, image)
        } else {
            join::<IBig>(self, image)
        }
    }

    /// Σ factor · block.
    pub(crate) fn sum(summands: &[(RBig, &Self)]) -> Self {
        fn add<I: Integer>(scaled: &[(IBig, &Block)], denominator: UBig) -> Block {
            let mut terms = Vec::with_capacity(scaled.iter().map(|(_, block)| block.len()).sum());
            for (scale, block) in scaled {
                let scale = I::from_big(scale);
                terms.extend(I::view(&block.terms).iter().map(|(key, n)| (*key, n.times(&scale))));
            }
            Block::collect(terms, denominator)
        }
        let factors: Vec<RBig> =
            summands.iter().map(|(factor, block)| factor / &block.denominator).collect();
        let (scales, denominator) = over_common_denominator(&factors);
        let scaled: Vec<_> = scales.into_iter().zip(summands.iter().map(|s| s.1)).collect();
        let bound = scaled.iter().map(|(scale, block)| scale.unsigned_abs() * &block.norm).sum();
        if is_narrow(&bound) {
            add::<i128>(&scaled, denominator)
        } else {
            add::<IBig>(&scaled, denominator)
        }
    }

    /// The linear map under which each monomial becomes the images that `map` pushes for it. The wₙ are
    /// constants, so `map` is asked once for all terms that differ only in those, and does not see them.
    pub(crate) fn map(&self, map: &mut dyn FnMut(Parts, &mut Vec<Image>)) -> Result<Self, Failure> {
        let (mut images, mut denominators) = (Vec::new(), Vec::new());
        let mut pieces = Vec::with_capacity(self.len());
        let (mut widest_spread, mut sources) = (0, 0..0);
        while sources.end < self.len() {
            let shared = self.key(sources.end).with_start(1);
            let is_other = |&index: &usize| self.key(index).varying() != shared.varying();
            sources = sources.end..(sources.end..self.len()).find(is_other).unwrap_or(self.len());
            let widest = Parts { start: self.key(sources.end - 1).parts().start, ..Parts::ONE };
            map(shared.parts(), &mut images);
            let spread = images.iter().map(|image| u64::from(image.numerator.unsigned_abs())).sum();
            widest_spread = u64::max(widest_spread, spread);
            for Image { parts, numerator, denominator } in images.drain(..) {
                let known = denominators.iter().rposition(|known| *known == denominator);
                let share = known.unwrap_or_else(|| {
                    denominators.push(denominator);
                    denominators.len() - 1
                }) as u32;
                parts.times(widest).pack()?;
                pieces.push(Piece {
                    key: parts.pack()?,
                    sources: sources.clone(),
                    numerator,
                    share,
                });
            }
        }
        Ok(self.image(pieces, &denominators, widest_spread))
    }

    /// No term is multiplied by more than `widest_spread` in all.
    fn image(&self, mut pieces: Vec<Piece>, denominators: &[u32], widest_spread: u64) -> Self {
        pieces.sort_unstable_by_key(|piece| piece.key.varying());
        let shares: Vec<RBig> = denominators.iter().map(|d| RBig::ONE / UBig::from(*d)).collect();
        let (shares, common) = over_common_denominator(&shares);
        let narrow = is_narrow(&(&self.norm * &common * widest_spread.max(1)));
        let denominator = common * &self.denominator;
        if narrow {
            self.assemble::<i128>(&pieces, &shares, denominator)
        } else {
            self.assemble::<IBig>(&pieces, &shares, denominator)
        }
    }

    fn assemble<I: Integer>(&self, pieces: &[Piece], shares: &[IBig], denominator: UBig) -> Self {
        let (sources, shares) = (I::view(&self.terms), shares.iter().map(I::from_big));
        let shares: Vec<I> = shares.collect();
        let mut terms = Vec::with_capacity(pieces.iter().map(|piece| piece.sources.len()).sum());
        let mut products: Vec<(u64, I)> = Vec::new();
        for group in pieces.chunk_by(|a, b| a.key.varying() == b.key.varying()) {
            for piece in group {
                let factor = shares[piece.share as usize].times(&piece.numerator.into());
                products.extend(sources[piece.sources.clone()].iter().map(|(key, numerator)| {
                    (key.parts().start * piece.key.parts().start, numerator.times(&factor))
                }));
            }
            products.sort_unstable_by_key(|product| product.0);
            add_like_terms(&mut products);
            terms.extend(
                products.drain(..).map(|(start, sum)| (group[0].key.with_start(start), sum)),
            );
        }
        Self::from_distinct(terms, denominator)
    }

    /// Sorts the terms, adds like ones, and cancels the common factor.
    fn collect<I: Integer>(mut terms: Vec<(Key, I)>, denominator: UBig) -> Self {
        terms.sort_by_key(|term| term.0);
        add_like_terms(&mut terms);
        Self::from_distinct(terms, denominator)
    }

    /// Cancels the common factor of terms that are sorted, distinct and not zero.
    pub(super) fn from_distinct<I: Integer>(
        mut terms: Vec<(Key, I)>,
        mut denominator: UBig,
    ) -> Self {
        debug_assert!(terms.is_sorted_by(|a, b| a.0 < b.0));
        terms.shrink_to_fit();
        cancel(&mut terms, &mut denominator);
        let (mut norm, mut widest) = (I::default(), Parts::ONE);
        for (key, numerator) in &terms {
            norm.add(&numerator.magnitude());
            widest = widest.widest(key.parts());
        }
        let norm = norm.to_big().unsigned_abs();
        Self { terms: I::store(terms, &norm), denominator, norm, widest }
    }
}

/// An image of the terms at `sources` without their wₙ, whose denominator is the one numbered `share`.
struct Piece {
    key: Key,
    sources: Range<usize>,
    numerator: i32,
    share: u32,
}

/// In sorted terms. Sums that vanish are dropped.
fn add_like_terms<K: PartialEq, I: Integer>(terms: &mut Vec<(K, I)>) {
    terms.dedup_by(|later, kept| {
        let like = later.0 == kept.0;
        if like {
            kept.1.add(&later.1);
        }
        like
    });
    terms.retain(|term| term.1 != I::default());
}

fn cancel<I: Integer>(terms: &mut [(Key, I)], denominator: &mut UBig) {
    let mut content = denominator.clone();
    let mut divisor: Option<I> = None;
    for (_, numerator) in terms.iter() {
        if !divisor.as_ref().is_some_and(|divisor| numerator.is_multiple(divisor)) {
            content = content.gcd(numerator.to_big().unsigned_abs());
            if content.is_one() {
                return;
            }
            divisor = Some(I::from_big(content.as_ibig()));
        }
    }
    if let Some(divisor) = divisor {
        terms.iter_mut().for_each(|(_, numerator)| numerator.divide(&divisor));
        *denominator /= content;
    }
}

pub(super) fn over_common_denominator(fractions: &[RBig]) -> (Vec<IBig>, UBig) {
    let common = fractions.iter().map(RBig::denominator).fold(UBig::ONE, |common, denominator| {
        let shared = (&common).gcd(denominator);
        common / shared * denominator
    });
    let numerator = |fraction: &RBig| fraction.numerator() * (&common / fraction.denominator());
    (fractions.iter().map(numerator).collect(), common)
}
