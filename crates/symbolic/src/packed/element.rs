//! A matrix of series, and the operations on it that the rewrite rules name.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_ratio::RBig;

use super::block::{Block, Image};
use super::key::Parts;
use super::mirror::Mirror;
use super::product::sum_of_products;
use super::{Algebra, Alphabet, Truncation};
use crate::failure::Failure;

/// A coordinate in the algebra, and an order.
pub(super) type Place = (usize, i32);

/// An element of the algebra with series for coordinates. No block in it is empty.
#[derive(Debug, Default)]
pub(crate) struct Element {
    /// With a mirror, only those that it does not give.
    pub(super) blocks: BTreeMap<Place, Block>,
    /// With whether it takes the element to minus itself.
    mirror: Option<(Rc<Mirror>, bool)>,
    /// The other blocks, once they are needed.
    images: OnceCell<Vec<(Place, Block)>>,
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.blocks == other.blocks
    }
}

/// A number times `T`.
pub(crate) type Summand<T> = (RBig, T);

impl FromIterator<(Place, Block)> for Element {
    fn from_iter<I: IntoIterator<Item = (Place, Block)>>(blocks: I) -> Self {
        let mut element = Self::default();
        element.blocks.extend(blocks.into_iter().filter(|(_, block)| block.len() > 0));
        element
    }
}

impl Element {
    /// A generator, without what its mirror gives, if it has one.
    pub(crate) fn halved(mut self, algebra: &mut Algebra) -> Self {
        let Some(mirror) = Mirror::of(&self.blocks, algebra) else { return self };
        self.blocks.retain(|place, _| place.0 <= mirror.partner(place.0));
        Self { mirror: Some((mirror.into(), true)), ..self }
    }

    /// All blocks, with those that the mirror gives.
    pub(super) fn all(&self) -> impl Iterator<Item = (&Place, &Block)> + Clone {
        let images = self.images.get_or_init(|| {
            let Some((mirror, is_odd)) = &self.mirror else { return Vec::new() };
            let swapped =
                self.blocks.iter().filter(|(place, _)| mirror.partner(place.0) != place.0);
            swapped
                .map(|(&place, block)| {
                    ((mirror.partner(place.0), place.1), mirror.image(place, block, *is_odd))
                })
                .collect()
        });
        self.blocks.iter().chain(images.iter().map(|(place, block)| (place, block)))
    }

    /// Whether a coordinate goes to another one, or to itself.
    fn is_swapped(&self, coordinate: usize) -> Option<bool> {
        self.mirror.as_ref().map(|(mirror, _)| mirror.partner(coordinate) != coordinate)
    }

    pub(crate) fn term_count(&self) -> usize {
        let count = |(place, block): (&Place, &Block)| {
            block.len() << u8::from(self.is_swapped(place.0) == Some(true))
        };
        self.blocks.iter().map(count).sum()
    }

    pub(crate) fn has_secular_term(&self) -> bool {
        self.blocks.values().any(|block| (0..block.len()).any(|n| block.key(n).harmonic() == 0))
    }

    pub(crate) fn highest_harmonic(&self) -> i32 {
        self.blocks.values().map(|block| block.widest.harmonic).max().unwrap_or(0)
    }

    pub(crate) fn sum(summands: &[Summand<Rc<Self>>]) -> Self {
        let mut by_place: BTreeMap<Place, Vec<(RBig, &Block)>> = BTreeMap::new();
        for (factor, element) in summands.iter().filter(|(factor, _)| !factor.is_zero()) {
            for (place, block) in &element.blocks {
                by_place.entry(*place).or_default().push((factor.clone(), block));
            }
        }
        let mirror = summands
            .iter()
            .find(|(_, element)| !element.blocks.is_empty())
            .and_then(|(_, element)| element.mirror.clone());
        Self {
            mirror,
            ..by_place.into_iter().map(|(place, summands)| (place, Block::sum(&summands))).collect()
        }
    }

