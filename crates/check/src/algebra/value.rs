//! Sums of terms, exact or known below some order.
//!
//! Truncation follows the rule for power series: if a starts at order p and is known below m, and b
//! starts at q and is known below n, then ab is known below min(m + q, n + p).

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, AddAssign, Mul, Sub};

use epicycle_symbolic::Coefficient;

use super::{Atom, Basis, Monomial, Quantity, Time};

/// A sum of terms. Arithmetic keeps track of the order below which it is right.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Value {
    terms: BTreeMap<Monomial, Coefficient>,
    /// The first order that was dropped, unless the sum is exact.
    known_below: Option<i32>,
    /// The highest order that the printed factors add up to, before any expansion.
    pub(crate) nominal_order: i32,
}

impl Value {
    pub(crate) fn one() -> Self {
        Coefficient::ONE.into()
    }

    pub(crate) fn term(monomial: Monomial, coefficient: Coefficient) -> Self {
        let mut value = Self { nominal_order: monomial.order(), ..Self::default() };
        value.add_term(monomial, coefficient);
        value
    }

    pub(crate) fn power_of(atom: Atom, power: i32) -> Self {
        Self::term(Monomial::new(Basis::One, [(atom, power)]), Coefficient::ONE)
    }

    /// A power of a quantity at the time of the left side.
    pub(crate) fn now(quantity: Quantity, power: i32) -> Self {
        Self::power_of(Atom::At(Time::NOW, quantity), power)
    }

    /// The 2×2 matrix with these entries, row by row.
    pub(crate) fn matrix([a, b, c, d]: [&Self; 4]) -> Self {
        let half = Coefficient::ratio(1, 2);
        let diagonal = &(a + d).scaled(&half) + &(&(a - d).scaled(&half) * &Basis::Z.into());
        &diagonal + &(&(b * &Basis::Plus.into()) + &(c * &Basis::Minus.into()))
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Coefficient)> {
        self.terms.iter()
    }

    pub(crate) fn monomials(&self) -> impl DoubleEndedIterator<Item = &Monomial> {
        self.terms.keys()
    }

    pub(crate) fn coefficient(&self, monomial: &Monomial) -> Option<&Coefficient> {
        self.terms.get(monomial)
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub(crate) fn is_scalar(&self) -> bool {
        self.monomials().all(|monomial| *monomial.basis() == Basis::One)
    }

    pub(crate) fn known_below(&self) -> Option<i32> {
        self.known_below
    }

    /// The lowest order that it may have, unless it is exactly zero.
    pub(crate) fn lowest_order(&self) -> Option<i32> {
        self.monomials().next().map(Monomial::order).or(self.known_below)
    }

    /// Its only term, if it is exact and has one.
    pub(crate) fn single(&self) -> Option<(&Monomial, &Coefficient)> {
        self.terms().next().filter(|_| self.len() == 1 && self.known_below.is_none())
    }

    pub(crate) fn integer(&self) -> Option<i32> {
        if self.lowest_order().is_none() {
            return Some(0);
        }
        let (monomial, number) = self.single()?;
        let is_integer =
            *monomial == Monomial::default() && number.im.is_zero() && number.re.is_int();
        number.re.numerator().try_into().ok().filter(|_| is_integer)
    }

    /// Drops the terms from `order` on, and remembers that.
    pub(crate) fn cut_at(mut self, order: Option<i32>) -> Self {
        self.known_below = self.known_below.into_iter().chain(order).min();
        if let Some(bound) = self.known_below {
            while let Some(last) = self.terms.last_entry().filter(|t| t.key().order() >= bound) {
                last.remove();
            }
        }
        self
    }

    /// Declares that no term was dropped.
    pub(crate) fn taken_as_exact(self) -> Self {
        Self { known_below: None, ..self }
    }

    pub(crate) fn filtered(&self, keep: impl Fn(&Monomial) -> bool) -> Self {
        // With one type of iterator for all callers, the building of a map is compiled once.

        let mut kept = Vec::new();
        for (monomial, coefficient) in self.terms().filter(|(monomial, _)| keep(monomial)) {
            kept.push((monomial.clone(), coefficient.clone()));
        }
        Self { terms: kept.into_iter().collect(), ..*self }
    }

    /// The coefficient of one matrix.
    pub(crate) fn component(&self, basis: &Basis) -> Self {
        self.map_terms(|monomial, coefficient| {
            let scalar = || Monomial::new(Basis::One, monomial.factors().iter().cloned());
            (monomial.basis() == basis).then(|| (scalar(), coefficient.clone()))
        })
    }

    /// An entry of the 2×2 matrix, counted from 0.
    pub(crate) fn entry(&self, row: usize, column: usize) -> Self {
        match (row, column) {
            (0, 0) => &self.component(&Basis::One) + &self.component(&Basis::Z),
            (0, _) => self.component(&Basis::Plus),
            (_, 0) => self.component(&Basis::Minus),
            _ => &self.component(&Basis::One) - &self.component(&Basis::Z),
        }
    }

    pub(crate) fn scaled(&self, factor: &Coefficient) -> Self {
        self.map_terms(|monomial, coefficient| Some((monomial.clone(), coefficient * factor)))
    }

    /// Replaces or drops each term. The change must not lower orders.
    pub(super) fn map_terms(
        &self,
        mut change: impl FnMut(&Monomial, &Coefficient) -> Option<(Monomial, Coefficient)>,
    ) -> Self {
        let mut result = Self { terms: BTreeMap::new(), ..*self };
        for (monomial, coefficient) in self.terms().filter_map(|(m, c)| change(m, c)) {
            result.add_term(monomial, coefficient);
        }
        result
    }

    /// Replaces each power of an atom for which `replacement` gives a value of the same order.
    pub(super) fn substitute(
        &self,
        mut replacement: impl FnMut(&Atom, i32) -> Option<Self>,
    ) -> Self {
        let mut result = Self { terms: BTreeMap::new(), ..*self };
        for (monomial, coefficient) in self.terms() {
            let (mut product, mut kept) = (Self::from(coefficient.clone()), Vec::new());
            for (atom, power) in monomial.factors() {
                match replacement(atom, *power) {
                    Some(value) => product = &product * &value,
                    None => kept.push((atom.clone(), *power)),
                }
            }
            let kept = Monomial::new(monomial.basis().clone(), kept);
            result += &product * &Self::term(kept, Coefficient::ONE);
        }
        Self { nominal_order: self.nominal_order, ..result }
    }

    /// The order below which the product with `other` is known.
    fn product_bound(&self, other: &Self) -> Option<i32> {
        let bound = |a: &Self, b: &Self| Some(a.known_below? + b.lowest_order()?);
        bound(self, other).into_iter().chain(bound(other, self)).min()
    }

    /// How many terms the product with `other` forms.
    pub(crate) fn product_size(&self, other: &Self) -> usize {
        let Some(bound) = self.product_bound(other) else { return self.len() * other.len() };
        let orders: Vec<i32> = other.monomials().map(Monomial::order).collect();
        self.monomials().map(|a| orders.partition_point(|b| a.order() + b < bound)).sum()
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::one(), |product, _| &product * self)
    }

