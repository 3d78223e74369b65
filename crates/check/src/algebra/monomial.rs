//! A product of atoms and one matrix.

use std::rc::Rc;

use epicycle_symbolic::Coefficient;

use super::{Atom, Quantity};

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

/// Monomials sort by their order first.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial {
    order: i32,
    basis: Basis,
    factors: Vec<(Atom, i32)>,
}

impl Monomial {
    pub(crate) fn new(basis: Basis, factors: impl IntoIterator<Item = (Atom, i32)>) -> Self {
        let mut factors: Vec<(Atom, i32)> = factors.into_iter().collect();
        factors.sort();
        factors.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            kept.1 += if same { later.1 } else { 0 };
            same
        });
        factors.retain(|(_, power)| *power != 0);
        let word: &[u8] = if let Basis::Word(word) = &basis { word } else { &[] };
        let order = match factors.iter().find(|(atom, _)| *atom == Atom::Counter) {
            // Where ε is printed, it states the order.
            Some((_, power)) if !factors.iter().any(|f| matches!(f.0, Atom::Remainder(_))) => {
                *power
            }
            counter => {
                let of_atoms: i32 = factors.iter().map(|(atom, power)| atom.order() * power).sum();
                let of_word: i32 = word.iter().map(|&k| i32::from(k.max(1))).sum();
                of_atoms + counter.map_or(of_word, |(_, power)| *power)
            }
        };
        Self { order, basis, factors }
    }

    pub(crate) fn order(&self) -> i32 {
        self.order
    }

    pub(crate) fn basis(&self) -> &Basis {
        &self.basis
    }

    pub(crate) fn factors(&self) -> &[(Atom, i32)] {
        &self.factors
    }

    pub(crate) fn power(&self, atom: &Atom) -> i32 {
        self.factors.iter().find(|(own, _)| own == atom).map_or(0, |&(_, power)| power)
    }

    pub(crate) fn dimension(&self) -> i32 {
        self.factors.iter().map(|(atom, power)| atom.dimension() * power).sum()
    }

    /// The power of e^{|Im Λ|} that it grows with, where Im Λ has the sign `gain`.
    pub(crate) fn growth(&self, gain: i32) -> i32 {
        let growth = |(atom, power): &(Atom, i32)| match atom {
            Atom::At(_, Quantity::Gain) => *power,
            Atom::At(_, Quantity::Phase) => -gain * power,
            _ => 0,
        };
        self.factors.iter().map(growth).sum()
    }

    pub(super) fn oscillates(&self) -> bool {
        self.factors.iter().any(|(atom, _)| matches!(atom, Atom::At(_, Quantity::Phase)))
    }

    pub(crate) fn is_remainder(&self) -> bool {
        self.factors.iter().any(|(atom, _)| matches!(atom, Atom::Remainder(_)))
    }

    /// The factors whose atoms pass `test`, and the rest with the matrix.
    pub(super) fn split(&self, test: impl Fn(&Atom) -> bool) -> (Self, Self) {
        let (passing, rest): (Vec<_>, Vec<_>) =
            self.factors.iter().cloned().partition(|(atom, _)| test(atom));
        (Self::new(Basis::One, passing), Self::new(self.basis.clone(), rest))
    }
}
