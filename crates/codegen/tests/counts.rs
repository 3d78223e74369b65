//! Locks the operation counts of the paper's f's.

use epicycle_codegen::{Effort, Series};
use epicycle_symbolic::{Orders, Problem};

fn counts(orders: std::ops::RangeInclusive<usize>, effort: Effort) -> String {
    let problem = Problem::paper();
    let line = |order: usize| {
        let derived = problem.magnus(Orders::new(order, order).unwrap()).unwrap();
        format!("K = N = {order}: {}\n", Series::magnus(&problem, &derived, effort).unwrap().cost())
    };
    orders.map(line).collect()
}

#[test]
fn without_a_search() {
    insta::assert_snapshot!(counts(1..=10, Effort::Quick));
}

/// The test of `generate --check` locks order 8, which takes longer.
#[test]
fn with_a_search() {
    insta::assert_snapshot!(counts(1..=4, Effort::Thorough));
}
