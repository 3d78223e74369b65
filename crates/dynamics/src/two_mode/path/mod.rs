//! A loop with its eigenvalue and mixing angle continued along it.
//!
//! With Γ = 1, λ² = AB for A = g − 1/2 + iΔ and B = g + 1/2 − iΔ. Each of these two factors vanishes
//! at one exceptional point, and e^(4iθ) = −A/B, so following their arguments gives the windings
//! and the branches of λ and θ. Times are fractions of t_f, which makes all of it independent of
//! the duration.

mod continuation;
mod jets;
mod point;
mod precise;

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::Serialize;

pub(crate) use continuation::is_opposite;
pub use point::Point;

use crate::integrator::Part;
use crate::two_mode::loops::control_fields;
use crate::two_mode::{Loop, Orientation};
use epicycle_numerics::Error;
use epicycle_numerics::expression::Graph;
use epicycle_numerics::functions::{Entire, Expander, Functions};
use epicycle_numerics::number::{Cx, Lanewise};
use epicycle_numerics::quadrature::{Integral, Mesh};
use epicycle_numerics::{Interval, Rectangle, require_positive};

/// The outputs of a path's functions, in units of Γ: Δ, g − 1/2 and g. The last two each keep their
/// digits where they are small.
const DELTA: usize = 0;
const G_BELOW: usize = 1;
const G: usize = 2;

/// A closed path returns to within this share of its distance from the exceptional points.
pub(crate) const CLOSURE: f64 = 1e-9;

/// One of the two eigenmodes, with the eigenvalue +λ or −λ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Mode {
    /// Row and column 0 of a flow.
    #[serde(rename = "+")]
    Plus,
    /// Row and column 1.
    #[serde(rename = "-")]
    Minus,
}

impl Mode {
    /// Its row and column in a flow.
    pub fn index(self) -> usize {
        self as usize
    }

    /// The other mode.
    pub fn other(self) -> Self {
        match self {
            Self::Plus => Self::Minus,
            Self::Minus => Self::Plus,
        }
    }
}

/// A [`Loop`] in one orientation, checked and ready for computing.
///
/// Its results are in units where Γ = 1, and it takes times as fractions t/t_f.
#[derive(Debug, Clone)]
pub struct Path {
    functions: Functions,
    orientation: Orientation,
    duration: f64,
    is_controlled: bool,
    /// Resolves λ, 1/A and 1/B.
    mesh: Mesh,
    /// Λ/T.
    phase: Integral,
    /// A and B at the nodes.
    factors: [Vec<Complex64>; 2],
    /// The whole turns to add to the principal arguments of A and B at the nodes.
    turns: [Vec<i32>; 2],
    /// A and B at the start and at the end.
    ends: [[Complex64; 2]; 2],
    /// λ(0).
    first_eigenvalue: Complex64,
    /// The first time at which Δ or g jumps.
    first_jump: Option<f64>,
}

impl Path {
    /// Fails if the loop is singular, not finite, or passes through an exceptional point.
    pub fn new(source: &(impl Loop + ?Sized), orientation: Orientation) -> Result<Self, Error> {
        let (functions, duration) =
            (bounded(source, orientation)?, source.gamma() * source.duration());
        Self::continued(functions, orientation, duration, source.control().is_some())
    }

    /// The other orientation of a path without a control, which needs no new bounds.
    pub(crate) fn reversed(&self) -> Result<Self, Error> {
        Self::continued(
            self.functions.clone().reversed(),
            self.orientation.opposite(),
            self.duration,
            false,
        )
    }

    /// T = Γt_f.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// The direction in which the loop is run.
    pub fn orientation(&self) -> Orientation {
        self.orientation
    }

    /// Whether it ends where it starts, to within 1e-9 of its distance from the exceptional points.
    pub fn is_closed(&self) -> bool {
        let [a, b] = self.ends[0];
        let rounding = 64.0 * f64::EPSILON * (a.l1_norm() + b.l1_norm());
        self.opening().l1_norm() <= rounding + CLOSURE * a.l1_norm().min(b.l1_norm())
    }

    /// From its start to its end, as g + iΔ.
    pub(crate) fn opening(&self) -> Complex64 {
        self.ends[1][0] - self.ends[0][0]
    }

