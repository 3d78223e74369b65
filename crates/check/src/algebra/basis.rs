//! The matrix of a term, and the table of their products.

use std::rc::Rc;

use epicycle_symbolic::Coefficient;

/// The part of a term that does not commute.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Basis {
    #[default]
    One,
    Z,
    Plus,
    Minus,
    /// A product of Ω_k about which nothing is assumed, as the list of the k's. 0 is D_I.
    Word(Rc<[u8]>),
}

impl Basis {
    /// The product as a sum of at most two terms. Words never meet Pauli matrices.
    pub(super) fn times(&self, other: &Self) -> [Option<(Self, Coefficient)>; 2] {
        let single = |basis: &Self, sign: i64| [Some((basis.clone(), sign.into())), None];
        let projector = |sign| {
            [
                Some((Self::One, Coefficient::ratio(1, 2))),
                Some((Self::Z, Coefficient::ratio(sign, 2))),
            ]
        };
        match (self, other) {
            (Self::One, basis) | (basis, Self::One) => single(basis, 1),
            (Self::Word(a), Self::Word(b)) => single(&Self::Word([&a[..], b].concat().into()), 1),
            (Self::Z, Self::Z) => single(&Self::One, 1),
            (Self::Z, Self::Plus) => single(&Self::Plus, 1),
            (Self::Plus, Self::Z) => single(&Self::Plus, -1),
            (Self::Z, Self::Minus) => single(&Self::Minus, -1),
            (Self::Minus, Self::Z) => single(&Self::Minus, 1),
            (Self::Plus, Self::Minus) => projector(1),
            (Self::Minus, Self::Plus) => projector(-1),
            _ => [None, None],
        }
    }
}
