//! Drives the rules through the terms of the Magnus or the Dyson series.

use std::rc::Rc;

use crate::budget::{Stopped, next_term_outgrows, within_budget};
use crate::failure::Failure;
use crate::packed::{Algebra, Alphabet, Element, Exporter, Multiplication, import};
use crate::rewrite::{Fold, Limits, Rule, Saturated, saturate};
use crate::{Error, Matrix, Orders, Problem, rules};

pub(crate) struct Recursion {
    operator: &'static str,
    multiplication: Multiplication,
    pub(crate) rules: Vec<Rule>,
    limits: Limits,
}

/// The terms of a series, still packed.
pub(crate) struct Solved {
    fold: Fold,
    pub(crate) terms: Vec<Rc<Element>>,
}

impl Recursion {
    pub(crate) fn magnus() -> Self {
        let rules = rules::magnus().into_iter().chain(rules::integration()).collect();
        Self {
            operator: "omega",
            multiplication: Multiplication::Commutator,
            rules,
            limits: Limits::default(),
        }
    }

    pub(crate) fn dyson() -> Self {
        let rules = rules::dyson().into_iter().chain(rules::integration()).collect();
        Self {
            operator: "dyson",
            multiplication: Multiplication::Product,
            rules,
            limits: Limits::default(),
        }
    }

    /// Solves within the budget. `progress` hears of each term at the full order once it is done.
    pub(crate) fn solve(
        &self,
        problem: &Problem,
        orders: Orders,
        progress: &dyn Fn(&Saturated),
    ) -> Result<Solved, Error> {
        let run = |trial: Orders| {
            self.run(problem, trial, if trial == orders { progress } else { &|_| () })
        };
        within_budget(orders, run, |solved| solved.terms.iter().map(|term| term.term_count()).sum())
    }

    /// Each term gets its own e-graph, so that the steps to the one before can be freed.
    pub(crate) fn run(
        &self,
        problem: &Problem,
        orders: Orders,
        progress: &dyn Fn(&Saturated),
    ) -> Result<Solved, Stopped> {
        let algebra = Algebra::generated_by(problem.generator(), self.multiplication);
        let mut alphabet = Alphabet::of(problem.generator().entries());
        let generator = import(&algebra.coordinates(problem.generator()), &mut alphabet)
            .map_err(|cause| Stopped { at_term: 1, cause })?;
        let mut fold = Fold::new(alphabet, algebra, generator, orders.order as i32);
        let (mut terms, mut sizes) = (Vec::new(), Vec::new());
        for k in 1..=orders.magnus {
            if problem.last_contributing_term(orders.order).is_some_and(|last| k > last) {
                terms.push(Rc::default());
                continue;
            }
            let stopped = |cause| Stopped { at_term: k, cause };
            if next_term_outgrows(&sizes) {
                return Err(stopped(Failure::Budget));
            }
            let goal = format!("({} {k})", self.operator);
            let saturated = saturate(&goal, fold, &self.rules, self.limits).map_err(stopped)?;
            progress(&saturated);
            sizes.push(saturated.result.term_count());
            terms.push(saturated.result);
            fold = Fold::keep_solved(saturated.graph);
        }
        Ok(Solved { fold, terms })
    }
}

impl Solved {
    pub(crate) fn unpack(self) -> Vec<Matrix> {
        let (alphabet, algebra) = self.fold.into_tables();
        let elements: Vec<&Element> = self.terms.iter().map(Rc::as_ref).collect();
        let mut exporter = Exporter::combining(&alphabet, &elements);
        elements.iter().map(|term| algebra.matrix(&exporter.coordinates(term))).collect()
    }
}

#[cfg(test)]
mod tests;
