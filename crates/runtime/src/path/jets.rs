//! The variables of the series: v = θ̇/(2iλ) and its derivatives by x = 2iΛ.

use num_complex::Complex64;

use super::{DELTA, G, Path, factors};
use crate::number::{Cx, LANES, Lanes, Scalar};
use crate::quadrature::locate;
use crate::taylor::append_phase_derivatives;

/// Values over a list of times.
pub(crate) struct Jets {
    /// The continued λ.
    pub(crate) eigenvalues: Vec<Complex64>,
    /// Row n is v_n.
    pub(crate) derivatives: Vec<Vec<Complex64>>,
}

impl Path {
    /// λ and the first `count` of v, dv/dx, … at times within the loop, if it lasts `duration`.
    /// The cost is linear in the number of times if they are sorted.
    pub(crate) fn jets(&self, times: &[f64], count: usize, duration: f64) -> Jets {
        let column = |_| Vec::with_capacity(times.len() + LANES);
        let mut jets =
            Jets { eigenvalues: column(0), derivatives: (0..count).map(column).collect() };
        let terms = count.max(1);
        let mut expander = self.functions.expander(terms + 1, &Lanes::ZERO);
        let mut scratch = vec![Cx::ZERO; 3 * terms];
        let (square, rest) = scratch.split_at_mut(terms);
        let (slope, shape) = rest.split_at_mut(terms);
        let mut node = 0;
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => {
            for (run, flipped) in self.functions.runs(times, LANES) {
                let at = Lanes::padded(&times[run.clone()]);
                let mut nearby = Cx::ZERO;
                for lane in 0..LANES {
                    node = locate(self.mesh.nodes(), at.0[lane], node);
                    let known = self.phase.integrand()[node];
                    (nearby.re.0[lane], nearby.im.0[lane]) = (known.re, known.im);
                }
                expander.expand(&at, &at.like(1.0), terms + 1, flipped);
                let [a, b] = factors(&expander, 0);
                let root = a.times(&b).either_root();
                let side = root.re.times(&nearby.re).plus_product(&root.im, &nearby.im);
                let eigenvalue = root.times_real(&side.map(|side| 1f64.copysign(side)));
                eigenvalue.append_to(&mut jets.eigenvalues, run.len());

                let curve = [expander.output(DELTA), expander.output(G)];
                expand_square_and_slope(curve, a.times(&b).reciprocal(), square, slope);
                expand_inverse_root(square, shape);
                let slowness = eigenvalue.reciprocal().times_i().scaled(-0.5 / duration);
                let rows = &mut jets.derivatives;
                append_phase_derivatives(&mut slope[..count], (&slowness, shape), rows, run.len());
            }
        });
        jets
    }
}

/// The coefficients of −λ²/λ²(0) after the first, and of θ′ = [gΔ′ − (Δ + i/2)g′]/(2λ²),
/// given the `inverse` of λ²(0).
#[inline(always)]
fn expand_square_and_slope(
    [delta, g]: [&[Lanes]; 2],
    inverse: Cx<Lanes>,
    square: &mut [Cx<Lanes>],
    slope: &mut [Cx<Lanes>],
) {
    for k in 0..square.len() {
        // Both sums are symmetric, so each pair of coefficients is met once.
        let mut half = g[0].times(&g[k]).fused(&delta[0], &delta[k]);
        for j in 1..k / 2 + 1 {
            let pair = g[j].times(&g[k - j]).fused(&delta[j], &delta[k - j]);
            half = half.fused(&pair, &pair.like(if 2 * j == k { 0.5 } else { 1.0 }));
        }
        square[k] = Cx { re: half.scaled(-2.0), im: delta[k].scaled(-1.0) }.times(&inverse);

        let mut cross = Lanes::ZERO;
        for j in 0..k / 2 + 1 {
            let later = k + 1 - j;
            let pair = g[j].times(&delta[later]).minus(&delta[j].times(&g[later]));
            cross = cross.fused(&pair, &pair.like((later - j) as f64 / 2.0));
        }
        let mut quotient =
            Cx { re: cross, im: g[k + 1].scaled(-0.25 * (k + 1) as f64) }.times(&inverse);
        for (a, b) in square[1..k + 1].iter().rev().zip(&*slope) {
            quotient = quotient.fused(a, b);
        }
        slope[k] = quotient;
    }
}

/// The coefficients of 1/√(−`square`), where `square` starts at −1.
#[inline(always)]
fn expand_inverse_root(square: &[Cx<Lanes>], root: &mut [Cx<Lanes>]) {
    root[0] = Cx::new(Complex64::ONE, &Lanes::ZERO);
    for k in 1..root.len() {
        let mut sum = Cx::ZERO;
        for j in 1..k + 1 {
            sum = sum.fused(&square[j].scaled((2 * k - j) as f64), &root[k - j]);
        }
        root[k] = sum.scaled(0.5 / k as f64);
    }
}
