//! The arithmetic that the rules leave to others.

use std::fmt::Debug;
use std::rc::Rc;

use super::Node;
use crate::failure::Failure;
use crate::packed::{Multiplication, Summand};
use crate::{Matrix, Problem};

/// A matrix of series. The default is zero.
pub(crate) trait Series: Debug + Default + PartialEq {
    fn sum(summands: &[Summand<Rc<Self>>]) -> Self;
    fn term_count(&self) -> usize;
    /// What computes [`Node::Ends`], if for this series that needs no clock and cannot fail.
    fn plain_ends(&self) -> Option<fn(&Self) -> Self> {
        None
    }
}

/// A variable of integration, with the series that are written in it.
pub(crate) trait Clock: Debug + Sized + 'static {
    type Series: Series;
    /// The most terms of a derivation.
    const BUDGET: usize;

    fn new(problem: &Problem, multiplication: Multiplication, order: i32) -> Result<Self, Failure>;
    fn generator(&self) -> Rc<Self::Series>;
    /// The terms that can reach the order after `later` more products and an integral.
    fn sum_of_products(
        &mut self,
        pairs: &[[Rc<Self::Series>; 2]],
        later: i32,
    ) -> Result<Self::Series, Failure>;
    /// Nothing, if the node is no linear map.
    fn linear_map(
        &mut self,
        node: &Node,
        series: &Self::Series,
    ) -> Option<Result<Self::Series, Failure>>;
    fn matrices(&self, series: &[&Self::Series]) -> Vec<Matrix>;
}
