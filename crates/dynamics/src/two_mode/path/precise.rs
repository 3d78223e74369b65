//! Λ in double-double, for loops so slow that its last digits in `f64` matter.

use std::sync::LazyLock;

use epicycle_numerics::number::{Cx, Double, Field, Real, Scalar};
use epicycle_numerics::quadrature::NODES;
use num_complex::Complex64;

use super::{Path, factors};

/// A quarter of a panel that resolves λ to 14 digits resolves it to more than 26.
const PARTS: usize = 4;

/// The nodes and weights of Fejér's first rule on 0…1.
static RULE: LazyLock<[(Double, Double); NODES]> = LazyLock::new(|| {
    let one = Double::ZERO.like(1.0);
    std::array::from_fn(|node| {
        let angle = one.pi().scaled((2 * node + 1) as f64).divided(2 * NODES);
        let weight = (1..NODES / 2).fold(one, |sum, k| {
            sum.minus(&angle.scaled(2.0 * k as f64).sin_cos().1.scaled(2.0).divided(4 * k * k - 1))
        });
        (one.minus(&angle.sin_cos().1).scaled(0.5), weight.divided(NODES))
    })
});

impl Path {
    /// Λ/T at rising times, with 12 more digits than [`Path::phase`].
    pub(crate) fn precise_phases(&self, times: &[f64]) -> Vec<Cx<Double>> {
        let inner = |pair: &[f64]| {
            let (start, width) = (pair[0], pair[1] - pair[0]);
            (0..PARTS).map(move |part| start + width * part as f64 / PARTS as f64)
        };
        let mut cuts = self.mesh.edges().windows(2).flat_map(inner).peekable();
        let (mut reached, mut sum) = (0.0, Cx::new(Complex64::ZERO, &Double::ZERO));
        let phase = |&time: &f64| {
            while reached < time {
                let end = cuts.next_if(|&cut| cut < time).unwrap_or(time).max(reached);
                sum = sum.plus(&self.precise_part(reached, end));
                reached = end;
            }
            sum
        };
        times.iter().map(phase).collect()
    }

    fn precise_part(&self, start: f64, end: f64) -> Cx<Double> {
        let zero = Double::ZERO;
        let width = zero.like(end).minus(&zero.like(start));
        let times = RULE.map(|(node, _)| zero.like(start).plus_product(&width, &node));
        let rough = self.jets(&times.map(|time| time.to_f64()), 0, 1.0).eigenvalues;
        let mut expander = self.functions.expander(1, &zero);
        let mut sum = Cx::new(Complex64::ZERO, &zero);
        for ((time, rough), (_, weight)) in times.iter().zip(rough).zip(RULE.iter()) {
            expander.expand(time, &zero, 1, self.functions.piece_at(start));
            let ([a, b], root) = (factors(&expander, 0), Cx::new(rough, &zero));
            let correction = a.times(&b).minus(&root.times(&root)).to_f64() / (2.0 * rough);
            sum = sum.plus(&root.plus(&Cx::new(correction, &zero)).times_real(weight));
        }
        sum.times_real(&width)
    }
}
