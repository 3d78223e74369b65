//! Gauss–Legendre and Gauss–Lobatto rules.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::number::Real;

const MOST_NODES: usize = 8;

/// The rising nodes on 0…1 with their weights, for up to eight nodes.
pub fn gauss_legendre(nodes: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<[Vec<(f64, f64)>; MOST_NODES + 1]> = LazyLock::new(|| {
        std::array::from_fn(|count| (0..count).map(|k| node(count, k, &1.0)).collect())
    });
    &RULES[nodes]
}

/// Lobatto's rule on 0…1, whose nodes include both ends. The third number of each is what its value adds
/// to the highest Legendre coefficient that the nodes resolve.
pub fn gauss_lobatto_in<R: Real>(nodes: usize, like: &R) -> Vec<(R, R, f64)> {
    let (one, degree) = (like.like(1.0), nodes - 1);
    let node = |k: usize| {
        let mut x = one.like(-(PI * k as f64 / degree as f64).cos());
        for _ in 0..12 {
            let (before, value) = legendre(degree, &x);
            x = x.minus(&x.times(&value).minus(&before).over(&value.scaled(nodes as f64)));
        }
        let (_, value) = legendre(degree, &x);
        let weight = one.over(&value.times(&value).scaled((degree * nodes) as f64));
        let highest = weight.times(&value).to_f64() * degree as f64;
        (x.plus(&one).scaled(0.5), weight, highest)
    };
    (0..nodes).map(node).collect()
}

/// The Legendre polynomials of this degree less one, and of this degree, by Bonnet's recurrence.
fn legendre<R: Real>(degree: usize, x: &R) -> (R, R) {
    (0..degree).fold((x.like(0.0), x.like(1.0)), |(before, value), j| {
        let next = x.times(&value).scaled((2 * j + 1) as f64).minus(&before.scaled(j as f64));
        (value, next.divided(j + 1))
    })
}

/// Newton's method on the Legendre polynomial.
fn node<R: Real>(count: usize, k: usize, one: &R) -> (R, R) {
    let (n, mut slope) = (count as f64, one.clone());
    let mut x = one.like(-(PI * (k as f64 + 0.75) / (n + 0.5)).cos());
    for _ in 0..8 {
        let (before, value) = legendre(count, &x);
        slope = before.minus(&x.times(&value)).scaled(n).over(&one.minus(&x.times(&x)));
        x = x.minus(&value.over(&slope));
    }
    (x.plus(one).scaled(0.5), one.over(&one.minus(&x.times(&x)).times(&slope).times(&slope)))
}

#[test]
fn each_rule_is_exact_through_its_degree() {
    let lobatto = gauss_lobatto_in(16, &0.0);
    for power in 0..30 {
        let sum: f64 = lobatto.iter().map(|(x, weight, _)| weight * x.powi(power)).sum();
        assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-14);
    }
    for nodes in 1..=MOST_NODES {
        for power in 0..2 * nodes as i32 {
            let sum: f64 =
                gauss_legendre(nodes).iter().map(|(x, weight)| weight * x.powi(power)).sum();
            assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-14);
        }
    }
}