    /// The turns about the exceptional points at g = +Γ/2 and g = −Γ/2, which need not be whole if
    /// the path is open. The paper's s = +1 counts as positive.
    pub fn turns(&self) -> [f64; 2] {
        let last = self.mesh.nodes().len() - 1;
        let [start, end] = [self.arguments(self.ends[0], 0), self.arguments(self.ends[1], last)];
        [(end[0] - start[0]) / TAU, (start[1] - end[1]) / TAU]
    }

    /// The [`turns`](Self::turns) of a closed loop.
    pub fn windings(&self) -> Option<[i32; 2]> {
        self.is_closed().then(|| self.turns().map(|turns| turns.round() as i32))
    }

    /// Λ(t_f) = ∫λ dt.
    pub fn total_phase(&self) -> Complex64 {
        self.phase.total() * self.duration
    }

    /// The mode that Φ₀(t_f) amplifies, or `None` if Im Λ(t_f) = 0 within round-off.
    pub fn gain_mode(&self) -> Option<Mode> {
        self.gain_mode_for(self.phase.total().im)
    }

    /// The same for another Im Λ(t_f)/T, with the error of this one.
    pub(crate) fn gain_mode_for(&self, gain: f64) -> Option<Mode> {
        let mode = if gain > 0.0 { Mode::Plus } else { Mode::Minus };
        (gain.abs() > 100.0 * self.phase.error()).then_some(mode)
    }

    /// The times at which `abs`, `min`, `max`, `sign` or `step` makes a value or a derivative jump.
    pub fn kinks(&self) -> Vec<f64> {
        self.functions.kinks().collect()
    }

    /// The smallest distances from the exceptional points at g = +Γ/2 and g = −Γ/2.
    pub fn nearest_approach(&self) -> [f64; 2] {
        let nodes = self.mesh.nodes();
        [0, 1].map(|factor| {
            let distance = |node: usize| self.factors[factor][node.min(nodes.len() - 1)].norm();
            let is_dip =
                |&node: &usize| distance(node) <= distance(node.max(1) - 1).min(distance(node + 1));
            let mut dips: Vec<usize> = (0..nodes.len()).filter(is_dip).collect();
            dips.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let refined = dips.iter().take(8).map(|&node| {
                let low = node.checked_sub(1).map_or(0.0, |before| nodes[before]);
                let high = nodes.get(node + 1).copied().unwrap_or(1.0);
                let distance = |time| factors_at(&self.functions, time)[factor].norm();
                distance(epicycle_numerics::search::minimum(low, high, distance))
            });
            refined.fold(f64::INFINITY, f64::min)
        })
    }

    pub(crate) fn functions(&self) -> &Functions {
        &self.functions
    }

    /// Panels that resolve λ, θ and their first derivatives.
    #[doc(hidden)]
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Λ/T, whose integrand is λ.
    pub(crate) fn phase(&self) -> &Integral {
        &self.phase
    }

    pub(crate) fn first_jump(&self) -> Option<f64> {
        self.first_jump
    }

    /// The absolute error of Λ/T, from quadrature or from the round-off of the formulas.
    pub(crate) fn phase_error(&self) -> f64 {
        // That bound is for the worst case at every node at once.
        self.phase.error().max(self.functions.mean_rounding() / 4.0)
    }

    /// Whether running it backwards transposes its flow, and ends at its own start.
    pub(crate) fn is_reversible(&self) -> bool {
        !self.is_controlled && self.is_closed()
    }

    /// Whether λ(t_f) = −λ(0) on a closed loop.
    pub(crate) fn exchanges_modes(&self) -> bool {
        self.phase.integrand().last().is_some_and(|&last| is_opposite(last, self.first_eigenvalue))
    }

    /// Whether θ is constant as written, so that the modes never mix.
    pub(crate) fn is_uncoupled(&self) -> bool {
        let is_constant = |output| self.functions.is_constant(output);
        is_constant(G) && (is_constant(DELTA) || self.functions.is_zero(G))
    }

    /// The time average of the larger of |A| and |B|, which sets the step of an integrator.
    pub(crate) fn mean_rate(&self) -> f64 {
        let larger =
            |node: usize| self.factors.iter().map(|f| f[node].norm_sqr()).fold(0.0, f64::max);
        let panels = self.mesh.edges().windows(2).enumerate();
        let middle = |panel: usize| (2 * panel + 1) * epicycle_numerics::quadrature::NODES / 2;
        panels.map(|(panel, pair)| (pair[1] - pair[0]) * larger(middle(panel)).sqrt()).sum()
    }

