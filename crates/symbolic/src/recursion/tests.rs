//! Faulty rules and tight limits, which no public function can set up.

use super::*;

fn solve(recursion: &Recursion) -> Result<Vec<Matrix>, Error> {
    recursion.solve(&Problem::paper(), Orders::new(3, 3)?, &|_| ()).map(Solved::unpack)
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
