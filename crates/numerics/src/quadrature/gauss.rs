//! Gauss–Legendre rules.

use std::f64::consts::PI;
use std::sync::LazyLock;

const MOST_NODES: usize = 8;

/// The rising nodes on 0…1 with their weights, for up to eight nodes.
pub fn gauss_legendre(nodes: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<[Vec<(f64, f64)>; MOST_NODES + 1]> =
        LazyLock::new(|| std::array::from_fn(|count| (0..count).map(|k| node(count, k)).collect()));
    &RULES[nodes]
}

/// Newton's method on the Legendre polynomial, which Bonnet's recurrence gives.
fn node(count: usize, k: usize) -> (f64, f64) {
    let (n, mut slope) = (count as f64, 1.0);
    let mut x = -(PI * (k as f64 + 0.75) / (n + 0.5)).cos();
    for _ in 0..8 {
        let bonnet = |(before, value): (f64, f64), j: f64| {
            (value, ((2.0 * j + 1.0) * x * value - j * before) / (j + 1.0))
        };
        let (before, value) = (0..count).map(|j| j as f64).fold((0.0, 1.0), bonnet);
        slope = n * (before - x * value) / (1.0 - x * x);
        x -= value / slope;
    }
    (x.midpoint(1.0), 1.0 / ((1.0 - x * x) * slope * slope))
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
