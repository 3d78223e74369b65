//! Keeps the modes apart. Two meet where the discriminant Π(λ_j − λ_k)² vanishes, and a path that crosses
//! such a point changes the winding of the discriminant.

use std::collections::BTreeMap;

use epicycle_dynamics::Orientation;
use epicycle_dynamics::system::Operator;
use epicycle_numerics::Expr;
use num_complex::Complex64;

use super::problem::Problem;
use super::sampled::Sampled;

/// Beyond this the formula is too long, and only the judge sees whether modes have crossed.
pub(crate) const LEVEL_LIMIT: usize = 6;
/// The fraction of its least modulus on the bare path that it keeps, for each mode but one.
const CLEARANCE: f64 = 0.2;
/// Against the spectral radius, a smaller one is mostly round-off.
const RESOLVED: f64 = 1e-13;

/// The discriminant in one orientation.
pub(super) struct Separation {
    pub(super) discriminant: Sampled,
    pub(super) clearance: f64,
    winding: i32,
}

impl Separation {
    /// `radius` bounds the eigenvalues of t_f·H. It is `None` if the times do not resolve the bare path.
    pub(super) fn new(
        problem: &Problem,
        amplitudes: &[f64],
        run: (Orientation, &[f64]),
        radius: f64,
    ) -> Option<Self> {
        let case = &problem.cases[0];
        let size = Some(case.transfer.modes.nrows()).filter(|size| *size <= LEVEL_LIMIT)?;
        let discriminant =
            Sampled::new(case, amplitudes, run, |rows| vec![discriminant(rows, radius)]);
        let samples = discriminant.at(&vec![vec![0.0; run.1.len()]; amplitudes.len()]);
        let least =
            samples.output(0).iter().map(|value| value.norm()).fold(f64::INFINITY, f64::min);
        let given = problem.least_gap.map(|gap| (gap * case.duration / radius).powi(2));
        let clearance = given.unwrap_or(least * CLEARANCE.powi(size as i32 - 1));
        let winding = winding(samples.output(0), clearance).filter(|_| least > RESOLVED)?;
        Some(Self { discriminant, clearance, winding })
    }

    pub(super) fn is_kept_by(&self, values: &[Complex64]) -> bool {
        winding(values, self.clearance) == Some(self.winding)
    }
}

/// The Hankel determinant of the sums of the powers of the eigenvalues, in units of `radius`.
pub(crate) fn discriminant(rows: Operator<'_>, radius: f64) -> Expr<'_> {
    let (size, zero) = (rows.len(), rows[0][0].constant(0.0));
    let matrix = Vec::from_iter(rows.concat().into_iter().map(|entry| entry * radius.recip()));
    let mut powers = vec![matrix.clone()];
    while powers.len() < size - 1 {
        let last = &powers[powers.len() - 1];
        let entry = |place: usize| {
            (0..size).fold(zero, |sum, k| {
                sum + last[place / size * size + k] * matrix[k * size + place % size]
            })
        };
        powers.push((0..size * size).map(entry).collect());
    }
    let trace = |power: usize| {
        let (a, b) = (&powers[power / 2 - 1], &powers[power.div_ceil(2) - 1]);
        (0..size * size)
            .fold(zero, |sum, place| sum + a[place] * b[place % size * size + place / size])
    };
    let sums = Vec::from_iter(
        [zero + size as f64, (0..size).fold(zero, |sum, k| sum + matrix[k * size + k])]
            .into_iter()
            .chain((2..2 * size - 1).map(trace)),
    );
    // Laplace's expansion divides by nothing. A minor is known by the set of its columns.
    let mut minors = BTreeMap::from([(0u32, zero + 1.0)]);
    for columns in 1u32..1 << size {
        let row = size - columns.count_ones() as usize;
        let own = (0..size).filter(|column| columns >> column & 1 == 1);
        let minor = own.rfold(zero, |rest, column| {
            sums[row + column] * minors[&(columns ^ 1 << column)] - rest
        });
        minors.insert(columns, minor);
    }
    minors[&((1 << size) - 1)]
}

/// The winding of a closed polygon about 0, or `None` if a side comes closer than ¾ `clearance`.
fn winding(corners: &[Complex64], clearance: f64) -> Option<i32> {
    let mut winding = 0;
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let side = to - from;
        let along = -(from.conj() * side).re / side.norm_sqr().max(f64::MIN_POSITIVE);
        if (from + side * along.clamp(0.0, 1.0)).norm_sqr() < (0.75 * clearance).powi(2) {
            return None;
        }
        let is_anticlockwise = (from.conj() * to).im > 0.0;
        match (from.im > 0.0, to.im > 0.0) {
            (false, true) if is_anticlockwise => winding += 1,
            (true, false) if !is_anticlockwise => winding -= 1,
            _ => {}
        }
    }
    Some(winding)
}

#[test]
fn the_discriminant_is_the_product_of_the_squared_gaps() {
    use epicycle_numerics::expression::{Graph, Pointwise};
    let (graph, values) = (Graph::default(), [0.9, 0.2, -0.4, -0.7]);
    let entry = |i: usize, j: usize| {
        graph.fraction().constant(if i == j { values[i] } else { f64::from(i < j) })
    };
    let rows = (0..4).map(|i| (0..4).map(|j| entry(i, j)).collect()).collect();
    let found = Pointwise::new(&[discriminant(rows, 1.0)], vec![0.0], 1.0).at(&[], 1).output(0)[0];
    let gaps: f64 = (0..4).flat_map(|i| (0..i).map(move |j| values[i] - values[j])).product();
    assert!((found - gaps * gaps).norm() < 1e-14);
}

#[test]
fn a_path_cannot_slip_past_the_point_between_two_nodes() {
    let mut circle = Vec::from_iter((0..100).map(|node| Complex64::cis(f64::from(node) * 0.0628)));
    assert_eq!(winding(&circle, 0.2), Some(1));
    // One node jumps to the far side, where it is further from the point than before.
    circle[70] *= -3.0;
    assert_eq!(winding(&circle, 0.2), None);
}
