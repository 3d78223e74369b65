//! ∫λ dt in double-double arithmetic, so that the phases of a long run keep their digits.
//!
//! Rayleigh's quotient l·H·r/(l·r) is of second order in the errors of the vectors, so those of the track serve.

use epicycle_numerics::number::{Cx, Double, Field, Real};
use epicycle_numerics::quadrature::gauss_legendre_in;
use num_complex::Complex64;

use super::arc::hamiltonian;
use super::track::track;
use crate::integrator::Equation;

/// The nodes of the rule that is used, and of a rougher one that shows its error.
const RULES: [usize; 2] = [22, 18];

/// ∫λ dt of each mode from 0 to some time.
#[derive(Clone)]
pub(crate) struct Angles {
    pub(crate) values: Vec<Cx<Double>>,
    /// An estimate for any of them, apart from the errors of the vectors.
    pub(crate) error: f64,
}

/// At the rising `times`. The `edges` are those of the track. Nothing, if the modes are lost.
pub(crate) fn angles(equation: &Equation, edges: &[f64], times: &[f64]) -> Option<Vec<Angles>> {
    let (zero, mut edges) = (Double::ZERO, [edges, times].concat());
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let rules = RULES.iter().enumerate().flat_map(|(rule, &count)| {
        gauss_legendre_in(count, &zero).into_iter().map(move |node| (rule, node))
    });
    let mut nodes = Vec::from_iter(rules);
    nodes.sort_by(|a, b| a.1.0.to_f64().total_cmp(&b.1.0.to_f64()));
    let width = |ends: &[f64]| zero.like(ends[1]).minus(&zero.like(ends[0]));
    let time = |ends: &[f64], node: &Double| zero.like(ends[0]).plus(&width(ends).times(node));
    let all = edges
        .windows(2)
        .flat_map(|ends| nodes.iter().map(|(_, (node, _))| time(ends, node).to_f64()));
    let track = Some(track(equation, &Vec::from_iter(all), &|_| ()))
        .filter(|track| track.meeting.is_none())?;

    let (nothing, mut expander) = (
        vec![Cx::new(Complex64::ZERO, &zero); equation.size],
        equation.functions.expander(1, &zero),
    );
    let mut totals = vec![Angles { values: nothing.clone(), error: 0.0 }];
    for (ends, vectors) in edges.windows(2).zip(track.at_times.chunks(nodes.len())) {
        let (piece, mut sums) = (
            equation.functions.piece_at(ends[0].midpoint(ends[1])),
            [nothing.clone(), nothing.clone()],
        );
        for ((rule, (node, weight)), vectors) in nodes.iter().zip(vectors) {
            expander.expand(&time(ends, node), &zero, 1, piece);
            let (left, right) = (vectors.inverse().rounded(&zero), vectors.rounded(&zero));
            let image =
                hamiltonian(equation, &zero, |output| expander.output(output)[0]).times(&right);
            for (mode, sum) in sums[*rule].iter_mut().enumerate() {
                let [above, below] = [&image, &right].map(|matrix| {
                    (0..equation.size).fold(nothing[0], |sum, k| {
                        sum.plus_product(&left[(mode, k)], &matrix[(k, mode)])
                    })
                });
                *sum = sum.plus(
                    &above.times(&below.reciprocal()).times_real(&weight.times(&width(ends))),
                );
            }
        }
        let mut next = totals[totals.len() - 1].clone();
        for ((total, fine), rough) in next.values.iter_mut().zip(&sums[0]).zip(&sums[1]) {
            (*total, next.error) = (total.plus(fine), next.error + fine.minus(rough).size());
        }
        totals.push(next);
    }
    Some(
        times
            .iter()
            .map(|&time| totals[edges.partition_point(|&edge| edge < time)].clone())
            .collect(),
    )
}
