//! Slow functions as Chebyshev series on one panel, so that many times cost little more than a few.

use epicycle_numerics::number::{Cx, Field, LANES, Lanes, with_simd};
use epicycle_numerics::quadrature::{NODES, Rule, largest};
use num_complex::Complex64;

/// The last coefficients against the largest value. Round-off in the values is of about this size.
const RESOLVED: f64 = 2e-14;
/// Each end of a panel must reach this share of the largest value, or its error would be large against its own size.
const EVEN: f64 = 1e-3;

pub(crate) struct Interpolant {
    start: f64,
    width: f64,
    /// Those that matter, for each function.
    coefficients: Vec<Vec<Complex64>>,
}

impl Interpolant {
    /// From the values of each function at the [`nodes`], unless those do not resolve it. The first `absolute`
    /// of them need no accuracy beyond that of their largest value.
    pub(crate) fn new(
        [start, end]: [f64; 2],
        columns: &[Vec<Complex64>],
        absolute: usize,
    ) -> Option<Self> {
        let series = |(index, values): (usize, &Vec<Complex64>)| {
            let (size, coefficients) =
                (largest(values), Rule::get().coefficients(values.first_chunk()?));
            let is_even = index < absolute
                || values.chunks(NODES / 4).all(|part| largest(part) >= EVEN * size);
            // Terms no larger than the tail are round-off, and only cost time.
            let tail = largest(&coefficients[NODES - 3..]);
            let noise = (2.0 * tail).max(2.0 * f64::EPSILON * size);
            let last = coefficients.iter().rposition(|term| term.l1_norm() > noise).unwrap_or(0);
            (is_even && size.is_finite() && tail <= RESOLVED * size)
                .then(|| coefficients[..=last].to_vec())
        };
        Some(Self {
            start,
            width: end - start,
            coefficients: columns.iter().enumerate().map(series).collect::<Option<_>>()?,
        })
    }

    /// Gives `visit` all functions at each run of the times, and the length of that run.
    #[inline(always)]
    pub(crate) fn visit(&self, times: &[f64], mut visit: impl FnMut(&[Cx<Lanes>], usize)) {
        let (mut values, mut basis) =
            (vec![Cx::ZERO; self.coefficients.len()], [Lanes::ZERO.like(1.0); NODES]);
        let degrees = self.coefficients.iter().map(Vec::len).max().unwrap_or(0);
        for run in times.chunks(LANES) {
            with_simd(
                #[inline(always)]
                || {
                    basis[1] = Lanes::padded(run)
                        .map(|time| (time - self.start) * (2.0 / self.width) - 1.0);
                    // Halving the degree leaves the products free to overlap.
                    for k in 2..degrees {
                        basis[k] = basis[k % 2]
                            .scaled(-1.0)
                            .plus_product(&basis[k / 2].scaled(2.0), &basis[k.div_ceil(2)]);
                    }
                    for (value, coefficients) in values.iter_mut().zip(&self.coefficients) {
                        let mut sum = Cx::<Lanes>::ZERO;
                        for (term, polynomial) in coefficients.iter().zip(&basis).rev() {
                            sum = sum.plus_multiple(&Cx::new(*term, polynomial), polynomial);
                        }
                        *value = sum;
                    }
                    visit(&values, run.len());
                },
            );
        }
    }
}

pub(crate) fn nodes([start, end]: [f64; 2]) -> [f64; NODES] {
    Rule::get().nodes.map(|node| start + (end - start) * node)
}
