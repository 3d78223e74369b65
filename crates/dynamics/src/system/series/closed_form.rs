//! The adiabatic series of any number of modes at one time, on Taylor coefficients.
//!
//! In the adiabatic frame ċ = (−iλ + A)c. Seek c = U·exp(∫D dt)·const, with D diagonal and U_kk = 1:
//!
//! D_k = −iλ_k + (AU)_kk,   i(λ_j − λ_k)·U_jk = (AU)_jk − U_jk·(AU)_kk − dU_jk/dt.

use epicycle_numerics::number::{Cx, Lanes};

use crate::modes::{Jet, Squares, product};

/// The series through some order N, at one time in each lane.
pub(super) struct ClosedForm {
    /// U.
    pub(super) dressing: Squares,
    /// D + iλ, through order N + 1, in every row.
    pub(super) shifts: Squares,
    /// (−iλ + A)·U − U̇ − U·D, summed from its own terms so that nothing cancels.
    pub(super) residual: Squares,
}

impl ClosedForm {
    /// The order is one less than the number of terms of the jet.
    pub(super) fn new(Jet { eigenvalues, couplings, .. }: &Jet) -> Self {
        let (order, size) = (couplings.len() - 1, eigenvalues[0].size);
        let turned = |values: &Squares| Squares::from_fn(size, |j, k| values[(j, k)].times_i());
        let gaps = Vec::from_iter(eigenvalues[1..].iter().map(|values| turned(values).gaps()));
        let inverse_gaps = turned(&eigenvalues[0]).inverse_gaps();
        // Entry p is the series of the part of order p + 1, which has one term less than the one before.
        let (mut parts, mut shifts): (Vec<Vec<Squares>>, Vec<Vec<Squares>>) = Default::default();
        let mut source = couplings.clone();
        for p in 0..order {
            let mut part: Vec<Squares> = Vec::with_capacity(source.len());
            for mut source in source {
                gaps.iter()
                    .zip(part.iter().rev())
                    .for_each(|(gap, known)| source.add_entrywise(-1.0, gap, known));
                part.push(source.entrywise(1.0, &inverse_gaps));
            }
            parts.push(part);
            source = Vec::from_iter((0..order - p).map(|n| product(couplings, &parts[p], n)));
            shifts.push(
                source.iter().map(|moved| Squares::from_fn(size, |_, k| moved[(k, k)])).collect(),
            );
            // `shifts[q]` is of order q + 2.
            for (n, source) in source.iter_mut().enumerate() {
                source.add_multiple(-((n + 1) as f64), &parts[p][n + 1]);
                for (q, m) in (0..p).flat_map(|q| (0..=n).map(move |m| (q, m))) {
                    source.add_entrywise(-1.0, &parts[q][m], &shifts[p - 1 - q][n - m]);
                }
            }
        }
        let mut residual = source.swap_remove(0);
        for (q, r) in (0..order).flat_map(|q| (order - 1 - q..order).map(move |r| (q, r))) {
            residual.add_entrywise(-1.0, &parts[q][0], &shifts[r][0]);
        }
        (0..size).for_each(|k| residual[(k, k)] = Cx::<Lanes>::ZERO);
        let sum = |series: &[Vec<Squares>]| {
            let mut sum = Squares::zeros(size);
            series.iter().rev().for_each(|part| sum.add_multiple(1.0, &part[0]));
            sum
        };
        let mut dressing = sum(&parts);
        dressing.add_multiple(1.0, &Squares::identity(size));
        Self { dressing, shifts: sum(&shifts), residual }
    }
}
