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
#[derive(Debug)]
pub(crate) struct Sum<S> {
    summands: Vec<Summand<Rc<S>>>,
    total: OnceCell<Rc<S>>,
}

impl<S: Series> Sum<S> {
    fn total(&self) -> &Rc<S> {
        self.total.get_or_init(|| Rc::new(S::sum(&self.summands)))
    }
}

impl<S: Series> PartialEq for Sum<S> {
    fn eq(&self, other: &Self) -> bool {
        self.summands == other.summands || self.total() == other.total()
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
        Self::Series(Rc::new(Sum { summands: vec![(RBig::ONE, element)], total }))
    }

    pub(super) fn combination(parts: &[(RBig, &Sum<S>)]) -> Self {
        let summands = parts.iter().flat_map(|(factor, sum)| {
            sum.summands.iter().map(move |(own, element)| (own * factor, Rc::clone(element)))
        });
        Self::Series(Rc::new(Sum { summands: summands.collect(), total: OnceCell::new() }))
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
