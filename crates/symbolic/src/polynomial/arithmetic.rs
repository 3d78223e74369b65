//! Building polynomials, and their arithmetic. Every result is sorted, with like terms collected.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use rustc_hash::FxHashMap;

use super::{Monomial, Polynomial, Term, Variable};
use crate::Coefficient;

impl Polynomial {
    /// The constant 1.
    pub fn one() -> Self {
        Coefficient::ONE.into()
    }

    /// `variable` to the given power, which may be negative.
    pub fn power(variable: Variable, power: i32) -> Self {
        [(variable, power)].into_iter().collect::<Monomial>().into()
    }

    /// The terms, none of them zero.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The order of the first term, unless there is none.
    pub fn lowest_order(&self) -> Option<i32> {
        self.terms.first().map(|term| term.monomial.order())
    }

    /// The terms whose monomials pass `keep`.
    pub fn filtered(&self, keep: impl Fn(&Monomial) -> bool) -> Self {
        Self { terms: self.terms.iter().filter(|term| keep(&term.monomial)).cloned().collect() }
    }

    /// The terms through `order`.
    pub fn truncated(&self, order: i32) -> Self {
        self.filtered(|monomial| monomial.order() <= order)
    }

    /// This polynomial times a number.
    pub fn scaled(&self, factor: &Coefficient) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        self.scaled_by_order(|_| factor.clone())
    }

    /// The same in place, for a number that is not zero.
    pub(crate) fn into_scaled(mut self, factor: &Coefficient) -> Self {
        if *factor != Coefficient::ONE {
            self.terms.iter_mut().for_each(|term| term.coefficient = &term.coefficient * factor);
        }
        self
    }

    /// The terms of each order times the number, not zero, that `factor` gives for that order.
    pub(crate) fn scaled_by_order(&self, factor: impl Fn(i32) -> Coefficient) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len());
        for run in self.terms.chunk_by(|a, b| a.monomial.order() == b.monomial.order()) {
            let factor = factor(run[0].monomial.order());
            terms.extend(run.iter().map(|term| Term {
                monomial: term.monomial.clone(),
                coefficient: &term.coefficient * &factor,
            }));
        }
        Self { terms }
    }

    /// The product through `order`. Terms past it are never formed.
    pub fn times_through(&self, other: &Self, order: i32) -> Self {
        let products = self.terms.iter().flat_map(|a| {
            let fits = move |b: &&Term| a.monomial.order() + b.monomial.order() <= order;
            other.terms.iter().take_while(fits).map(move |b| Term {
                monomial: &a.monomial * &b.monomial,
                coefficient: &a.coefficient * &b.coefficient,
            })
        });
        products.collect()
    }

    /// The sum of products through `order`, of which those marked are subtracted, unless it takes more
    /// than `work` products of terms.
    pub(crate) fn sum_of_products(
        products: &[(bool, [&Self; 2])],
        order: i32,
        work: &mut usize,
    ) -> Option<Self> {
        let mut sum: FxHashMap<Monomial, Coefficient> = FxHashMap::default();
        for (is_negative, [left, right]) in products {
            for a in &left.terms {
                let count = right
                    .terms
                    .partition_point(|b| a.monomial.order() + b.monomial.order() <= order);
                *work = work.checked_sub(count)?;
                let factor = if *is_negative { -&a.coefficient } else { a.coefficient.clone() };
                for b in &right.terms[..count] {
                    let total = sum.entry(&a.monomial * &b.monomial).or_insert(Coefficient::ZERO);
                    *total = &*total + &(&factor * &b.coefficient);
                }
            }
        }
        Some(
            sum.into_iter().map(|(monomial, coefficient)| Term { monomial, coefficient }).collect(),
        )
    }

    /// Replaces each power of a variable for which `replacement` gives a polynomial.
    pub fn substitute(&self, mut replacement: impl FnMut(&Variable, i32) -> Option<Self>) -> Self {
        let expand = |term: &Term| {
            let mut product = Self::from(term.coefficient.clone());
            let mut kept = Vec::new();
            for (variable, power) in term.monomial.factors() {
                match replacement(variable, *power) {
                    Some(value) => product = &product * &value,
                    None => kept.push((variable.clone(), *power)),
                }
            }
            &product * &kept.into_iter().collect::<Monomial>().into()
        };
        self.terms.iter().map(expand).sum()
    }

    /// This polynomial multiplied by itself `exponent` times.
    pub fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::one(), |product, _| &product * self)
    }

    /// Every use of a variable in a term.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.terms.iter().flat_map(|term| term.monomial.factors()).map(|(variable, _)| variable)
    }
}

/// Collects like terms.
impl FromIterator<Term> for Polynomial {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        Self::collected(terms.into_iter().collect())
    }
}

impl Polynomial {
    /// Not generic, so that the sort is compiled once.
    fn collected(mut terms: Vec<Term>) -> Self {
        if !terms.is_sorted_by(|a, b| a.monomial < b.monomial) {
            terms.sort_by(|a, b| a.monomial.cmp(&b.monomial));
            terms.dedup_by(|later, kept| {
                let like = later.monomial == kept.monomial;
                if like {
                    kept.coefficient = &kept.coefficient + &later.coefficient;
                }
                like
            });
        }
        terms.retain(|term| !term.coefficient.is_zero());
        Self { terms }
    }
}

impl Sum for Polynomial {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        let mut summands: Vec<Self> = summands.filter(|summand| !summand.is_zero()).collect();
        match summands.len() {
            1 => summands.remove(0),
            _ => summands.into_iter().flat_map(|summand| summand.terms).collect(),
        }
    }
}

impl From<Coefficient> for Polynomial {
    fn from(coefficient: Coefficient) -> Self {
        [Term { monomial: Monomial::default(), coefficient }].into_iter().collect()
    }
}

impl From<Monomial> for Polynomial {
    fn from(monomial: Monomial) -> Self {
        Self { terms: vec![Term { monomial, coefficient: Coefficient::ONE }] }
    }
}

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Self {
        Monomial::from(variable).into()
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: Self) -> Polynomial {
        self.terms.iter().chain(&other.terms).cloned().collect()
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: Self) -> Polynomial {
        self.terms.iter().cloned().chain(other.neg().terms).collect()
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: Self) -> Polynomial {
        self.times_through(other, i32::MAX)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        self.scaled(&(-1).into())
    }
}
