//! Gauss collocation for Y′ = G(s)·Y from the identity, with one step in each SIMD lane.
//!
//! It has order 16 and conserves quadratic invariants. The derivative of a step with respect to G is
//! therefore exactly the Gauss quadrature of the continuous formula.

use std::sync::LazyLock;

use epicycle_numerics::number::{Cx, Field, Lanes};
use epicycle_numerics::quadrature::gauss_legendre;

pub(super) const STAGES: usize = 8;
/// The largest product of a step and the spectral radius of G.
pub(super) const STEP_ANGLE: f64 = 2.0;
const SWEEP_LIMIT: usize = 40;

/// One entry of a matrix at each stage.
pub(super) type Stages = [Cx<Lanes>; STAGES];

/// An entry of a sparse matrix.
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) values: Stages,
}

/// The integral of Lagrange polynomial j up to node i, at `[i][j]`. The last row is for the whole step.
static INTEGRALS: LazyLock<[[f64; STAGES]; STAGES + 1]> = LazyLock::new(|| {
    let rule = gauss_legendre(STAGES);
    let lagrange = |j: usize, x: f64| -> f64 {
        (0..STAGES).filter(|&m| m != j).map(|m| (x - rule[m].0) / (rule[j].0 - rule[m].0)).product()
    };
    std::array::from_fn(|i| {
        let end = rule.get(i).map_or(1.0, |(node, _)| *node);
        std::array::from_fn(|j| {
            rule.iter().map(|(x, weight)| end * weight * lagrange(j, end * x)).sum()
        })
    })
});

/// Y at the stages and at the end, each column by column.
#[inline(always)]
pub(super) fn solve(generator: &[Entry], size: usize) -> (Vec<Stages>, Vec<Cx<Lanes>>) {
    let (integrals, zero) = (&*INTEGRALS, Cx::<Lanes>::ZERO);
    let (mut stages, mut ends) =
        (vec![[zero; STAGES]; size * size], Vec::with_capacity(size * size));
    let mut slopes = vec![[zero; STAGES]; size];
    for (column, values) in stages.chunks_mut(size).enumerate() {
        values[column] = [zero.like(1.0); STAGES];
        let start = |row: usize| zero.like(f64::from(row == column));
        for _ in 0..SWEEP_LIMIT {
            let mut is_settled = true;
            // Each row sees the new values of those before it, which halves the sweeps.
            for (row, slope) in slopes.iter_mut().enumerate() {
                *slope = [zero; STAGES];
                for entry in generator.iter().filter(|entry| entry.row == row) {
                    for stage in 0..STAGES {
                        slope[stage] = slope[stage]
                            .plus_product(&entry.values[stage], &values[entry.column][stage]);
                    }
                }
                let before = values[row][STAGES - 1];
                for (value, weights) in values[row].iter_mut().zip(integrals) {
                    *value = integral(start(row), weights, slope);
                }
                let after = &values[row][STAGES - 1];
                is_settled &=
                    after.minus(&before).norm_sqr().sum() <= 1e-29 * after.norm_sqr().sum();
            }
            if is_settled {
                break;
            }
        }
        for (row, slope) in slopes.iter().enumerate() {
            ends.push(integral(start(row), &integrals[STAGES], slope));
        }
    }
    (stages, ends)
}

#[inline(always)]
fn integral(mut sum: Cx<Lanes>, weights: &[f64; STAGES], slopes: &Stages) -> Cx<Lanes> {
    for (&weight, slope) in weights.iter().zip(slopes) {
        sum = sum.plus_multiple(slope, &Lanes::ZERO.like(weight));
    }
    sum
}
