//! The two widths of numerator. A bound on the result picks one before any arithmetic is done.

use std::borrow::Cow;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::key::Key;

/// Terms sorted by key, in the narrow width wherever it will do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Terms {
    Narrow(Vec<(Key, i128)>),
    Wide(Vec<(Key, IBig)>),
}

/// Whether integers up to `bound` in magnitude are safe as `i128`.
pub(crate) fn is_narrow(bound: &UBig) -> bool {
    bound.bit_len() < i128::BITS as usize
}

pub(crate) trait Integer: Clone + Default + PartialEq + From<i32> {
    fn from_big(value: &IBig) -> Self;
    fn to_big(&self) -> IBig;
    fn times(&self, other: &Self) -> Self;
    fn add(&mut self, other: &Self);
    fn magnitude(&self) -> Self;
    fn is_multiple(&self, divisor: &Self) -> bool;
    fn divide(&mut self, divisor: &Self);
    fn view(terms: &Terms) -> Cow<'_, [(Key, Self)]>;
    /// `norm` is the sum of the magnitudes.
    fn store(terms: Vec<(Key, Self)>, norm: &UBig) -> Terms;
}

fn converted<A: Integer, B: Integer>(terms: &[(Key, A)]) -> Vec<(Key, B)> {
    terms.iter().map(|(key, value)| (*key, B::from_big(&value.to_big()))).collect()
}

impl Integer for i128 {
    fn from_big(value: &IBig) -> Self {
        value.try_into().expect("the bound that chose the narrow width covers every operand")
    }
    fn to_big(&self) -> IBig {
        (*self).into()
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    #[inline]
    fn add(&mut self, other: &Self) {
        *self += other;
    }
    fn magnitude(&self) -> Self {
        self.abs()
    }
    fn is_multiple(&self, divisor: &Self) -> bool {
        self % divisor == 0
    }
    fn divide(&mut self, divisor: &Self) {
        *self /= divisor;
    }
    fn view(terms: &Terms) -> Cow<'_, [(Key, Self)]> {
        match terms {
            Terms::Narrow(terms) => terms.into(),
            Terms::Wide(terms) => converted(terms).into(),
        }
    }
    fn store(terms: Vec<(Key, Self)>, _: &UBig) -> Terms {
        Terms::Narrow(terms)
    }
}

impl Integer for IBig {
    fn from_big(value: &IBig) -> Self {
        value.clone()
    }
    fn to_big(&self) -> IBig {
        self.clone()
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn add(&mut self, other: &Self) {
        *self += other;
    }
    fn magnitude(&self) -> Self {
        self.unsigned_abs().into()
    }
    fn is_multiple(&self, divisor: &Self) -> bool {
        (self % divisor).is_zero()
    }
    fn divide(&mut self, divisor: &Self) {
        *self /= divisor;
    }
    fn view(terms: &Terms) -> Cow<'_, [(Key, Self)]> {
        match terms {
            Terms::Narrow(terms) => converted(terms).into(),
            Terms::Wide(terms) => terms.into(),
        }
    }
    fn store(terms: Vec<(Key, Self)>, norm: &UBig) -> Terms {
        if is_narrow(norm) { Terms::Narrow(converted(&terms)) } else { Terms::Wide(terms) }
    }
}