    /// The sum of the products of each pair, as far as `truncation`.
    pub(crate) fn sum_of_products(
        pairs: &[[Rc<Self>; 2]],
        algebra: &mut Algebra,
        truncation: Truncation,
    ) -> Result<Self, Failure> {
        let mut by_place: BTreeMap<Place, Vec<(RBig, &Block, &Block)>> = BTreeMap::new();
        let mut mirror = None;
        for [left, right] in
            pairs.iter().filter(|pair| pair.iter().all(|element| !element.blocks.is_empty()))
        {
            mirror = left
                .mirror
                .clone()
                .zip(right.mirror.as_ref())
                .map(|((mirror, first), (_, second))| (mirror, first ^ second));
            for (&(a, left_order), left) in left.all() {
                for (&(b, right_order), right) in right.all() {
                    let order = left_order + right_order;
                    if order <= truncation.order {
                        for (c, factor) in algebra.product(a, b) {
                            by_place.entry((*c, order)).or_default().push((
                                factor.clone(),
                                left,
                                right,
                            ));
                        }
                    }
                }
            }
        }
        let mut blocks = Vec::new();
        for (place, summands) in by_place {
            let Some(highest) = truncation.max_harmonic_at(place.1) else { continue };
            let block = match mirror
                .as_ref()
                .map(|(mirror, is_odd)| (mirror.partner(place.0).cmp(&place.0), mirror, *is_odd))
            {
                Some((Ordering::Less, ..)) => continue,
                Some((Ordering::Equal, mirror, is_odd)) => {
                    let half = sum_of_products(&summands, 0..=highest)?;
                    half.joined(&mirror.image(place, &half, is_odd))
                }
                _ => sum_of_products(&summands, -highest..=highest)?,
            };
            blocks.push((place, block));
        }
        Ok(Self { mirror, ..blocks.into_iter().collect() })
    }

    /// The terms with a power of E, through `order`.
    pub(crate) fn oscillating(&self, order: i32) -> Result<Self, Failure> {
        self.map(0, order, &mut |parts, images| images.extend(kept(parts, parts.harmonic != 0)))
    }

    /// The terms without E, through `order`.
    pub(crate) fn secular(&self, order: i32) -> Result<Self, Failure> {
        self.map(0, order, &mut |parts, images| images.extend(kept(parts, parts.harmonic == 0)))
    }

    /// Each term Eᵐf, with m ≠ 0, divided by its m.
    pub(crate) fn over_harmonic(&self) -> Result<Self, Failure> {
        self.map(0, i32::MAX, &mut |parts, images| {
            let (numerator, denominator) = (parts.harmonic.signum(), parts.harmonic.unsigned_abs());
            images.push(Image { parts, numerator, denominator });
        })
        .map(|image| Self {
            mirror: image.mirror.clone().map(|(mirror, is_odd)| (mirror, !is_odd)),
            ..image
        })
    }

    /// Eᵐf′ for each term Eᵐf, through `order`.
    pub(crate) fn derivative(&self, alphabet: &mut Alphabet, order: i32) -> Result<Self, Failure> {
        self.map(1, order, &mut |parts, images| alphabet.differentiate(parts, images))
    }

    /// The value at x less that at 0, where E = 1, vₙ = wₙ and every integral vanishes.
    pub(crate) fn ends(&self) -> Result<Self, Failure> {
        self.map(0, i32::MAX, &mut |parts, images| {
            images.extend(kept(parts, true));
            if parts.integrals == 1 {
                let parts = Parts { start: parts.start.saturating_mul(parts.now), ..Parts::ONE };
                images.push(Image { parts, numerator: -1, denominator: 1 });
            }
        })
    }

    /// Whether the keys are sure to hold the [`ends`](Self::ends) of each term.
    pub(crate) fn ends_fit(&self) -> bool {
        self.blocks
            .values()
            .all(|block| block.widest.start.saturating_mul(block.widest.now) < u64::MAX)
    }

    pub(crate) fn lowered(&self, alphabet: &mut Alphabet) -> Result<Self, Failure> {
        self.map(-1, i32::MAX, &mut |parts, images| images.extend(alphabet.lowered(parts)))
    }

    pub(crate) fn unnested(&self, alphabet: &mut Alphabet) -> Result<Self, Failure> {
        self.map(-1, i32::MAX, &mut |parts, images| images.extend(alphabet.unnested(parts)))
    }

    pub(crate) fn named(&self, alphabet: &mut Alphabet) -> Result<Self, Failure> {
        self.map(-1, i32::MAX, &mut |parts, images| images.push(alphabet.named(parts)))
    }

    /// A linear map that raises every order by `shift`, through `order`.
    fn map(
        &self,
        shift: i32,
        order: i32,
        map: &mut dyn FnMut(Parts, &mut Vec<Image>),
    ) -> Result<Self, Failure> {
        // Each derivative or integral changes the parity.
        let mirror = self.mirror.clone().map(|(mirror, is_odd)| (mirror, is_odd ^ (shift != 0)));
        let blocks = (self.blocks.iter().filter(|(place, _)| place.1 + shift <= order))
            .map(|(place, block)| Ok(((place.0, place.1 + shift), block.map(map)?)));
        Ok(Self { mirror, ..blocks.collect::<Result<_, _>>()? })
    }
}

fn kept(parts: Parts, keep: bool) -> Option<Image> {
    keep.then_some(Image { parts, numerator: 1, denominator: 1 })
}
