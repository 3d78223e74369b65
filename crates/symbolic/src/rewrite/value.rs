//! What the analysis knows of an e-class.

use std::cell::OnceCell;
use std::rc::Rc;

use dashu_ratio::RBig;

use crate::packed::{Element, Summand};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Index(i32),
    Number(RBig),
    Series(Rc<Sum>),
    /// A sum of products that waits for its truncation, so that no term past it is formed.
    Products(Vec<[Rc<Element>; 2]>),
}

/// A linear combination that is added up once, when it is first needed.
#[derive(Debug)]
pub(crate) struct Sum {
    summands: Vec<Summand<Rc<Element>>>,
    total: OnceCell<Rc<Element>>,
}

impl Sum {
    fn total(&self) -> &Rc<Element> {
        self.total.get_or_init(|| Rc::new(Element::sum(&self.summands)))
    }
}

impl PartialEq for Sum {
    fn eq(&self, other: &Self) -> bool {
        self.summands == other.summands || self.total() == other.total()
    }
}

impl Value {
    pub(crate) fn series(element: Rc<Element>) -> Self {
        let total = OnceCell::from(Rc::clone(&element));
        Self::Series(Rc::new(Sum { summands: vec![(RBig::ONE, element)], total }))
    }

    pub(super) fn combination(parts: &[(RBig, &Sum)]) -> Self {
        let summands = parts.iter().flat_map(|(factor, sum)| {
            sum.summands.iter().map(move |(own, element)| (own * factor, Rc::clone(element)))
        });
        Self::Series(Rc::new(Sum { summands: summands.collect(), total: OnceCell::new() }))
    }

    pub(crate) fn element(&self) -> Option<Rc<Element>> {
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
