//! Series in x = i∫rate dt, for one phase.

use std::rc::Rc;

use crate::failure::Failure;
use crate::packed::{
    Algebra, Alphabet, Element, Exporter, Multiplication, Summand, Truncation, import,
};
use crate::rewrite::{Clock, Node, Series};
use crate::{Matrix, Problem, TERM_BUDGET};

#[derive(Debug)]
pub(crate) struct ByPhase {
    pub(crate) alphabet: Alphabet,
    pub(crate) algebra: Algebra,
    pub(crate) generator: Rc<Element>,
    pub(crate) order: i32,
}

impl Series for Element {
    fn sum(summands: &[Summand<Rc<Self>>]) -> Self {
        Self::sum(summands)
    }

    fn term_count(&self) -> usize {
        self.term_count()
    }

    fn plain_ends(&self) -> Option<fn(&Self) -> Self> {
        self.ends_fit().then_some(|sum| sum.ends().expect("a sum has no monomial of its own"))
    }
}

impl Clock for ByPhase {
    type Series = Element;
    const BUDGET: usize = TERM_BUDGET;

    fn new(problem: &Problem, multiplication: Multiplication, order: i32) -> Result<Self, Failure> {
        let mut algebra = Algebra::generated_by(problem.generator(), multiplication);
        let mut alphabet = Alphabet::of(problem.generator().entries());
        let generator = import(&algebra.coordinates(problem.generator()), &mut alphabet)?
            .halved(&mut algebra)
            .into();
        Ok(Self { alphabet, algebra, generator, order })
    }

    fn generator(&self) -> Rc<Element> {
        Rc::clone(&self.generator)
    }

    /// ∫ needs order N + 1 only where there is no E. If every term of A has E, then Ω starts at
    /// order 1 with A's own harmonics; otherwise it starts at order 0, without E.
    fn sum_of_products(
        &mut self,
        pairs: &[[Rc<Element>; 2]],
        later: i32,
    ) -> Result<Element, Failure> {
        let steps = if self.generator.has_secular_term() { 0 } else { later };
        let truncation = Truncation {
            order: self.order + 1 - steps,
            max_harmonic: steps * self.generator.highest_harmonic(),
        };
        Element::sum_of_products(pairs, &mut self.algebra, truncation)
    }

    fn linear_map(&mut self, node: &Node, series: &Element) -> Option<Result<Element, Failure>> {
        let alphabet = &mut self.alphabet;
        Some(match node {
            Node::Oscillating(_) => series.oscillating(self.order),
            Node::Secular(_) => series.secular(self.order + 1),
            Node::OverHarmonic(_) => series.over_harmonic(),
            Node::Derivative(_) => {
                series.derivative(alphabet, self.order + i32::from(series.has_secular_term()))
            }
            Node::Ends(_) => series.ends(),
            Node::Lowered(_) => series.lowered(alphabet),
            Node::Unnested(_) => series.unnested(alphabet),
            Node::Named(_) => series.named(alphabet),
            _ => return None,
        })
    }

    fn matrices(&self, series: &[&Element]) -> Vec<Matrix> {
        let mut exporter = Exporter::combining(&self.alphabet, series);
        series.iter().map(|series| self.algebra.matrix(exporter.coordinates(series))).collect()
    }
}
