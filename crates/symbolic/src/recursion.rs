//! Drives the rules through the terms of a series.

use std::rc::Rc;

use crate::budget::{Budget, Stopped};
use crate::clock::{ByPhase, InTime};
use crate::failure::Failure;
use crate::packed::Multiplication;
use crate::rewrite::{Clock, Fold, Limits, Rule, Saturated, Series, saturate};
use crate::{Error, Matrix, Orders, Problem, rules};

pub(crate) struct Recursion<C: Clock> {
    /// What is solved for at each degree k.
    operators: &'static [&'static str],
    multiplication: Multiplication,
    rules: Vec<Rule<C>>,
    limits: Limits,
}

/// For each degree, the value of each operator.
pub(crate) struct Solved<C: Clock> {
    clock: C,
    terms: Vec<Rc<C::Series>>,
}

impl Recursion<ByPhase> {
    pub(crate) fn magnus() -> Self {
        Self::new(&["omega"], Multiplication::Commutator, [rules::magnus(), rules::integration()])
    }
}

impl Recursion<InTime> {
    pub(crate) fn logarithm() -> Self {
        Self::new(
            &["omega"],
            Multiplication::Product,
            [rules::logarithm(), rules::dyson(), rules::integration()],
        )
    }

    pub(crate) fn effective() -> Self {
        Self::new(&["effective", "kick"], Multiplication::Commutator, [rules::effective()])
    }
}

impl<C: Clock> Recursion<C> {
    pub(crate) fn dyson() -> Self {
        Self::new(&["dyson"], Multiplication::Product, [rules::dyson(), rules::integration()])
    }

    fn new<const N: usize>(
        operators: &'static [&'static str],
        multiplication: Multiplication,
        rules: [Vec<Rule<C>>; N],
    ) -> Self {
        Self {
            operators,
            multiplication,
            rules: rules.into_iter().flatten().collect(),
            limits: Limits::default(),
        }
    }

    fn is_effective(&self) -> bool {
        self.operators[0] == "effective"
    }

    fn budget(&self) -> Budget {
        Budget { terms: C::BUDGET, is_effective: self.is_effective() }
    }

    /// Solves within the budget. `progress` hears of each goal at the full order, with its k, once it is done.
    pub(crate) fn solve(
        &self,
        problem: &Problem,
        orders: Orders,
        progress: &dyn Fn(usize, &Saturated<C>),
    ) -> Result<Solved<C>, Error> {
        let run = |trial: Orders| {
            self.run(problem, trial, if trial == orders { progress } else { &|_, _| () })
        };
        self.budget().derive(orders, run, |solved| solved.sizes().iter().sum())
    }

    /// Each goal gets its own e-graph, so that the steps to the one before can be freed.
    pub(crate) fn run(
        &self,
        problem: &Problem,
        orders: Orders,
        progress: &dyn Fn(usize, &Saturated<C>),
    ) -> Result<Solved<C>, Stopped> {
        let clock = C::new(problem, self.multiplication, orders.order as i32);
        let mut fold = Fold::new(clock.map_err(|cause| Stopped { at_term: 1, cause })?);
        let last = if self.is_effective() {
            Some(orders.order + 1)
        } else {
            problem.last_contributing_term(orders.order)
        };
        let (mut terms, mut sizes) = (Vec::new(), Vec::new());
        for k in 1..=orders.magnus.min(last.unwrap_or(usize::MAX)) {
            let stopped = |cause| Stopped { at_term: k, cause };
            if self.budget().is_outgrown_next(&sizes) {
                return Err(stopped(Failure::Budget));
            }
            sizes.push(0);
            for operator in self.operators {
                let saturated =
                    saturate(&format!("({operator} {k})"), fold, &self.rules, self.limits)
                        .map_err(stopped)?;
                progress(k, &saturated);
                sizes[k - 1] += saturated.result.term_count();
                terms.push(saturated.result);
                fold = Fold::keep_solved(saturated.graph);
            }
        }
        terms.resize_with(orders.magnus * self.operators.len(), Rc::default);
        Ok(Solved { clock: fold.clock, terms })
    }
}

impl<C: Clock> Solved<C> {
    pub(crate) fn sizes(&self) -> Vec<usize> {
        self.terms.iter().map(|term| term.term_count()).collect()
    }

    pub(crate) fn unpack(self) -> Vec<Matrix> {
        self.clock.matrices(&Vec::from_iter(self.terms.iter().map(Rc::as_ref)))
    }
}

#[cfg(test)]
mod tests;
