//! Packs polynomials.

use std::collections::BTreeMap;

use super::block::Block;
use super::key::Parts;
use super::{Alphabet, Element};
use crate::failure::Failure;
use crate::{Monomial, Polynomial, Variable};

/// The element with these coordinates. They must be real, with no symbol, no integral of a sum
/// and no negative power other than of E.
pub(crate) fn import(
    coordinates: &[Polynomial],
    alphabet: &mut Alphabet,
) -> Result<Element, Failure> {
    let mut by_place: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (coordinate, polynomial) in coordinates.iter().enumerate() {
        for term in polynomial.terms() {
            let packed = (parts(&term.monomial, alphabet).pack()?, term.coefficient.re.clone());
            by_place.entry((coordinate, term.monomial.order())).or_default().push(packed);
        }
    }
    Ok(by_place.into_iter().map(|(place, terms)| (place, Block::from_terms(terms))).collect())
}

fn parts(monomial: &Monomial, alphabet: &mut Alphabet) -> Parts {
    let factor = |(variable, power): &(Variable, i32)| {
        let raise = |prime: u64| prime.saturating_pow(power.unsigned_abs());
        match *variable {
            Variable::Phase => Parts { harmonic: *power, ..Parts::ONE },
            Variable::Start { function, derivative } => Parts {
                start: raise(alphabet.prime(alphabet.index(function, derivative))),
                ..Parts::ONE
            },
            Variable::Slow { function, derivative } => Parts {
                now: raise(alphabet.prime(alphabet.index(function, derivative))),
                ..Parts::ONE
            },
            Variable::Integral(ref integral) => {
                let integrand = parts(&integral.integrand().terms()[0].monomial, alphabet);
                Parts { integrals: raise(alphabet.integral(integrand)), ..Parts::ONE }
            }
            Variable::Symbol(_) => unreachable!("symbols are split off before packing"),
        }
    };
    monomial.factors().iter().map(factor).fold(Parts::ONE, Parts::times)
}
