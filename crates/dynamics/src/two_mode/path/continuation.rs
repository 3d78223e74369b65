//! Analytic continuation of λ and of the arguments of A and B, from node to node of a mesh.

use std::borrow::Cow;
use std::f64::consts::{PI, TAU};

use epicycle_numerics::Error;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::number::{Cx, Double, Field, LANES, Lanes, keep_lanes, with_simd};
use epicycle_numerics::quadrature::{Mesh, NODES, Unresolved};
use num_complex::Complex64;

use super::{Path, factors, factors_at, factors_by, factors_in};
use crate::two_mode::Orientation;

/// For λ, 1/A and 1/B. The poles of the last two draw nodes to each close approach, so that A and B
/// turn by less than a right angle from one node to the next.
const TOLERANCES: [f64; 3] = [2e-14, 1e-6, 1e-6];

/// The range of |A| and |B| within which no product of them overflows.
const SMALLEST: f64 = 1e-60;
const LARGEST: f64 = 1e60;

/// Where the search for a close approach gives up.
const NARROWEST: f64 = 1e-12;
const PANEL_LIMIT: usize = 200_000;

impl Path {
    pub(super) fn continued(
        functions: Functions,
        orientation: Orientation,
        duration: f64,
        is_controlled: bool,
    ) -> Result<Self, Error> {
        let mut expander = functions.expander(1, &0.0);
        let ends = [0.0, 1.0].map(|time| factors_by(&mut expander, time, functions.piece_at(time)));
        for (time, factors) in [0.0, 1.0].into_iter().zip(ends) {
            if !factors.iter().all(|factor| (SMALLEST..LARGEST).contains(&factor.l1_norm())) {
                return Err(explain(&functions, Unresolved { time }));
            }
        }
        let (mesh, mut eigenvalues, factors) = resolved(&functions)?;
        let first_eigenvalue = first_eigenvalue(&functions, ends[0]);
        let mut turns = [(); 2].map(|()| vec![0; eigenvalues.len()]);
        let (mut before, mut first_jump) = (first_eigenvalue, None);
        let mut kinks = functions.kinks().peekable();
        for (panel, eigenvalues) in eigenvalues.chunks_mut(NODES).enumerate() {
            let first = panel * NODES;
            let jump =
                kinks.next_if_eq(&mesh.edges()[panel]).and_then(|time| Jump::at(&functions, time));
            for (which, (turns, values)) in turns.iter_mut().zip(&factors).enumerate() {
                let mut total = first.checked_sub(1).map_or(0, |last| {
                    turns[last]
                        + match &jump {
                            Some(jump) => jump.crossings(which, values[last], values[first]),
                            None => crossing(values[last], values[first]),
                        }
                });
                turns[first] = total;
                for (turns, pair) in
                    turns[first + 1..].iter_mut().zip(values[first..first + NODES].windows(2))
                {
                    total += crossing(pair[0], pair[1]);
                    *turns = total;
                }
            }
            if let Some(Jump { angles: [a, b], .. }) = jump {
                before *= Complex64::cis(a.midpoint(b));
                first_jump.get_or_insert(mesh.edges()[panel]);
            }
            if is_opposite(eigenvalues[0], before) {
                eigenvalues.iter_mut().for_each(|value| *value = -*value);
            }
            before = eigenvalues[NODES - 1];
        }
        drop(kinks);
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
            first_jump,
        })
    }

    /// The other orientation of a path without a control or a kink, from the same nodes.
    pub(crate) fn mirrored(&self) -> Self {
        fn backwards<T: Copy>(values: &[T]) -> Vec<T> {
            values.iter().rev().copied().collect()
        }
        let (functions, ends) = (self.functions.clone().reversed(), [self.ends[1], self.ends[0]]);
        let (first_eigenvalue, mut eigenvalues) =
            (first_eigenvalue(&functions, ends[0]), backwards(self.phase.integrand()));
        if is_opposite(eigenvalues[0], first_eigenvalue) {
            eigenvalues.iter_mut().for_each(|value| *value = -*value);
        }
        let mesh = Mesh::new(self.mesh.edges().iter().rev().map(|edge| 1.0 - edge).collect());
        Self {
            orientation: self.orientation.opposite(),
            phase: mesh.integrate(&eigenvalues),
            factors: self.factors.each_ref().map(|values| backwards(values)),
            turns: self.turns.each_ref().map(|turns| backwards(turns)),
            functions,
            mesh,
            ends,
            first_eigenvalue,
            ..*self
        }
    }
}

/// A jump of Δ or g. The modes are continued as along the straight line between its two sides.
struct Jump {
    /// A and B before and after it.
    sides: [[Complex64; 2]; 2],
    /// By which A and B turn.
    angles: [f64; 2],
}

impl Jump {
    /// `None` at a kink without a jump.
    fn at(functions: &Functions, time: f64) -> Option<Self> {
        let after = functions.piece_at(time);
        let sides = [after - 1, after].map(|piece| factors_in(functions, time, piece));
        let rounding = functions.bounds(after - 1).rounding + functions.bounds(after).rounding;
        // B holds −iΔ, so its turn is minus that of its conjugate.
        let angles =
            [turn(sides[0][0], sides[1][0]), -turn(sides[0][1].conj(), sides[1][1].conj())];
        ((sides[1][0] - sides[0][0]).l1_norm() > 16.0 * f64::EPSILON * rounding)
            .then_some(Self { sides, angles })
    }