    /// The continued arguments of `factors`, the values of A and B close to this node.
    fn arguments(&self, factors: [Complex64; 2], node: usize) -> [f64; 2] {
        [0, 1].map(|which| {
            let turns = self.turns[which][node];
            let crossed = continuation::crossing(self.factors[which][node], factors[which]);
            factors[which].arg() + TAU * f64::from(turns + crossed)
        })
    }
}

/// The outputs of a loop in one orientation.
pub(crate) fn bounded(
    source: &(impl Loop + ?Sized),
    orientation: Orientation,
) -> Result<Functions, Error> {
    let (gamma, duration) = (source.gamma(), source.duration());
    require_positive("gamma", gamma)?;
    require_positive("the duration", duration)?;
    require_positive("gamma times the duration", gamma * duration)?;

    let graph = Graph::default();
    let fraction = graph.fraction();
    // The graph runs in the loop's own time, in which its roots are continued.
    let [delta_c, g_c] = control_fields(source, fraction, orientation);
    graph.output("delta", (source.delta(fraction) - delta_c) / gamma);
    let g = source.g(fraction);
    graph.output("g", (g - gamma / 2.0 + g_c) / gamma);
    graph.output("g", (g + g_c) / gamma);

    let functions = Functions::new(graph, duration)?;
    Ok(if orientation == Orientation::Reversed { functions.reversed() } else { functions })
}

/// The generator in the eigenbasis of σy: A above the diagonal, and −B below.
pub(crate) const PARTS: [Part; 4] = [
    Part { row: 0, column: 1, is_imaginary: false, output: G_BELOW, sign: 1.0, offset: 0.0 },
    Part { row: 0, column: 1, is_imaginary: true, output: DELTA, sign: 1.0, offset: 0.0 },
    Part { row: 1, column: 0, is_imaginary: false, output: G, sign: -1.0, offset: 0.5 },
    Part { row: 1, column: 0, is_imaginary: true, output: DELTA, sign: 1.0, offset: 0.0 },
];

/// Coefficient `k` of A and of B, from an expansion of a path's functions.
#[inline(always)]
pub(crate) fn factors<S: Lanewise>(expander: &Expander<S>, k: usize) -> [Cx<S>; 2] {
    let (delta, g) = (&expander.output(DELTA)[k], &expander.output(G)[k]);
    let above = if k == 0 { g.plus(&g.like(0.5)) } else { g.clone() };
    [
        Cx { re: expander.output(G_BELOW)[k].clone(), im: delta.clone() },
        Cx { re: above, im: delta.scaled(-1.0) },
    ]
}

/// Enclosures of A and of B, from those of the outputs.
pub(crate) fn enclosed_factors(outputs: &[Rectangle]) -> [Rectangle; 2] {
    let (turned, half) = (outputs[DELTA].times_i(), Rectangle::real(Interval::point(0.5)));
    [outputs[G_BELOW] + turned, outputs[G] + half + -turned]
}

/// Coefficient `k` of A and of B at a complex time, and of their conjugates at the conjugate time.
pub(crate) fn complex_factors(entire: &Entire, k: usize) -> [[Complex64; 2]; 2] {
    let (below, above) =
        (entire.output(G_BELOW)[k], entire.output(G)[k] + if k == 0 { 0.5 } else { 0.0 });
    let turned = Complex64::I * entire.output(DELTA)[k];
    [[below + turned, above - turned], [below - turned, above + turned]]
}

fn factors_at(functions: &Functions, time: f64) -> [Complex64; 2] {
    factors_in(functions, time, functions.piece_at(time))
}

fn factors_in(functions: &Functions, time: f64, piece: usize) -> [Complex64; 2] {
    factors_by(&mut functions.expander(1, &0.0), time, piece)
}

fn factors_by(expander: &mut Expander<f64>, time: f64, piece: usize) -> [Complex64; 2] {
    expander.expand(&time, &0.0, 1, piece);
    factors(expander, 0).map(|factor| factor.to_f64())
}

#[cfg(test)]
mod tests;
