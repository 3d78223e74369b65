//! Rewrites one term until no rule applies.

use std::rc::Rc;
use std::time::Duration;

use egg::{Id, RewriteScheduler, Runner, SearchMatches, StopReason};

use super::fold::CROSS_CHECK;
use super::{Clock, Fold, Graph, Node, Rule};
use crate::failure::Failure;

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

pub(crate) struct Saturated<C: Clock> {
    pub(crate) graph: Graph<C>,
    pub(crate) result: Rc<C::Series>,
}

pub(crate) fn saturate<C: Clock>(
    goal: &str,
    fold: Fold<C>,
    rules: &[Rule<C>],
    limits: Limits,
) -> Result<Saturated<C>, Failure> {
    let runner: Runner<Node, Fold<C>> = Runner::new(fold)
        .with_node_limit(limits.nodes)
        .with_iter_limit(limits.iterations)
        // A clock would make the outcome depend on the machine's load.
        .with_time_limit(Duration::MAX)
        .with_scheduler(Unsolved)
        .with_expr(&goal.parse().expect("goals are valid terms"))
        .run(rules);
    let value = runner.egraph[runner.roots[0]].data.as_ref();
    let result = value.and_then(super::Value::element);
    match (runner.egraph.analysis.failure, runner.stop_reason, result) {
        (Some(failure), ..) => Err(failure),
        (_, Some(StopReason::Saturated), Some(result)) => {
            Ok(Saturated { graph: runner.egraph, result })
        }
        (_, Some(StopReason::NodeLimit(_)), _) => Err(Failure::NodeLimit(limits.nodes)),
        (_, Some(StopReason::IterationLimit(_)), _) => {
            Err(Failure::IterationLimit(limits.iterations))
        }
        _ => Err(Failure::Stuck),
    }
}

/// Applies every rule to every class that has no value yet.
///
/// To cross-check, it also rewrites classes that have one, so that a second value can meet it.
struct Unsolved;

impl<C: Clock> RewriteScheduler<Node, Fold<C>> for Unsolved {
    fn apply_rewrite(
        &mut self,
        _: usize,
        graph: &mut Graph<C>,
        rule: &Rule<C>,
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
                }
            }
        }
        applied
    }
}
