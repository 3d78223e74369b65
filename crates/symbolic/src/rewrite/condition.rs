//! The conditions of the rules. None holds until its term has been folded to a value.

use egg::{Id, PatternAst, Subst};

use super::{Graph, Node, Value};

pub(crate) fn known(term: &str) -> impl Fn(&mut Graph, Id, &Subst) -> bool + use<> {
    holds(term, |_| true)
}

pub(crate) fn zero(term: &str) -> impl Fn(&mut Graph, Id, &Subst) -> bool + use<> {
    holds(term, Value::is_zero)
}

pub(crate) fn nonzero(term: &str) -> impl Fn(&mut Graph, Id, &Subst) -> bool + use<> {
    holds(term, |value| !value.is_zero())
}

fn holds(term: &str, test: fn(&Value) -> bool) -> impl Fn(&mut Graph, Id, &Subst) -> bool + use<> {
    let term: PatternAst<Node> = term.parse().expect("the rules' conditions are valid patterns");
    move |graph, _, matched| {
        let class = graph.add_instantiation(&term, matched);
        graph[class].data.as_ref().is_some_and(test)
    }
}
