//! Faulty rules and tight limits, which no public function can set up.

use egg::rewrite as rule;

use super::*;
use crate::rewrite::{known, nonzero};

type Recursion = super::Recursion<ByPhase>;
type Rule = super::Rule<ByPhase>;

fn solve(recursion: &Recursion) -> Result<Vec<Matrix>, Error> {
    recursion.solve(&Problem::paper(), Orders::new(3, 3)?, &|_, _| ()).map(Solved::unpack)
}

#[track_caller]
fn assert_stops(recursion: &Recursion, cause: &str) {
    let error = solve(recursion).unwrap_err().to_string();
    assert!(error.contains(cause) && !error.contains("budget"), "{error}");
}

#[test]
fn a_missing_rule_is_reported_as_stuck() {
    let mut recursion = Recursion::magnus();
    recursion.rules.retain(|rule| rule.name.as_str() != "name");
    assert_stops(&recursion, "the rules are stuck");
}

#[test]
fn each_limit_of_egg_is_named() {
    let within = |limits| Recursion { limits, ..Recursion::magnus() };
    assert_stops(&within(Limits { nodes: 5, ..Limits::default() }), "limit of 5 nodes");
    assert_stops(&within(Limits { iterations: 2, ..Limits::default() }), "limit of 2 iterations");
}

/// The Magnus rules with `extra` before them all, and after them all.
fn with_rule(extra: impl Fn() -> Rule) -> [Recursion; 2] {
    let [mut first, mut last] = [Recursion::magnus(), Recursion::magnus()];
    first.rules.insert(0, extra());
    last.rules.push(extra());
    [first, last]
}

#[test]
fn an_unsound_rule_is_caught_whichever_fires_first() {
    let unsound: [fn() -> Rule; 4] = [
        || {
            rule!("wrong-sign"; "(fast ?f)" => "(+ (ends (over-m ?f)) (fast (d (over-m ?f))))"
            if nonzero("?f"))
        },
        || rule!("no-remainder"; "(fast ?f)" => "(ends (over-m ?f))" if nonzero("?f")),
        || rule!("no-secular-part"; "(integral ?f)" => "(fast (oscillating ?f))" if known("?f")),
        || rule!("wrong-bernoulli"; "(horner ?j 1)" => "(* (bernoulli (+ ?j 1)) A)"),
    ];
    for recursion in unsound.into_iter().flat_map(with_rule) {
        assert_stops(&recursion, "equate two different values");
    }
}

#[test]
fn a_second_sound_route_changes_nothing() {
    let sound = || {
        rule!("commuted"; "(integral ?f)"
        => "(+ (slow (secular ?f)) (fast (oscillating ?f)))" if known("?f"))
    };
    for recursion in with_rule(sound) {
        assert_eq!(solve(&recursion).unwrap(), solve(&Recursion::magnus()).unwrap());
    }
}
