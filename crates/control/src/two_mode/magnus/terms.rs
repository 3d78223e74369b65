//! The Magnus terms of a traceless 2×2 generator, by quadrature.

use epicycle_numerics::quadrature::{Mesh, NODES, Rule};
use nalgebra::Vector3;
use num_complex::Complex64;

/// A traceless matrix by its components along σz, σ₊ and σ₋.
pub(super) type Traceless = Vector3<Complex64>;

pub(super) const Z: usize = 0;
pub(super) const RAISING: usize = 1;
pub(super) const LOWERING: usize = 2;

fn commutator(a: &Traceless, b: &Traceless) -> Traceless {
    let cross = |i: usize, j: usize| a[i] * b[j] - a[j] * b[i];
    Traceless::new(cross(RAISING, LOWERING), 2.0 * cross(Z, RAISING), 2.0 * cross(LOWERING, Z))
}

/// B_j/j! for j below `count`: the Taylor coefficients of x/(eˣ − 1).
fn bernoulli_factors(count: usize) -> Vec<f64> {
    let mut factors = vec![1.0];
    while factors.len() < count {
        let (mut factorial, mut sum) = (1.0, 0.0);
        for (distance, factor) in factors.iter().rev().enumerate() {
            factorial *= (distance + 2) as f64;
            sum += factor / factorial;
        }
        // Beyond B_1 the odd ones vanish, and round-off must not stand in for them.
        factors.push(if factors.len() > 1 && factors.len() % 2 == 1 { 0.0 } else { -sum });
    }
    factors
}

/// Ω₁ + … + Ω_`order` at the end of the mesh, for the generator with these values at its nodes.
///
/// dΩ/dt = Σ_j B_j/j! ad_Ω^j(generator), sorted by degree in the generator.
pub(super) fn magnus_sum(mesh: &Mesh, generator: &[Traceless], order: usize) -> Traceless {
    let (rule, factors) = (Rule::get(), bernoulli_factors(order));
    let mut totals = vec![Traceless::zeros(); order];
    // Ω_(n+1), and the part of degree n + 1 of ad_Ω^j(generator) at [n][j], within one panel.
    let mut terms = vec![[Traceless::zeros(); NODES]; order];
    let mut nested = vec![terms.clone(); order];
    for (edges, values) in mesh.edges().windows(2).zip(generator.as_chunks::<NODES>().0) {
        nested[0][0] = *values;
        for n in 0..order {
            for j in 1..=n {
                nested[n][j] = std::array::from_fn(|node| {
                    let part =
                        |m: usize| commutator(&terms[m][node], &nested[n - 1 - m][j - 1][node]);
                    (0..=n - j).map(part).sum()
                });
            }
            for component in [Z, RAISING, LOWERING] {
                let rate: [Complex64; NODES] = std::array::from_fn(|node| {
                    let parts = (0..=n).map(|j| factors[j] * nested[n][j][node][component]);
                    parts.sum::<Complex64>() * (edges[1] - edges[0])
                });
                for (term, part) in terms[n].iter_mut().zip(rule.partial(&rate)) {
                    term[component] = totals[n][component] + part;
                }
                totals[n][component] += rule.total(&rate);
            }
        }
    }
    totals.iter().sum()
}
