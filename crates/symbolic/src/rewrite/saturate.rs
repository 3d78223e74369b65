//! Rewrites one term until no rule applies.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use egg::{Id, RewriteScheduler, Runner, SearchMatches, StopReason, Subst, Symbol};

use super::fold::CROSS_CHECK;
use super::{Fold, Graph, Node, Rule};
use crate::failure::Failure;
use crate::packed::Element;

/// Where egg gives up.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) nodes: usize,
    pub(crate) iterations: usize,
}

impl Default for Limits {
    /// Far above what any derivation within the budget of terms needs.
    fn default() -> Self {
        Self { nodes: 1_000_000, iterations: 10_000 }
    }
}

pub(crate) struct Saturated {
    pub(crate) graph: Graph,
    pub(crate) result: Rc<Element>,
    /// Each rule that fired, with what its variables matched.
    pub(crate) steps: Vec<(Symbol, Subst)>,
}

pub(crate) fn saturate(
    goal: &str,
    fold: Fold,
    rules: &[Rule],
    limits: Limits,
) -> Result<Saturated, Failure> {
    let steps = Rc::default();
    let runner: Runner<Node, Fold> = Runner::new(fold)
        .with_node_limit(limits.nodes)
        .with_iter_limit(limits.iterations)
        // A clock would make the outcome depend on the machine's load.
        .with_time_limit(Duration::MAX)
        .with_scheduler(Unsolved { steps: Rc::clone(&steps) })
        .with_expr(&goal.parse().expect("goals are valid terms"))
        .run(rules);
    let value = runner.egraph[runner.roots[0]].data.as_ref();
    let result = value.and_then(super::Value::element);
    match (runner.egraph.analysis.failure, runner.stop_reason, result) {
        (Some(failure), ..) => Err(failure),
        (_, Some(StopReason::Saturated), Some(result)) => {
            Ok(Saturated { graph: runner.egraph, result, steps: steps.take() })
        }
        (_, Some(StopReason::NodeLimit(_)), _) => Err(Failure::NodeLimit(limits.nodes)),
        (_, Some(StopReason::IterationLimit(_)), _) => {
            Err(Failure::IterationLimit(limits.iterations))
        }
        _ => Err(Failure::Stuck),
    }
}

/// Applies every rule to every class that has no value yet, and records the steps.
///
/// To cross-check, it also rewrites classes that have one, so that a second value can meet it.
struct Unsolved {
    steps: Rc<RefCell<Vec<(Symbol, Subst)>>>,
}

impl RewriteScheduler<Node, Fold> for Unsolved {
    fn apply_rewrite(
        &mut self,
        _: usize,
        graph: &mut Graph,
        rule: &Rule,
        matches: Vec<SearchMatches<Node>>,
    ) -> usize {
        let mut applied = 0;
        for found in matches {
            for matched in found.substs {
                let class: Id = found.eclass;
                let is_open = graph[class].data.is_none();
                if (is_open || (CROSS_CHECK && !Fold::solved_earlier(graph, class)))
                    && !rule.applier.apply_one(graph, class, &matched, None, rule.name).is_empty()
                {
                    applied += 1;
                    self.steps.borrow_mut().extend(is_open.then_some((rule.name, matched)));
                }
            }
        }
        applied
    }
}
