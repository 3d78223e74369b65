//! Terms with their signs split off, as they are printed.

use dashu_ratio::RBig;

use crate::{Coefficient, Monomial, Polynomial, Term, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
    PlusMinus,
    MinusPlus,
}

pub(super) struct Signed<'a> {
    pub(super) sign: Sign,
    /// The first of its parts that is not zero is positive.
    pub(super) size: Coefficient,
    pub(super) monomial: &'a Monomial,
}

impl<'a> Signed<'a> {
    /// If `is_opposite`, the term of f₋ has the other sign than this one of f₊.
    pub(super) fn new(coefficient: Coefficient, monomial: &'a Monomial, is_opposite: bool) -> Self {
        let Coefficient { re, im } = coefficient;
        let is_negative =
            (if re.is_zero() { &im } else { &re }).sign() == dashu_int::Sign::Negative;
        let sign = match (is_negative, is_opposite) {
            (false, false) => Sign::Plus,
            (true, false) => Sign::Minus,
            (false, true) => Sign::PlusMinus,
            (true, true) => Sign::MinusPlus,
        };
        let (re, im) = if is_negative { (-re, -im) } else { (re, im) };
        Self { sign, size: Coefficient { re, im }, monomial }
    }
}

impl<'a> From<&'a Term> for Signed<'a> {
    fn from(Term { monomial, coefficient }: &'a Term) -> Self {
        Self::new(coefficient.clone(), monomial, false)
    }
}

pub(super) fn signed(series: &Polynomial) -> impl Iterator<Item = Signed<'_>> {
    series.terms().iter().map(Signed::from)
}

/// Which terms of `plus` change their sign, if `minus` is otherwise `plus` with E inverted.
pub(super) fn mirrored<'a>(plus: &'a Polynomial, minus: &'a Polynomial) -> Option<Vec<bool>> {
    if plus.terms().len() != minus.terms().len() {
        return None;
    }
    // Within one order and one power of E, both list their terms alike.
    let runs = |series: &'a Polynomial| {
        series.terms().chunk_by(move |a, b| (split(a).0, split(a).1) == (split(b).0, split(b).1))
    };
    let partners: Vec<&[Term]> = runs(minus).collect();
    let mut changes = Vec::with_capacity(plus.terms().len());
    for run in runs(plus) {
        let (order, harmonic, _) = split(&run[0]);
        let mirror = partners
            .iter()
            .find(|run| (split(&run[0]).0, split(&run[0]).1) == (order, -harmonic))?;
        for (index, term) in run.iter().enumerate() {
            let partner = mirror.get(index).filter(|partner| split(partner).2 == split(term).2)?;
            let (own, other) = (&term.coefficient, &partner.coefficient);
            let is_opposite = own != other;
            if is_opposite
                && !(are_opposite(&own.re, &other.re) && are_opposite(&own.im, &other.im))
            {
                return None;
            }
            changes.push(is_opposite);
        }
    }
    Some(changes)
}

fn are_opposite(a: &RBig, b: &RBig) -> bool {
    a.denominator() == b.denominator() && *a.numerator() == -b.numerator()
}

/// A term's order, its power of E, and its other factors.
fn split(term: &Term) -> (i32, i32, &[(Variable, i32)]) {
    match term.monomial.factors() {
        [(Variable::Phase, harmonic), rest @ ..] => (term.monomial.order(), *harmonic, rest),
        factors => (term.monomial.order(), 0, factors),
    }
}
