//! The e-graph's analysis: folds arithmetic whose operands are known.

use std::rc::Rc;

use dashu_ratio::RBig;
use egg::{Analysis, DidMerge, Id, Language};
use rustc_hash::FxHashMap;

use super::{Node, Value};
use crate::failure::Failure;
use crate::packed::{Algebra, Alphabet, Element, Truncation};

pub(crate) type Graph = egg::EGraph<Node, Fold>;
pub(crate) type Rule = egg::Rewrite<Node, Fold>;

/// Whether a class with a value is still rewritten and folded, and its values compared.
///
/// Integration tests link the library without `cfg(test)`, so debug assertions turn it on too.
pub(super) const CROSS_CHECK: bool = cfg!(any(test, debug_assertions));

/// Everything that outlives the e-graph of one term.
#[derive(Debug)]
pub(crate) struct Fold {
    pub(crate) alphabet: Alphabet,
    pub(crate) algebra: Algebra,
    generator: Rc<Element>,
    order: i32,
    /// The terms of the recursion that earlier e-graphs have solved.
    solved: FxHashMap<Unknown, Rc<Element>>,
    pub(super) failure: Option<Failure>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Unknown {
    Term(i32),
    Horner(i32, i32),
}

impl Fold {
    pub(crate) fn new(
        alphabet: Alphabet,
        algebra: Algebra,
        generator: Element,
        order: i32,
    ) -> Self {
        let generator = Rc::new(generator);
        Self { alphabet, algebra, generator, order, solved: FxHashMap::default(), failure: None }
    }

    /// Keeps the solved terms of the recursion, and drops the steps that led to them.
    pub(crate) fn keep_solved(graph: Graph) -> Self {
        let solved: Vec<_> = (graph.classes())
            .flat_map(|class| class.iter().map(move |node| (node, &class.data)))
            .filter_map(|(node, value)| Some((unknown(&graph, node)?, value.as_ref()?.element()?)))
            .collect();
        let mut fold = graph.analysis;
        fold.solved.extend(solved);
        fold
    }

    /// Whether an earlier e-graph has solved this class, so that no rule need look at it.
    pub(super) fn solved_earlier(graph: &Graph, class: Id) -> bool {
        let mut unknowns = graph[class].iter().filter_map(|node| unknown(graph, node));
        unknowns.any(|unknown| graph.analysis.solved.contains_key(&unknown))
    }

    pub(crate) fn into_tables(self) -> (Alphabet, Algebra) {
        (self.alphabet, self.algebra)
    }

    /// What is needed of a series that has `commutators` with Ω still to pass, and then ∫.
    ///
    /// ∫ needs order N + 1 only where there is no E. If every term of A has E, then Ω starts at
    /// order 1 with A's own harmonics; otherwise it starts at order 0, without E.
    fn truncation(&self, commutators: i32) -> Truncation {
        let steps = if self.generator.has_secular_term() { 0 } else { commutators };
        Truncation {
            order: self.order + 1 - steps,
            max_harmonic: steps * self.generator.highest_harmonic(),
        }
    }

    fn fold(&mut self, node: &Node, operands: &[Value]) -> Option<Value> {
        use Value::{Index, Number, Products, Series};
        Some(match (node, operands) {
            (Node::Index(index), []) => Index(*index),
            (Node::Generator, []) => Value::series(Rc::clone(&self.generator)),
            (Node::Nothing, []) => Value::combination(&[]),
            (Node::Bernoulli(_), [Index(j)]) => Number(bernoulli_over_factorial(*j)),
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
                let truncation = self.truncation(*commutators);
                let sum = Element::sum_of_products(pairs, &mut self.algebra, truncation);
                self.checked(sum)?
            }
            (_, [operand]) => {
                let image = self.linear_map(node, operand)?;
                self.checked(image)?
            }
            _ => return None,
        })
    }

    fn linear_map(&mut self, node: &Node, operand: &Value) -> Option<Result<Element, Failure>> {
        let alphabet = &mut self.alphabet;
        Some(match node {
            Node::Oscillating(_) => operand.element()?.oscillating(self.order),
            Node::Secular(_) => operand.element()?.secular(self.order + 1),
            Node::OverHarmonic(_) => operand.element()?.over_harmonic(),
            Node::Derivative(_) => {
                let series = operand.element()?;
                series.derivative(alphabet, self.order + i32::from(series.has_secular_term()))
            }
            Node::Ends(_) => operand.element()?.ends(),
            Node::Lowered(_) => operand.element()?.lowered(alphabet),
            Node::Unnested(_) => operand.element()?.unnested(alphabet),
            Node::Named(_) => operand.element()?.named(alphabet),
            _ => return None,
        })
    }

    fn checked(&mut self, result: Result<Element, Failure>) -> Option<Value> {
        result
            .inspect_err(|failure| self.failure = Some(*failure))
            .ok()
            .map(Rc::new)
            .map(Value::series)
    }
}

impl Analysis<Node> for Fold {
    type Data = Option<Value>;

    fn make(graph: &mut Graph, node: &Node, _: Id) -> Option<Value> {
        if graph.analysis.failure.is_some() {
            return None;
        }
        if let Some(unknown) = unknown(graph, node) {
            return graph.analysis.solved.get(&unknown).cloned().map(Value::series);
        }
        let operands = node.children().iter().map(|&child| graph[child].data.clone());
        let operands: Vec<Value> = operands.collect::<Option<_>>()?;
        graph.analysis.fold(node, &operands)
    }

    fn remake(graph: &mut Graph, node: &Node, class: Id) -> Option<Value> {
        let known = graph[class].data.clone().filter(|_| !CROSS_CHECK);
        known.or_else(|| Self::make(graph, node, class))
    }

    fn merge(&mut self, kept: &mut Option<Value>, other: Option<Value>) -> DidMerge {
        egg::merge_option(kept, other, |kept, other| {
            if CROSS_CHECK && *kept != other {
                self.failure.get_or_insert(Failure::Unsound);
            }
            DidMerge(false, false)
        })
    }

    /// Lets a rule match a computed index as it would a literal one.
    fn modify(graph: &mut Graph, class: Id) {
        if let Some(index) = graph[class].data.as_ref().and_then(Value::index) {
            let literal = graph.add(Node::Index(index));
            graph.union(class, literal);
        }
    }
}

fn unknown(graph: &Graph, node: &Node) -> Option<Unknown> {
    let index = |class: &Id| graph[*class].data.as_ref()?.index();
    match node {
        Node::Omega(k) | Node::Dyson(k) => Some(Unknown::Term(index(k)?)),
        Node::Horner([j, k]) => Some(Unknown::Horner(index(j)?, index(k)?)),
        _ => None,
    }
}

/// Bⱼ/j!, the coefficient of zʲ in z/(eᶻ − 1).
fn bernoulli_over_factorial(j: i32) -> RBig {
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
