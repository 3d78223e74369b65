//! Interpolates results across a range of one constant, where that is proven and pays.
//!
//! A flow is analytic in a constant wherever its generator G is, and ‖Φ‖ ≤ exp ∫μ(G) for the logarithmic
//! norm μ. Enclosures bound μ for complex values of the constant, and with it the error of interpolation.

use epicycle_numerics::interpolation::{DEGREE_LIMIT, Ellipse, Interpolant, Sample};
use epicycle_numerics::{Interval, Rectangle};
use rayon::prelude::*;

use crate::Solver;
use crate::integrator::Part;

/// The narrowest ellipse, and the ratio of each that is tried to the one before.
const RHO: f64 = 3.0;
/// So many results must come of each that is computed.
const GAIN: usize = 3;
/// The round-off of interpolation leaves no room below this.
const FINEST_TOLERANCE: f64 = 1e-12;

/// The values of a constant for which results are wanted.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    /// The least and the largest.
    pub range: [f64; 2],
    /// How many there are.
    pub count: usize,
}

/// Why a [`Span`] is not interpolated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// A part of it may be.
    TooWide,
    /// No part of it is likely to be.
    Futile,
}

/// All that is computed at one value: groups of numbers with a scale of their own.
pub(crate) struct Node {
    pub(crate) samples: Vec<Sample>,
    /// For each of them, the remainder that is allowed on its scale.
    pub(crate) allowed: Vec<f64>,
    pub(crate) bits: usize,
}

pub(crate) struct Across {
    /// One for each of the samples of a node.
    pub(crate) interpolants: Vec<Interpolant>,
    /// The most that a node took.
    pub(crate) bits: usize,
}

impl Across {
    /// `log_bounds` gives ln of a bound on each sample for some complex values, if it is analytic there.
    pub(crate) fn new(
        Span { range, count }: Span,
        log_bounds: &dyn Fn(Rectangle) -> Option<Vec<f64>>,
        node: &(dyn Fn(f64) -> Result<Node, Refusal> + Sync),
    ) -> Result<Self, Refusal> {
        if !(range[1] - range[0]).is_normal() {
            return Err(Refusal::Futile);
        }
        let bounded = |rho: f64| {
            let ellipse = Ellipse { range, rho };
            let bounds = log_bounds(ellipse.rectangle())?;
            bounds.iter().all(|bound| *bound < f64::INFINITY).then_some((ellipse, bounds))
        };
        let mut best = bounded(RHO).ok_or(Refusal::TooWide)?;
        let (first, last) = (node(range[0])?, node(range[1])?);
        let degree_on = |(ellipse, bounds): &(Ellipse, Vec<f64>)| {
            let degrees = bounds.iter().enumerate().map(|(index, &bound)| {
                let ends = [&first.samples[index], &last.samples[index]];
                ellipse.degree(bound, ends, first.allowed[index].min(last.allowed[index]))
            });
            degrees.fold(2.0, f64::max).ceil() as usize
        };
        while let Some(wider) =
            bounded(RHO * best.0.rho).filter(|wider| degree_on(wider) < degree_on(&best))
        {
            best = wider;
        }
        let (degree, (ellipse, bounds)) = (degree_on(&best), best);
        if degree >= count / GAIN {
            return Err(Refusal::Futile);
        }
        if degree > DEGREE_LIMIT {
            return Err(Refusal::TooWide);
        }
        let inner = &ellipse.nodes(degree)[1..degree];
        let inner = inner.par_iter().map(|&value| node(value)).collect::<Vec<_>>();
        let nodes = [Ok(first)].into_iter().chain(inner).chain([Ok(last)]);
        let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
        let interpolant = |(index, bound): (usize, f64)| {
            let samples = Vec::from_iter(nodes.iter().map(|node| &node.samples[index]));
            Interpolant::new(ellipse, bound, &samples)
        };
        Ok(Self {
            interpolants: bounds.into_iter().enumerate().map(interpolant).collect(),
            bits: nodes.iter().map(|node| node.bits).max().unwrap_or_default(),
        })
    }
}

/// The solver for the nodes, which leaves room for what interpolation adds to their errors.
pub(crate) fn for_nodes<'a>(solver: &Solver<'a>) -> Result<Solver<'a>, Refusal> {
    let tolerance = Some(solver.0.tolerance).filter(|tolerance| *tolerance >= FINEST_TOLERANCE);
    Ok(solver.with_tolerance(tolerance.ok_or(Refusal::Futile)? / 3.0))
}

/// The relative remainder that is aimed at, if a node from that solver has a small enough `error`.
pub(crate) fn allowed_remainder(error: f64, solver: &Solver) -> Result<f64, Refusal> {
    let tolerance = solver.0.tolerance;
    (error <= tolerance).then_some(FINEST_TOLERANCE.min(tolerance / 30.0)).ok_or(Refusal::Futile)
}

/// A bound on μ(`scale`·G), by Gershgorin's discs of the Hermitian part. G is a sum of `parts`.
pub(crate) fn logarithmic_norm(
    size: usize,
    parts: &[Part],
    outputs: &[Rectangle],
    scale: Rectangle,
) -> f64 {
    let number = |value: f64| Rectangle::real(Interval::point(value));
    let mut generator = vec![number(0.0); size * size];
    for part in parts {
        let value = (outputs[part.output] + number(part.offset)) * number(part.sign) * scale;
        let entry = &mut generator[part.row * size + part.column];
        *entry = *entry + if part.is_imaginary { value.times_i() } else { value };
    }
    let reach = |i: usize, j: usize| match (generator[i * size + j], generator[j * size + i]) {
        (own, _) if i == j => own.re.high,
        (own, mirrored) => (own + mirrored.conj()).modulus().high / 2.0,
    };
    (0..size).map(|i| (0..size).map(|j| reach(i, j)).sum()).fold(f64::NEG_INFINITY, f64::max)
}
