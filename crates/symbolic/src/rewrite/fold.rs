//! The e-graph's analysis: folds arithmetic whose operands are known.

use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

use dashu_ratio::RBig;
use egg::{Analysis, DidMerge, Id, Language};
use rustc_hash::FxHashMap;

use super::{Clock, Node, Value};
use crate::failure::Failure;

pub(crate) type Graph<C> = egg::EGraph<Node, Fold<C>>;
pub(crate) type Rule<C> = egg::Rewrite<Node, Fold<C>>;

/// Whether a class with a value is still rewritten and folded, and its values compared.
///
/// Integration tests link the library without `cfg(test)`, so debug assertions turn it on too.
pub(super) const CROSS_CHECK: bool = cfg!(any(test, debug_assertions));

/// Everything that outlives the e-graph of one term.
#[derive(Debug)]
pub(crate) struct Fold<C: Clock> {
    pub(crate) clock: C,
    /// The terms of the recursion that earlier e-graphs have solved.
    solved: FxHashMap<Unknown, Rc<C::Series>>,
    pub(super) failure: Option<Failure>,
}

/// An operator with its indices.
type Unknown = (Discriminant<Node>, Vec<i32>);

impl<C: Clock> Fold<C> {
    pub(crate) fn new(clock: C) -> Self {
        Self { clock, solved: FxHashMap::default(), failure: None }
    }

    /// Keeps the solved terms of the recursion, and drops the steps that led to them.
    pub(crate) fn keep_solved(graph: Graph<C>) -> Self {
        let solved: Vec<_> = (graph.classes())
            .flat_map(|class| class.iter().map(move |node| (node, &class.data)))
            .filter_map(|(node, value)| Some((unknown(&graph, node)?, value.as_ref()?.element()?)))
            .collect();
        let mut fold = graph.analysis;
        fold.solved.extend(solved);
        fold
    }

    /// Whether an earlier e-graph has solved this class, so that no rule need look at it.
    pub(super) fn solved_earlier(graph: &Graph<C>, class: Id) -> bool {
        let mut unknowns = graph[class].iter().filter_map(|node| unknown(graph, node));
        unknowns.any(|unknown| graph.analysis.solved.contains_key(&unknown))
    }

    fn fold(&mut self, node: &Node, operands: &[Value<C::Series>]) -> Option<Value<C::Series>> {
        use Value::{Index, Number, Products, Series};
        Some(match (node, operands) {
            (Node::Index(index), []) => Index(*index),
            (Node::Generator, []) => Value::series(self.clock.generator()),
            (Node::Nothing, []) => Value::combination(&[]),
            (Node::Bernoulli(_), [Index(j)]) => Number(bernoulli_over_factorial(*j)),
            (Node::Inverse(_), [Index(j)]) => Number(RBig::ONE / RBig::from(*j)),
            (Node::InverseFactorial(_), [Index(j)]) => {
                Number((1..=*j).fold(RBig::ONE, |rest, n| rest / RBig::from(n)))
            }
            (Node::Add(_), [Index(a), Index(b)]) => Index(a + b),
            (Node::Subtract(_), [Index(a), Index(b)]) => Index(a - b),
            (Node::Add(_), [Products(a), Products(b)]) => Products([a.as_slice(), b].concat()),
            (Node::Add(_), [Series(a), Series(b)]) => {
                Value::combination(&[(RBig::ONE, a), (RBig::ONE, b)])
            }
            (Node::Subtract(_), [Series(a), Series(b)]) => {
                Value::combination(&[(RBig::ONE, a), (RBig::NEG_ONE, b)])
            }
            (Node::Scale(_), [Number(factor), Series(a)]) => {
                Value::combination(&[(factor.clone(), a)])
            }
            (Node::Bracket(_) | Node::Product(_), [a, b]) => {
                Products(vec![[a.element()?, b.element()?]])
            }
            (Node::Truncate(_), [Index(commutators), Products(pairs)]) => {
                let sum = self.clock.sum_of_products(pairs, *commutators);
                self.checked(sum)?
            }
            (Node::Ends(_), [operand])
                if let Some(ends) = Value::late_ends(&operand.element()?) =>
            {
                ends
            }
            (_, [operand]) => {
                let image = self.clock.linear_map(node, &*operand.element()?)?;
                self.checked(image)?
            }
            _ => return None,
        })
    }

    fn checked(&mut self, result: Result<C::Series, Failure>) -> Option<Value<C::Series>> {
        result
            .inspect_err(|failure| self.failure = Some(*failure))
            .ok()
            .map(Rc::new)
            .map(Value::series)
    }
}

impl<C: Clock> Analysis<Node> for Fold<C> {
    type Data = Option<Value<C::Series>>;

    fn make(graph: &mut Graph<C>, node: &Node, _: Id) -> Option<Value<C::Series>> {
        if graph.analysis.failure.is_some() {
            return None;
        }
        if let Some(unknown) = unknown(graph, node) {
            return graph.analysis.solved.get(&unknown).cloned().map(Value::series);
        }
        let operands = node.children().iter().map(|&child| graph[child].data.clone());
        let operands: Vec<Value<C::Series>> = operands.collect::<Option<_>>()?;
        graph.analysis.fold(node, &operands)
    }

    fn remake(graph: &mut Graph<C>, node: &Node, class: Id) -> Option<Value<C::Series>> {
        let known = graph[class].data.clone().filter(|_| !CROSS_CHECK);
        known.or_else(|| Self::make(graph, node, class))
    }

    fn merge(
        &mut self,
        kept: &mut Option<Value<C::Series>>,
        other: Option<Value<C::Series>>,
    ) -> DidMerge {
        egg::merge_option(kept, other, |kept, other| {
            if CROSS_CHECK && *kept != other {
                self.failure.get_or_insert(Failure::Unsound);
            }
            DidMerge(false, false)
        })
    }

    /// Lets a rule match a computed index as it would a literal one.
    fn modify(graph: &mut Graph<C>, class: Id) {
        if let Some(index) = graph[class].data.as_ref().and_then(Value::index) {
            let literal = graph.add(Node::Index(index));
            graph.union(class, literal);
        }
    }
}

fn unknown<C: Clock>(graph: &Graph<C>, node: &Node) -> Option<Unknown> {
    let index = |class: &Id| graph[*class].data.as_ref()?.index();
    use Node::*;
    match node {
        Omega(_) | Dyson(_) | Horner(_) | Logarithm(_) | Effective(_) | Kick(_) | Moving(_)
        | Turned(_) => {
            Some((discriminant(node), node.children().iter().map(index).collect::<Option<_>>()?))
        }
        _ => None,
    }
}

/// Bⱼ/j!, the coefficient of zʲ in z/(eᶻ − 1).
pub(crate) fn bernoulli_over_factorial(j: i32) -> RBig {
    let mut coefficients = vec![RBig::ONE];
    for _ in 0..j {
        let (mut factorial, mut next) = (RBig::ONE, RBig::ZERO);
        for (earlier, n) in coefficients.iter().rev().zip(2..) {
            factorial *= RBig::from(n);
            next -= earlier / &factorial;
        }
        coefficients.push(next);
    }
    coefficients.swap_remove(j as usize)
}