    pub(super) fn add_term(&mut self, monomial: Monomial, coefficient: Coefficient) {
        if coefficient.is_zero() || self.known_below.is_some_and(|bound| monomial.order() >= bound)
        {
            return;
        }
        match self.terms.entry(monomial) {
            Entry::Vacant(place) => drop(place.insert(coefficient)),
            Entry::Occupied(mut like) => {
                *like.get_mut() = like.get() + &coefficient;
                if like.get().is_zero() {
                    like.remove();
                }
            }
        }
    }
}

impl From<Coefficient> for Value {
    fn from(number: Coefficient) -> Self {
        Self::term(Monomial::default(), number)
    }
}

impl From<Basis> for Value {
    fn from(basis: Basis) -> Self {
        Self::term(Monomial::new(basis, []), Coefficient::ONE)
    }
}

impl AddAssign for Value {
    fn add_assign(&mut self, other: Self) {
        let nominal_order =
            if self.lowest_order().is_none() { i32::MIN } else { self.nominal_order };
        *self = std::mem::take(self).cut_at(other.known_below);
        self.nominal_order = nominal_order.max(other.nominal_order);
        for (monomial, coefficient) in other.terms {
            self.add_term(monomial, coefficient);
        }
    }
}

impl Add for &Value {
    type Output = Value;
    fn add(self, other: Self) -> Value {
        let mut sum = self.clone();
        sum += other.clone();
        sum
    }
}

impl Sub for &Value {
    type Output = Value;
    fn sub(self, other: Self) -> Value {
        let mut difference = self.clone();
        difference += other.scaled(&(-1).into());
        difference
    }
}

impl Mul for &Value {
    type Output = Value;
    fn mul(self, other: Self) -> Value {
        let known_below = self.product_bound(other);
        let nominal_order = self.nominal_order.saturating_add(other.nominal_order);
        let mut product = Value { terms: BTreeMap::new(), known_below, nominal_order };
        for (a, x) in self.terms() {
            let fits = |b: &Monomial| known_below.is_none_or(|bound| a.order() + b.order() < bound);
            for (b, y) in other.terms().take_while(|(b, _)| fits(b)) {
                for (basis, factor) in a.basis().times(b.basis()).into_iter().flatten() {
                    let factors = a.factors().iter().chain(b.factors()).cloned();
                    let number =
                        if factor == Coefficient::ONE { x * y } else { &(x * y) * &factor };
                    product.add_term(Monomial::new(basis, factors), number);
                }
            }
        }
        product
    }
}
