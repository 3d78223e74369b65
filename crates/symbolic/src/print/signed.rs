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

impl<'a> From<&'a Term> for Signed<'a> {
    fn from(Term { monomial, coefficient }: &'a Term) -> Self {
        let first = if coefficient.re.is_zero() { &coefficient.im } else { &coefficient.re };
        if *first < RBig::ZERO {
            Self { sign: Sign::Minus, size: -coefficient, monomial }
        } else {
            Self { sign: Sign::Plus, size: coefficient.clone(), monomial }
        }
    }
}

pub(super) fn signed(series: &Polynomial) -> Vec<Signed<'_>> {
    series.terms().iter().map(Signed::from).collect()
}

/// The terms of f±, if `minus` is `plus` with E inverted and some signs changed.
pub(super) fn mirrored<'a>(plus: &'a Polynomial, minus: &'a Polynomial) -> Option<Vec<Signed<'a>>> {
    if plus.terms().len() != minus.terms().len() {
        return None;
    }
    // Within one order and one power of E, both list their terms alike.
    let runs = |series: &'a Polynomial| {
        series.terms().chunk_by(move |a, b| (split(a).0, split(a).1) == (split(b).0, split(b).1))
    };
    let partners: Vec<&[Term]> = runs(minus).collect();
    let mut terms = Vec::with_capacity(plus.terms().len());
    for run in runs(plus) {
        let (order, harmonic, _) = split(&run[0]);
        let mirror = partners
            .iter()
            .find(|run| (split(&run[0]).0, split(&run[0]).1) == (order, -harmonic))?;
        for (index, term) in run.iter().enumerate() {
            let partner = mirror.get(index).filter(|partner| split(partner).2 == split(term).2)?;
            let (term, partner) = (Signed::from(term), Signed::from(partner));
            let sign = match (term.sign, partner.sign) {
                _ if term.size != partner.size => return None,
                (Sign::Plus, Sign::Minus) => Sign::PlusMinus,
                (Sign::Minus, Sign::Plus) => Sign::MinusPlus,
                (same, _) => same,
            };
            terms.push(Signed { sign, ..term });
        }
    }
    Some(terms)
}

/// A term's order, its power of E, and its other factors.
fn split(term: &Term) -> (i32, i32, &[(Variable, i32)]) {
    match term.monomial.factors() {
        [(Variable::Phase, harmonic), rest @ ..] => (term.monomial.order(), *harmonic, rest),
        factors => (term.monomial.order(), 0, factors),
    }
}