    /// The [`crossing`]s of one factor from the node before the jump to the node after it.
    fn crossings(&self, which: usize, from: Complex64, to: Complex64) -> i32 {
        let [before, after] = self.sides.map(|side| side[which]);
        let within = ((before.arg() + self.angles[which] - after.arg()) / TAU).round() as i32;
        crossing(from, before) + within + crossing(after, to)
    }
}

/// The angle that a straight line subtends. One through zero passes above it, or else to its right.
fn turn(from: Complex64, to: Complex64) -> f64 {
    let (ratio, line) = (to * from.conj(), to - from);
    if ratio.re < 0.0 && ratio.im.abs() <= -1e-12 * ratio.re {
        return PI.copysign(if line.re.abs() > 1e-12 * line.im.abs() { -line.re } else { line.im });
    }
    ratio.arg()
}

type AtNodes = Vec<Complex64>;

/// A mesh with λ, A and B at its nodes, on which neither A nor B can pass round zero unseen.
fn resolved(functions: &Functions) -> Result<(Mesh, AtNodes, [AtNodes; 2]), Error> {
    let mut edges = Cow::Borrowed(functions.edges());
    loop {
        let (mesh, rows) = Mesh::resolve(&edges, &TOLERANCES, |times| sample(functions, times))
            .map_err(|failure| explain(functions, failure))?;
        let [eigenvalues, mut factors @ ..]: [AtNodes; 3] =
            rows.try_into().expect("one row for each tolerance");
        with_simd(
            #[inline(always)]
            || {
                for row in &mut factors {
                    for values in row.as_chunks_mut::<LANES>().0 {
                        let inverses = Cx::from_fn(|lane| values[lane]).reciprocal();
                        *values = inverses.to_array();
                        keep_lanes(values);
                    }
                }
            },
        );
        let mut cuts = Vec::new();
        for (panel, ends) in mesh.edges().windows(2).enumerate() {
            let (width, middle) = (ends[1] - ends[0], ends[0].midpoint(ends[1]));
            let bounds = functions.bounds(functions.piece_at(middle));
            // A curve stays within curvature·gap²/8 of its chord, and no gap passes width/20.
            let sag = bounds.curvature * width * width / 1600.0;
            let noise = 8.0 * f64::EPSILON * bounds.cancellation;
            let [a, b] = factors.each_ref().map(|values| clearance(&values.as_chunks().0[panel]));
            if a.min(b) > sag + noise {
                continue;
            }
            if width < NARROWEST
                || mesh.edges().len() > PANEL_LIMIT + 4 * functions.edges().len()
                || a.min(b) > 2.0 * sag
            {
                return Err(explain(functions, Unresolved { time: middle }));
            }
            cuts.push(middle);
        }
        if cuts.is_empty() {
            return Ok((mesh, eigenvalues, factors));
        }
        cuts.extend_from_slice(mesh.edges());
        cuts.sort_by(f64::total_cmp);
        edges = cuts.into();
    }
}

/// A lower bound on the distance from zero of the chords between these values, and of their
/// continuation to the edges of the panel.
fn clearance(values: &[Complex64; NODES]) -> f64 {
    let mut each = [f64::INFINITY; NODES];
    with_simd(
        #[inline(always)]
        || {
            for node in 1..NODES {
                let (from, to) = (values[node - 1], values[node]);
                let length = |z: Complex64| z.re.abs() + z.im.abs();
                each[node] = 0.7 * length(from).max(length(to)) - 1.2 * length(to - from);
            }
            for half in [NODES / 2, NODES / 4, NODES / 8] {
                for node in 0..half {
                    each[node] = each[node].min(each[node + half]);
                }
            }
        },
    );
    each[..NODES / 8].iter().copied().fold(f64::INFINITY, f64::min)
}

/// λ, continuous within each panel, 1/A and 1/B.
fn sample(functions: &Functions, times: &[f64]) -> Vec<Vec<Complex64>> {
    let mut rows: Vec<_> = (0..3).map(|_| Vec::with_capacity(times.len() + LANES)).collect();
    let mut expander = functions.expander(1, &Lanes::ZERO);
    with_simd(
        #[inline(always)]
        || {
            for (run, piece) in functions.runs(times, LANES) {
                expander.expand(&Lanes::padded(&times[run.clone()]), &Lanes::ZERO, 1, piece);
                let [a, b] = factors(&expander, 0);
                a.times(&b).either_root().append_to(&mut rows[0], run.len());
                a.reciprocal().append_to(&mut rows[1], run.len());
                b.reciprocal().append_to(&mut rows[2], run.len());
            }
        },
    );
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
        expander.expand(&Double::ZERO, &Double::ZERO, 1, functions.piece_at(0.0));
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
    if f64::EPSILON * functions.bounds(functions.piece_at(failure.time)).cancellation > 1e-9 {
        return Error::new(format!("the formulas lose too many digits to cancellation at {place}"));
    }
    Error::new(format!("the loop is too fast to resolve at {place}"))
}
