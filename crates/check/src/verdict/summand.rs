//! The printed terms of a formula, at every depth, and what each adds to its value.

use crate::algebra::Value;
use crate::meaning::Evaluator;
use crate::syntax::{Expr, Node};

pub(super) struct Summand<'e> {
    pub(super) expr: &'e Expr,
    /// The operand to follow at each node from the root.
    path: Vec<usize>,
    /// What it adds to the whole formula, with all the factors around it.
    pub(super) contribution: Value,
}

impl<'e> Summand<'e> {
    /// The terms of `root`, outer ones first, as far as the work allows.
    ///
    /// The terms inside one are listed only if its contribution is `relevant`.
    pub(super) fn all(
        root: &'e Expr,
        evaluator: &mut Evaluator,
        relevant: impl Fn(&Value) -> bool,
    ) -> Vec<Self> {
        let mut pending = match root.node {
            Node::Sum => terms_within(root, &[]),
            _ => vec![(root, Vec::new())],
        };
        let mut summands = Vec::new();
        while !pending.is_empty() {
            for (expr, path) in std::mem::take(&mut pending) {
                let Ok(contribution) = evaluator.value(&isolated(root, &path, expr)) else {
                    continue;
                };
                if relevant(&contribution) {
                    pending.extend(terms_within(expr, &path));
                }
                summands.push(Self { expr, path, contribution });
            }
        }
        summands
    }

    /// What `replacement` would add in its place.
    pub(super) fn contribution_of(
        &self,
        replacement: &Expr,
        root: &Expr,
        evaluator: &mut Evaluator,
    ) -> Option<Value> {
        evaluator.value(&isolated(root, &self.path, replacement)).ok()
    }

    /// Names the sum that it is a term of.
    pub(super) fn sum(&self) -> &[usize] {
        &self.path[..self.path.len().saturating_sub(1)]
    }

    /// Whether `other` is this term or a part of it.
    pub(super) fn contains(&self, other: &Self) -> bool {
        other.path.starts_with(&self.path)
    }
}

/// The terms of the outermost sums that `expr` is linear in.
fn terms_within<'e>(expr: &'e Expr, path: &[usize]) -> Vec<(&'e Expr, Vec<usize>)> {
    let linear = match expr.node {
        Node::Derivative { .. } => 1,
        Node::Reciprocal | Node::Power | Node::Call(_) => 0,
        _ => expr.operands.len(),
    };
    let within = |(index, operand): (usize, &'e Expr)| {
        let path = [path, &[index]].concat();
        match expr.node {
            Node::Sum | Node::Matrix => vec![(operand, path)],
            _ => terms_within(operand, &path),
        }
    };
    expr.operands.iter().take(linear).enumerate().flat_map(within).collect()
}

/// `root` with `term` at the end of `path`, and without the other terms of the sums on the way.
fn isolated(root: &Expr, path: &[usize], term: &Expr) -> Expr {
    let Some((&chosen, rest)) = path.split_first() else { return term.clone() };
    if root.node == Node::Sum {
        return isolated(&root.operands[chosen], rest, term);
    }
    let operands = root.operands.iter().enumerate().map(|(index, operand)| match root.node {
        _ if index == chosen => isolated(operand, rest, term),
        Node::Matrix => Expr::integer(0, operand.span),
        _ => operand.clone(),
    });
    Expr::new(root.node.clone(), operands.collect::<Vec<_>>(), root.span)
}
