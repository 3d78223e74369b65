//! Derivatives by the fast phase x = i∫rate dt.

use num_complex::Complex64;

use super::Functions;
use crate::number::{Cx, LANES, Lanes};

/// Appends dⁿv/dxⁿ to `rows[n]` for `count` lanes, where v = dy/dx.
///
/// `slope` holds the Taylor coefficients of y′, which it loses, and `slowness` those of 1/x′, both
/// in the same variable and one for each row.
#[inline(always)]
pub(crate) fn append_phase_derivatives(
    slope: &mut [Cx<Lanes>],
    slowness: &[Cx<Lanes>],
    rows: &mut [Vec<Complex64>],
    count: usize,
) {
    for (row, terms) in rows.iter_mut().zip((1..=slope.len()).rev()) {
        for k in (0..terms).rev() {
            let mut product = slope[k].times(&slowness[0]);
            for (a, b) in slope[..k].iter().zip(slowness[1..=k].iter().rev()) {
                product = product.fused(a, b);
            }
            slope[k] = product;
        }
        slope[0].append_to(row, count);
        for k in 1..terms {
            slope[k - 1] = slope[k].scaled(k as f64);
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
        let mut slowness = vec![Cx::ZERO; terms];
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
                invert_phase_rate(rate, &mut slowness);
                for (slope, rows) in slopes.chunks_mut(terms).zip(&mut tables) {
                    append_phase_derivatives(&mut slope[..rows.len()], &slowness, rows, run.len());
                }
            }
        });
        tables
    }
}

/// The coefficients of 1/(i·rate).
#[inline(always)]
fn invert_phase_rate(rate: &[Cx<Lanes>], slowness: &mut [Cx<Lanes>]) {
    let factor = rate[0].reciprocal().scaled(-1.0);
    slowness[0] = factor.times_i();
    for k in 1..slowness.len() {
        let mut sum = Cx::ZERO;
        for j in 1..=k {
            sum = sum.fused(&rate[j], &slowness[k - j]);
        }
        slowness[k] = sum.times(&factor);
    }
}
