//! Gauss–Legendre rules.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::number::Real;

const MOST_NODES: usize = 8;

/// The rising nodes on 0…1 with their weights, for up to eight nodes.
pub fn gauss_legendre(nodes: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<[Vec<(f64, f64)>; MOST_NODES + 1]> =
        LazyLock::new(|| std::array::from_fn(|count| gauss_legendre_in(count, &0.0)));
    &RULES[nodes]
}

/// The same for any number of nodes, at the precision of `like`.
pub fn gauss_legendre_in<R: Real>(nodes: usize, like: &R) -> Vec<(R, R)> {
    (0..nodes).map(|k| node(nodes, k, &like.like(1.0))).collect()
}

/// Newton's method on the Legendre polynomial, which Bonnet's recurrence gives.
fn node<R: Real>(count: usize, k: usize, one: &R) -> (R, R) {
    let (n, mut slope) = (count as f64, one.clone());
    let mut x = one.like(-(PI * (k as f64 + 0.75) / (n + 0.5)).cos());
    for _ in 0..8 {
        let bonnet = |(before, value): (R, R), j: usize| {
            let next = x
                .times(&value)
                .scaled((2 * j + 1) as f64)
                .minus(&before.scaled(j as f64))
                .divided(j + 1);
            (value, next)
        };
        let (before, value) = (0..count).fold((one.like(0.0), one.clone()), bonnet);
        slope = before.minus(&x.times(&value)).scaled(n).over(&one.minus(&x.times(&x)));
        x = x.minus(&value.over(&slope));
    }
    (x.plus(one).scaled(0.5), one.over(&one.minus(&x.times(&x)).times(&slope).times(&slope)))
}

#[test]
fn each_rule_is_exact_through_its_degree() {
    for nodes in 1..=MOST_NODES {
        for power in 0..2 * nodes as i32 {
            let sum: f64 =
                gauss_legendre(nodes).iter().map(|(x, weight)| weight * x.powi(power)).sum();
            assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-14);
        }
    }
}
