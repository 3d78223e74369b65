//! A symmetry of the generator under x → −x, which halves the work.
//!
//! Turning x round takes E to 1/E, and a term of order n to (−1)ⁿ times itself. If an automorphism of the
//! algebra that only swaps and negates its basis then takes A to −A, both together fix every Ω_k and P_k. For the
//! paper's problem it swaps σ₊ and σ₋. Of two coordinates that are swapped, only the first is kept.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::Algebra;
use super::block::Block;
use super::element::Place;

/// The coordinate that each one goes to, and whether it changes its sign.
#[derive(Debug)]
pub(crate) struct Mirror(Vec<(usize, bool)>);

impl Mirror {
    /// That of the generator with these blocks, if one is found. The generator's own coordinates are matched by
    /// their blocks, and the others follow from their products.
    pub(super) fn of(generator: &BTreeMap<Place, Block>, algebra: &mut Algebra) -> Option<Self> {
        let mut images = vec![None; algebra.len()];
        for (&(coordinate, order), block) in generator {
            let is_image = |is_negated: bool, (place, other): (&Place, &Block)| {
                let is_free = !images.iter().flatten().any(|(taken, _)| *taken == place.0);
                let is_own = place.1 == order
                    && is_free
                    && *other == block.mirrored(is_negated ^ (order % 2 == 0));
                is_own.then_some((place.0, is_negated))
            };
            let image = generator
                .iter()
                .find_map(|other| is_image(false, other).or_else(|| is_image(true, other)))?;
            images[coordinate].replace(image).is_none().then_some(())?;
        }
        let pairs = (0..images.len())
            .flat_map(|a| (0..algebra.len()).map(move |b| (a, b)))
            .collect::<Vec<_>>();
        let signed =
            |factor: &RBig, is_negated: bool| if is_negated { -factor } else { factor.clone() };
        for _ in 0..images.len() {
            for &(a, b) in &pairs {
                let Some(((x, first), (y, second))) = images[a].zip(images[b]) else { continue };
                let own = algebra.product(a, b).to_vec();
                if let ([(c, factor)], [(z, other)]) = (&own[..], algebra.product(x, y)) {
                    images[*c].get_or_insert((*z, signed(other, first ^ second) != *factor));
                }
            }
        }
        let images = images.into_iter().collect::<Option<Vec<_>>>()?;
        let is_kept = |&(a, b): &(usize, usize)| {
            let ((x, first), (y, second)) = (images[a], images[b]);
            let image = |(c, factor): &(usize, RBig)| {
                (images[*c].0, signed(factor, images[*c].1 ^ first ^ second))
            };
            let own = Vec::from_iter(algebra.product(a, b).iter().map(image));
            let other = algebra.product(x, y);
            images[x] == (a, first)
                && own.len() == other.len()
                && other.iter().all(|term| own.contains(term))
        };
        pairs.iter().all(is_kept).then_some(Self(images))
    }

    /// Where a coordinate goes.
    pub(super) fn partner(&self, coordinate: usize) -> usize {
        self.0[coordinate].0
    }

    /// What a block gives to the place of its partner, in an element that is odd or even.
    pub(super) fn image(&self, (coordinate, order): Place, block: &Block, is_odd: bool) -> Block {
        block.mirrored(self.0[coordinate].1 ^ is_odd ^ (order % 2 != 0))
    }
}
