//! Analytic continuation of λ and of the arguments of A and B, from node to node of a mesh.

use epicycle_numerics::Error;
use epicycle_numerics::number::{Cx, Double, Field, LANES, Lanes};
use epicycle_numerics::quadrature::{Mesh, NODES, Unresolved};
use epicycle_numerics::taylor::Functions;
use num_complex::Complex64;

use super::{Path, factors, factors_at};
use crate::two_mode::Orientation;

/// For λ, 1/A and 1/B. The poles of the last two draw nodes to each close approach, so that A and B
/// turn by less than a right angle from one node to the next.
const TOLERANCES: [f64; 3] = [2e-14, 1e-6, 1e-6];

/// The range of |A| and |B| within which no product of them overflows.
const SMALLEST: f64 = 1e-60;
const LARGEST: f64 = 1e60;

impl Path {
    pub(super) fn continued(
        functions: Functions,
        orientation: Orientation,
        duration: f64,
        is_controlled: bool,
    ) -> Result<Self, Error> {
        let ends = [0.0, 1.0].map(|time| factors_at(&functions, time));
        for (time, factors) in [0.0, 1.0].into_iter().zip(ends) {
            if !factors.iter().all(|factor| (SMALLEST..LARGEST).contains(&factor.l1_norm())) {
                return Err(explain(&functions, Unresolved { time, is_finite: false }));
            }
        }
        let (mesh, rows) =
            Mesh::resolve(functions.edges(), &TOLERANCES, |times| sample(&functions, times))
                .map_err(|failure| explain(&functions, failure))?;
        let [mut eigenvalues, a, b] = rows.try_into().expect("one row for each tolerance");

        let first_eigenvalue = first_eigenvalue(&functions, ends[0]);
        let mut before = first_eigenvalue;
        for panel in eigenvalues.chunks_mut(NODES) {
            if is_opposite(panel[0], before) {
                panel.iter_mut().for_each(|value| *value = -*value);
            }
            before = panel[NODES - 1];
        }
        let factors =
            [a, b].map(|row| row.into_iter().map(|value| value.inv()).collect::<Vec<_>>());
        let turns = factors.each_ref().map(|values| {
            let mut turns = vec![0; values.len()];
            for node in 1..values.len() {
                turns[node] = turns[node - 1] + crossing(values[node - 1], values[node]);
            }
            turns
        });
        let phase = mesh.integrate(&eigenvalues);
        Ok(Self {
            functions,
            orientation,
            duration,
            is_controlled,
            mesh,
            phase,
            factors,
            turns,
            ends,
            first_eigenvalue,
        })
    }
}

/// λ, continuous within each panel, 1/A and 1/B.
fn sample(functions: &Functions, times: &[f64]) -> Vec<Vec<Complex64>> {
    let mut rows: Vec<_> = (0..3).map(|_| Vec::with_capacity(times.len() + LANES)).collect();
    let mut expander = functions.expander(1, &Lanes::ZERO);
    fearless_simd::dispatch!(fearless_simd::Level::new(), _ => {
        for (run, flipped) in functions.runs(times, LANES) {
            expander.expand(&Lanes::padded(&times[run.clone()]), &Lanes::ZERO, 1, flipped);
            let [a, b] = factors(&expander, 0);
            a.times(&b).either_root().append_to(&mut rows[0], run.len());
            a.reciprocal().append_to(&mut rows[1], run.len());
            b.reciprocal().append_to(&mut rows[2], run.len());
        }
    });
    for panel in rows[0].chunks_mut(NODES) {
        for node in 1..NODES {
            if is_opposite(panel[node], panel[node - 1]) {
                panel[node] = -panel[node];
            }
        }
    }
    rows
}

/// The principal root. On its cut, rounding π must not decide the side, so more digits do, and a
/// start exactly on the cut takes the root with Im λ > 0.
fn first_eigenvalue(functions: &Functions, [a, b]: [Complex64; 2]) -> Complex64 {
    let mut square = a * b;
    if square.re < 0.0 && square.im.abs() < 1e-9 {
        let mut expander = functions.expander(1, &Double::ZERO);
        expander.expand(&Double::ZERO, &Double::ZERO, 1, functions.flipped(0.0));
        let [a, b] = factors(&expander, 0);
        let precise = Cx::times(&a, &b).to_f64();
        let side = if precise.im < 1e-27 * precise.re { -1.0 } else { 1.0 };
        square.im = square.im.abs().copysign(side);
    }
    let larger = ((square.norm() + square.re.abs()) / 2.0).sqrt();
    if square.re < 0.0 {
        Complex64::new(square.im.abs() / (2.0 * larger), larger.copysign(square.im))
    } else {
        Complex64::new(larger, square.im / (2.0 * larger))
    }
}

/// Whether two roots of nearby numbers lie on different branches.
pub(crate) fn is_opposite(a: Complex64, b: Complex64) -> bool {
    a.re * b.re + a.im * b.im < 0.0
}

/// ±1 if a short step crosses the cut of the principal argument, anticlockwise or clockwise.
pub(super) fn crossing(from: Complex64, to: Complex64) -> i32 {
    let below = |value: Complex64| i32::from(value.im.is_sign_negative());
    if from.re < 0.0 { below(to) - below(from) } else { 0 }
}

fn explain(functions: &Functions, failure: Unresolved) -> Error {
    let place = functions.place(failure.time);
    let sizes = |time: f64| factors_at(functions, time).map(|factor| factor.l1_norm());
    let here = sizes(failure.time);
    if here.iter().any(|size| size.is_finite() && *size >= LARGEST) {
        return Error::new(format!("the loop is too large: it passes {LARGEST:e} Γ at {place}"));
    }
    let around = [-0.01, 0.01].map(|shift| sizes((failure.time + shift).clamp(0.0, 1.0)));
    for (which, sign) in ["+", "-"].into_iter().enumerate() {
        let nearby = around[0][which].max(around[1][which]);
        if here[which] <= SMALLEST.max(1e-3 * nearby.min(1.0)) || here[which] < 1e-9 {
            return Error::new(format!(
                "the loop passes through the exceptional point at Δ = 0, g = {sign}Γ/2, or too \
                 close to it to tell on which side, at {place}"
            ));
        }
    }
    functions.explain(failure)
}
