//! The conditions of the rules. None holds until its term has been folded to a value.

use egg::{Id, PatternAst, Subst};

use super::{Clock, Graph, Node, Value};

pub(crate) fn known<C: Clock>(term: &str) -> impl Fn(&mut Graph<C>, Id, &Subst) -> bool + use<C> {
    holds(term, |_| true)
}

pub(crate) fn zero<C: Clock>(term: &str) -> impl Fn(&mut Graph<C>, Id, &Subst) -> bool + use<C> {
    holds(term, Value::is_zero)
}

pub(crate) fn nonzero<C: Clock>(term: &str) -> impl Fn(&mut Graph<C>, Id, &Subst) -> bool + use<C> {
    holds(term, |value| !value.is_zero())
}

fn holds<C: Clock>(
    term: &str,
    test: fn(&Value<C::Series>) -> bool,
) -> impl Fn(&mut Graph<C>, Id, &Subst) -> bool + use<C> {
    let term: PatternAst<Node> = term.parse().expect("the rules' conditions are valid patterns");
    move |graph, _, matched| {
        let class = graph.add_instantiation(&term, matched);
        graph[class].data.as_ref().is_some_and(test)
    }
}
