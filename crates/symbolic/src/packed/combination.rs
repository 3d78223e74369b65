//! Finds integrals that a result holds only in one fixed linear combination.
//!
//! In the paper's problem that joins all integrals of one order and degree, which leaves one
//! variable and one quadrature for each part of a conserved density.
//!
//! A result R depends on I₁, I₂, … only through Σ cⱼIⱼ exactly if ∂R/∂Iⱼ = cⱼ ∂R/∂I₁ for every j.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use super::{Alphabet, Element};
use crate::sorting::{inserted, sort_by};

/// Integrals with their weights. The first has weight 1.
pub(super) type Combination = Vec<(usize, RBig)>;

/// A term of the derivative of a result by one integral: where it stands, and its other factors.
type Cofactor = (usize, usize, i32, u64, u64, u64);

pub(super) fn combinations(alphabet: &Alphabet, elements: &[&Element]) -> Vec<Combination> {
    let numbers: FxHashSet<u64> =
        terms(elements).map(|(_, block, index)| block.key(index).parts().integrals).collect();
    let factors = numbers.into_iter().flat_map(|integrals| alphabet.factors(integrals));
    let present: BTreeSet<usize> = inserted(factors.map(|(integral, _)| integral));
    // A combination could hide a part that some nested integral needs by itself.
    if present.iter().any(|&integral| alphabet.integrand(integral).integrals != 1) {
        return Vec::new();
    }
    let families = families(alphabet, present);
    let members: BTreeSet<usize> = inserted(families.iter().flatten().copied());
    let gradients = gradients(alphabet, elements, &members);
    let combination = |family: &Vec<usize>| {
        let weighted =
            |&member| Some((member, ratio(&gradients[&member], &gradients[&family[0]])?));
        family.iter().map(weighted).collect()
    };
    families.iter().filter_map(combination).collect()
}

/// Sets of several integrals with the same order and slow functions, highest derivative first.
fn families(alphabet: &Alphabet, integrals: BTreeSet<usize>) -> Vec<Vec<usize>> {
    let factors = |integral| alphabet.factors(alphabet.integrand(integral).now);
    let mut families: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for integral in integrals {
        let (mut derivatives, mut degrees) = (0, BTreeMap::new());
        for (index, power) in factors(integral) {
            let (function, derivative) = alphabet.function_and_derivative(index);
            derivatives += u32::from(derivative) * power;
            *degrees.entry(function).or_insert(0) += power;
        }
        families.entry((derivatives, degrees)).or_default().push(integral);
    }
    let mut families: Vec<_> = families.into_values().filter(|family| family.len() > 1).collect();
    for family in &mut families {
        sort_by(family, |&a, &b| factors(b).iter().rev().cmp(factors(a).iter().rev()));
    }
    families
}

fn gradients(
    alphabet: &Alphabet,
    elements: &[&Element],
    integrals: &BTreeSet<usize>,
) -> BTreeMap<usize, BTreeMap<Cofactor, RBig>> {
    let mut gradients: BTreeMap<usize, BTreeMap<Cofactor, RBig>> = BTreeMap::new();
    for ((element, coordinate), block, index) in terms(elements) {
        let parts = block.key(index).parts();
        for (integral, power) in alphabet.factors(parts.integrals) {
            if integrals.contains(&integral) {
                let rest = parts.integrals / alphabet.known_prime(integral);
                let cofactor = (element, coordinate, parts.harmonic, parts.now, parts.start, rest);
                let slope = block.coefficient(index) * RBig::from(power);
                gradients.entry(integral).or_default().insert(cofactor, slope);
            }
        }
    }
    gradients
}

/// The number that `unit` must be multiplied by to give `gradient`, if there is one.
fn ratio(gradient: &BTreeMap<Cofactor, RBig>, unit: &BTreeMap<Cofactor, RBig>) -> Option<RBig> {
    let ratio = gradient.values().next()? / unit.values().next()?;
    let scaled = unit.values().map(|slope| slope * &ratio);
    (gradient.keys().eq(unit.keys()) && gradient.values().cloned().eq(scaled)).then_some(ratio)
}

/// Every term, as its element and coordinate, its block and its index there.
fn terms<'a>(
    elements: &'a [&Element],
) -> impl Iterator<Item = ((usize, usize), &'a super::block::Block, usize)> {
    elements.iter().enumerate().flat_map(|(number, element)| {
        element.blocks.iter().flat_map(move |(place, block)| {
            (0..block.len()).map(move |index| ((number, place.0), block, index))
        })
    })
}
