//! What the analysis knows of an e-class.

use std::cell::OnceCell;
use std::rc::Rc;

use dashu_ratio::RBig;

use super::Series;
use crate::packed::Summand;

#[derive(Debug, PartialEq)]
pub(crate) enum Value<S: Series> {
    Index(i32),
    Number(RBig),
    Series(Rc<Sum<S>>),
    /// A sum of products that waits for its truncation, so that no term past it is formed.
    Products(Vec<[Rc<S>; 2]>),
}

/// A linear combination that is added up once, when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Sum<S> {
    summands: Vec<Summand<Rc<S>>>,
    /// Those that count by their ends. Integration by parts gives many, whose sum is far shorter.
    at_ends: Vec<Summand<Rc<S>>>,
    ends: Option<fn(&S) -> S>,
    total: OnceCell<Rc<S>>,
}

impl<S: Series> Sum<S> {
    fn total(&self) -> &Rc<S> {
        self.total.get_or_init(|| {
            let ends = self.ends.map(|ends| (RBig::ONE, Rc::new(ends(&S::sum(&self.at_ends)))));
            Rc::new(S::sum(&Vec::from_iter(self.summands.iter().cloned().chain(ends))))
        })
    }
}

impl<S: Series> PartialEq for Sum<S> {
    fn eq(&self, other: &Self) -> bool {
        (self.summands == other.summands && self.at_ends == other.at_ends)
            || self.total() == other.total()
    }
}

impl<S: Series> Clone for Value<S> {
    fn clone(&self) -> Self {
        match self {
            Self::Index(index) => Self::Index(*index),
            Self::Number(number) => Self::Number(number.clone()),
            Self::Series(sum) => Self::Series(Rc::clone(sum)),
            Self::Products(pairs) => Self::Products(pairs.clone()),
        }
    }
}

impl<S: Series> Value<S> {
    pub(crate) fn series(element: Rc<S>) -> Self {
        let total = OnceCell::from(Rc::clone(&element));
        Self::Series(Rc::new(Sum { summands: vec![(RBig::ONE, element)], total, ..Sum::default() }))
    }

    /// The ends of a series, if they can wait for the sum that they are part of.
    pub(super) fn late_ends(element: &Rc<S>) -> Option<Self> {
        let (ends, at_ends) = (Some(element.plain_ends()?), vec![(RBig::ONE, Rc::clone(element))]);
        Some(Self::Series(Rc::new(Sum { at_ends, ends, ..Sum::default() })))
    }

    pub(super) fn combination(parts: &[(RBig, &Sum<S>)]) -> Self {
        let mut all = Sum::default();
        for (factor, sum) in parts {
            let scaled = |(own, element): &Summand<Rc<S>>| (own * factor, Rc::clone(element));
            all.summands.extend(sum.summands.iter().map(scaled));
            all.at_ends.extend(sum.at_ends.iter().map(scaled));
            all.ends = all.ends.or(sum.ends);
        }
        Self::Series(Rc::new(all))
    }

    pub(crate) fn element(&self) -> Option<Rc<S>> {
        let Self::Series(sum) = self else { return None };
        Some(Rc::clone(sum.total()))
    }

    pub(crate) fn index(&self) -> Option<i32> {
        if let Self::Index(index) = self { Some(*index) } else { None }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.index() == Some(0) || self.element().is_some_and(|series| series.term_count() == 0)
    }
}
