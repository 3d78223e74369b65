//! Interpolation and integration on one panel, −1 ≤ s ≤ 1.

use crate::number::{Cx, LANES, Lanes, keep_lanes, with_simd};
use std::array;
use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::Complex64;

/// The nodes of a panel.
pub const NODES: usize = 32;
const _: () = assert!(NODES == 2 * LANES, "the even and the odd coefficients each fill the lanes");

/// How many of the highest coefficients measure what the nodes miss.
const TAIL: usize = 4;

pub(crate) type Panel = [Complex64; NODES];

/// Chebyshev nodes of the first kind. None lies on an edge, where a derivative may jump.
pub struct Rule {
    /// Rising, and mapped to 0…1.
    pub nodes: [f64; NODES],
    /// What the value at each node of the first half adds to the even and the odd Chebyshev
    /// coefficients. Its mirror image adds the same to the first and the opposite to the second.
    coefficients: [[Lanes; 2]; NODES / 2],
    /// What the value at each node adds to the integral from 0 to each node, over 0…1.
    partial_weights: [[f64; NODES]; NODES],
    /// What it adds to the real and imaginary parts of the highest coefficients.
    tail_weights: [[f64; 2 * TAIL]; NODES],
    /// What it adds to the integral from 0 to 1.
    weights: [f64; NODES],
}

impl Rule {
    pub fn get() -> &'static Self {
        static RULE: LazyLock<Rule> = LazyLock::new(Rule::new);
        &RULE
    }

    fn new() -> Self {
        let chebyshev = |degree: usize, node: usize| {
            let quarter_steps = degree * (2 * (NODES - node) - 1) % (4 * NODES);
            (PI * quarter_steps as f64 / (2 * NODES) as f64).cos()
        };
        let coefficients: [[f64; NODES]; NODES] = array::from_fn(|node| {
            array::from_fn(|k| chebyshev(k, node) * if k == 0 { 1.0 } else { 2.0 } / NODES as f64)
        });
        let integrals = coefficients.map(|row| antiderivative(&row.map(Complex64::from), 1.0));
        let table: [[f64; NODES + 1]; NODES] =
            array::from_fn(|node| array::from_fn(|k| chebyshev(k, node)));
        Self {
            nodes: array::from_fn(|node| (1.0 + chebyshev(1, node)) / 2.0),
            coefficients: array::from_fn(|node| {
                [0, 1].map(|parity| Lanes::from_fn(|k| coefficients[node][2 * k + parity]))
            }),
            tail_weights: coefficients.map(|row| array::from_fn(|k| row[NODES - TAIL + k / 2])),
            partial_weights: integrals.map(|integral| {
                table.map(|values| integral.iter().zip(values).map(|(c, value)| c.re * value).sum())
            }),
            weights: integrals.map(|integral| integral.iter().rev().map(|c| c.re).sum()),
        }
    }

    /// The integral over a panel of unit width.
    #[inline(always)]
    pub fn total(&self, values: &Panel) -> Complex64 {
        let mut sums = [Complex64::ZERO; 4];
        for (values, weights) in
            values.as_chunks::<4>().0.iter().zip(self.weights.as_chunks::<4>().0)
        {
            sums = array::from_fn(|k| sums[k] + values[k] * weights[k]);
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    /// The integrals from the start of a panel of unit width to each node.
    pub fn partial(&self, values: &Panel) -> Panel {
        transform(&self.partial_weights, values)
    }

    /// The size of the highest coefficients.
    #[inline(always)]
    pub fn tail(&self, values: &Panel) -> f64 {
        // Mirrored nodes count alike in the even coefficients and oppositely in the odd ones.
        let mut tail = [0.0; 2 * TAIL];
        for node in 0..NODES / 2 {
            let (left, right) = (values[node], values[NODES - 1 - node]);
            let parts = [left + right, left - right].map(|z| [z.re, z.im]);
            for (k, sum) in tail.iter_mut().enumerate() {
                *sum += parts[k / 2 % 2][k % 2] * self.tail_weights[node][k];
            }
        }
        tail.iter().map(|part| part.abs()).sum::<f64>() / TAIL as f64
    }

    /// The Chebyshev coefficients of the polynomial through these values.
    pub fn coefficients(&self, values: &Panel) -> Panel {
        // Without this level, the rounding of the weights would give a flat function a false tail.
        let level = values[NODES / 2];
        let mut coefficients = [Complex64::ZERO; NODES];
        with_simd(
            #[inline(always)]
            || {
                let (mut even, mut odd) = (Cx::<Lanes>::ZERO, Cx::<Lanes>::ZERO);
                for (node, [to_even, to_odd]) in self.coefficients.iter().enumerate() {
                    let (left, right) = (values[node] - level, values[NODES - 1 - node] - level);
                    even = even.plus_multiple(&Cx::new(left + right, to_even), to_even);
                    odd = odd.plus_multiple(&Cx::new(left - right, to_odd), to_odd);
                    keep_lanes(&even);
                }
                for (k, pair) in coefficients.as_chunks_mut().0.iter_mut().enumerate() {
                    *pair = [even.at(k), odd.at(k)];
                }
            },
        );
        coefficients[0] += level;
        coefficients
    }

    /// The Chebyshev coefficients of the integral from the start of a panel.
    pub(super) fn integral(&self, values: &Panel, width: f64) -> [Complex64; NODES + 1] {
        antiderivative(&self.coefficients(values), width)
    }
}

/// The largest |re| + |im|, or NaN if there is one.
pub fn largest(values: &[Complex64]) -> f64 {
    // The bits of positive numbers are in their order, and integers need no care over NaN.
    let mut bits = 0;
    with_simd(
        #[inline(always)]
        || {
            for value in values {
                bits = bits.max((value.re.abs() + value.im.abs()).abs().to_bits());
            }
        },
    );
    f64::from_bits(bits)
}

fn transform(matrix: &[[f64; NODES]; NODES], values: &Panel) -> Panel {
    let (mut re, mut im) = ([0.0; NODES], [0.0; NODES]);
    with_simd(
        #[inline(always)]
        || {
            for (value, row) in values.iter().zip(matrix) {
                for k in 0..NODES {
                    re[k] += value.re * row[k];
                    im[k] += value.im * row[k];
                }
            }
        },
    );
    array::from_fn(|k| Complex64::new(re[k], im[k]))
}

fn antiderivative(coefficients: &Panel, width: f64) -> [Complex64; NODES + 1] {
    let coefficient = |k: usize| coefficients.get(k).copied().unwrap_or_default();
    let mut integral = [Complex64::ZERO; NODES + 1];
    for k in (1..=NODES).rev() {
        let below = coefficient(k - 1) * if k == 1 { 2.0 } else { 1.0 };
        let term = (below - coefficient(k + 1)) * (width / (4 * k) as f64);
        integral[k] = term;
        integral[0] += if k % 2 == 1 { term } else { -term };
    }
    integral
}
