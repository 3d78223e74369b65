//! Derivatives by the fast phase x = i∫rate dt.

use num_complex::Complex64;

use super::Functions;
use crate::number::{Cx, LANES, Lanes};

/// Appends dⁿv/dxⁿ to `rows[n]` for `count` lanes, where v = dy/dx.
///
/// `slope` holds the Taylor coefficients of y′, one for each row, and loses them. In the same
/// variable, 1/x′ is `slowness` times the series `shape`, which starts with 1.
#[inline(always)]
pub(crate) fn append_phase_derivatives(
    slope: &mut [Cx<Lanes>],
    (slowness, shape): (&Cx<Lanes>, &[Cx<Lanes>]),
    rows: &mut [Vec<Complex64>],
    count: usize,
) {
    let mut scale = *slowness;
    // Each pass multiplies by the shape and differentiates, which uses up the first coefficient.
    for (n, row) in rows.iter_mut().enumerate() {
        let series = &mut slope[n..];
        series[0].times(&scale).append_to(row, count);
        scale = scale.times(slowness);
        for k in (1..series.len()).rev() {
            let mut product = series[k];
            for (a, b) in series[..k].iter().zip(shape[1..=k].iter().rev()) {
                product = product.fused(a, b);
            }
            series[k] = product.scaled(k as f64);
        }
    }
}

impl Functions {
    /// For each pair of an output s and a count, that many rows v, dv/dx, … over `times`, where
    /// v = s/(i·rate) and x = i∫rate dt. The output `rate` must have no zero.
    pub(crate) fn phase_derivatives(
        &self,
        rate: usize,
        slow: &[(usize, usize)],
        times: &[f64],
    ) -> Vec<Vec<Vec<Complex64>>> {
        let terms = slow.iter().map(|&(_, count)| count).max().unwrap_or(0).max(1);
        let column = |_| Vec::with_capacity(times.len() + LANES);
        let mut tables: Vec<Vec<_>> =
            slow.iter().map(|&(_, count)| (0..count).map(column).collect()).collect();
        let outputs: Vec<usize> = slow.iter().map(|&(output, _)| output).chain([rate]).collect();
        let mut jets = vec![Cx::ZERO; outputs.len() * terms];
        let mut shape = vec![Cx::ZERO; terms];
        let mut real = self.expander(terms, &Lanes::ZERO);
        let mut complex = self.is_complex().then(|| self.expander(terms, &Complex64::ZERO));
        // With this step the coefficients are those in t.
        let step = 1.0 / self.duration;
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => {
            for (run, flipped) in self.runs(times, LANES) {
                let at = Lanes::padded(&times[run.clone()]);
                if let Some(complex) = &mut complex {
                    for (lane, time) in at.0.iter().enumerate() {
                        complex.expand(&time.into(), &step.into(), terms, flipped);
                        let values = outputs.iter().flat_map(|&output| complex.output(output));
                        for (jet, value) in jets.iter_mut().zip(values) {
                            (jet.re.0[lane], jet.im.0[lane]) = (value.re, value.im);
                        }
                    }
                } else {
                    real.expand(&at, &Lanes([step; LANES]), terms, flipped);
                    let values = outputs.iter().flat_map(|&output| real.output(output));
                    for (jet, value) in jets.iter_mut().zip(values) {
                        *jet = Cx { re: *value, im: Lanes::ZERO };
                    }
                }
                let (slopes, rate) = jets.split_at_mut(slow.len() * terms);
                let slowness = invert_phase_rate(rate, &mut shape);
                for (slope, rows) in slopes.chunks_mut(terms).zip(&mut tables) {
                    let slope = &mut slope[..rows.len()];
                    append_phase_derivatives(slope, (&slowness, &shape), rows, run.len());
                }
            }
        });
        tables
    }
}

/// 1/(i·rate), as its value and the coefficients of its `shape`.
#[inline(always)]
fn invert_phase_rate(rate: &[Cx<Lanes>], shape: &mut [Cx<Lanes>]) -> Cx<Lanes> {
    let factor = rate[0].reciprocal().scaled(-1.0);
    shape[0] = Cx::new(Complex64::ONE, &Lanes::ZERO);
    for k in 1..shape.len() {
        let mut sum = Cx::ZERO;
        for j in 1..=k {
            sum = sum.fused(&rate[j], &shape[k - j]);
        }
        shape[k] = sum.times(&factor);
    }
    factor.times_i()
}
