//! Panels on which given functions are polynomials.

use crate::number::with_simd;
use num_complex::Complex64;

use super::chebyshev::{NODES, Panel, Rule, largest};
use super::locate;

/// No panel is wider.
const WIDEST: f64 = 0.25;
/// A panel narrower than this is not split: its nodes would run out of digits.
const NARROWEST: f64 = 1e-12;
const PANEL_LIMIT: usize = 200_000;

/// Where functions could not be resolved.
#[derive(Debug, Clone, Copy)]
pub struct Unresolved {
    pub time: f64,
}

/// Panels within 0…1, each with [`NODES`] nodes.
#[derive(Debug, Clone)]
pub struct Mesh {
    edges: Vec<f64>,
    nodes: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Span {
    start: f64,
    end: f64,
    /// The largest tail of the parent panel, against the size of its function.
    parent_roughness: f64,
}

impl Mesh {
    /// The panels between these rising `edges`.
    pub fn new(edges: Vec<f64>) -> Self {
        let nodes = nodes(edges.windows(2).map(|pair| (pair[0], pair[1])));
        Self { edges, nodes }
    }

    /// Splits the panels between the rising `edges` until each function is resolved to its relative
    /// tolerance, or to its own round-off. Also returns the functions' values at the nodes.
    ///
    /// `sample` gives one row of values for each tolerance. It gets the nodes of whole panels.
    pub fn resolve(
        edges: &[f64],
        tolerances: &[f64],
        mut sample: impl FnMut(&[f64]) -> Vec<Vec<Complex64>>,
    ) -> Result<(Self, Vec<Vec<Complex64>>), Unresolved> {
        let mut pending = first_spans(edges);
        let mut rounds: Vec<Vec<Vec<Complex64>>> = Vec::new();
        // Each finished panel's start, round, and place in that round.
        let mut finished: Vec<(f64, usize, usize)> = Vec::with_capacity(pending.len());
        let mut typical = Vec::new();
        while !pending.is_empty() {
            let times = nodes(pending.iter().map(|span| (span.start, span.end)));
            let rows = sample(&times);
            let suspects = rows.iter().filter(|row| !largest(row).is_finite());
            let infinite = |row: &Vec<Complex64>| row.iter().position(|value| !value.is_finite());
            if let Some(node) = suspects.filter_map(infinite).min() {
                return Err(Unresolved { time: times[node] });
            }
            if rounds.is_empty() {
                typical = rows.iter().map(|row| typical_size(row, &pending)).collect();
            }
            let mut halves = Vec::new();
            for (place, span) in pending.iter().enumerate() {
                let panels = rows.iter().map(|row| &row.as_chunks().0[place]);
                let judged = panels.zip(tolerances.iter().zip(&typical));
                let excess = judged.map(|(values, (&tolerance, &typical))| {
                    span.excess(values, tolerance, typical)
                });
                let (excess, roughness) =
                    excess.fold((0.0, 0.0), |a, b| (b.0.max(a.0), b.1.max(a.1)));
                let (width, middle) = (span.end - span.start, span.start.midpoint(span.end));
                let is_noise =
                    width < 2e-3 && roughness < 1e-6 && roughness > span.parent_roughness / 1.5;
                if excess <= 1.0 || is_noise {
                    finished.push((span.start, rounds.len(), place));
                } else if width < NARROWEST
                    || finished.len() + halves.len() > PANEL_LIMIT + 4 * edges.len()
                {
                    return Err(Unresolved { time: middle });
                } else {
                    halves.push(Span { end: middle, parent_roughness: roughness, ..*span });
                    halves.push(Span { start: middle, parent_roughness: roughness, ..*span });
                }
            }
            rounds.push(rows);
            pending = halves;
        }
        finished.sort_by(|a, b| a.0.total_cmp(&b.0));
        let starts = finished.iter().map(|panel| panel.0);
        let mesh = Self::new(starts.chain(edges.last().copied()).collect());
        if rounds.len() == 1 {
            return Ok((mesh, rounds.remove(0)));
        }
        let gather = |row: usize| {
            let panels = finished
                .iter()
                .map(|&(_, round, place)| &rounds[round][row][place * NODES..][..NODES]);
            panels.collect::<Vec<_>>().concat()
        };
        Ok((mesh, (0..tolerances.len()).map(gather).collect()))
    }

    /// With each panel, by its index, cut into so many equal `parts`.
    pub fn divided(&self, parts: impl Fn(usize) -> usize) -> Self {
        let starts = self.edges.windows(2).enumerate().flat_map(|(panel, ends)| {
            let parts = parts(panel).max(1);
            (0..parts).map(move |part| ends[0] + (ends[1] - ends[0]) * part as f64 / parts as f64)
        });
        Self::new(starts.chain(self.edges.last().copied()).collect())
    }

    /// With neighbours of equal width joined in pairs, which keeps about half the digits.
    pub fn coarsened(&self) -> Self {
        let (mut edges, mut rest) = (Vec::with_capacity(self.edges.len()), &self.edges[..]);
        while let Some(&start) = rest.first() {
            edges.push(start);
            let is_pair = matches!(rest, &[a, b, c, ..] if ((c - b) / (b - a) - 1.0).abs() < 0.01);
            rest = &rest[1 + usize::from(is_pair)..];
        }
        Self::new(edges)
    }

    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The nodes of all panels, rising.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// A node next to `time` in its own panel, which a jump at an edge cannot part from it.
    #[inline(always)]
    pub fn node_near(&self, time: f64, hint: usize) -> usize {
        let node = locate(&self.nodes, time, hint);
        let is_past_edge = node + 1 < self.nodes.len() && time >= self.edges[node / NODES + 1];
        node + usize::from(is_past_edge)
    }

    /// The width of each panel, with its share of `values`.
    pub fn panels<'a>(&'a self, values: &'a [Complex64]) -> impl Iterator<Item = (f64, &'a Panel)> {
        self.edges.windows(2).map(|pair| pair[1] - pair[0]).zip(values.as_chunks().0)
    }
}

impl Span {
    /// The tail against what is allowed, and against the size of the function.
    fn excess(&self, values: &Panel, tolerance: f64, typical: f64) -> (f64, f64) {
        let (rule, size) = (Rule::get(), largest(values).max(typical).max(1e-290));
        let mut tail = 0.0;

        with_simd(
            #[inline(always)]
            || tail = rule.tail(values),
        );
        let roughness = tail / size;
        // Rounding the time shifts a node by this much of a narrow panel.
        let width = self.end - self.start;
        let jitter = if width < 2e-3 { (f64::EPSILON / width).min(1e-3) } else { 0.0 };
        (roughness / tolerance.max(jitter), roughness)
    }
}

fn first_spans(edges: &[f64]) -> Vec<Span> {
    let mut spans = Vec::new();
    for pair in edges.windows(2) {
        let (start, width) = (pair[0], pair[1] - pair[0]);
        let parts = (width / WIDEST).ceil().max(1.0);
        let edge = |part: f64| if part == parts { pair[1] } else { start + width * part / parts };
        spans.extend((0..parts as usize).map(|part| Span {
            start: edge(part as f64),
            end: edge(part as f64 + 1.0),
            parent_roughness: f64::INFINITY,
        }));
    }
    spans
}

/// A size below which a function hardly adds to its integral. Each panel counts by the smallest
/// of a few values, so that a node beside a pole does not.
fn typical_size(row: &[Complex64], spans: &[Span]) -> f64 {
    let smallest =
        |values: &Panel| values.iter().step_by(10).map(Complex64::l1_norm).fold(f64::MAX, f64::min);
    let panels = row.as_chunks().0.iter().zip(spans);
    panels.map(|(values, span)| smallest(values) * (span.end - span.start)).sum()
}

fn nodes(panels: impl ExactSizeIterator<Item = (f64, f64)>) -> Vec<f64> {
    let mut nodes = Vec::with_capacity(panels.len() * NODES);
    for (start, end) in panels {
        nodes.extend(Rule::get().nodes.iter().map(|node| start + (end - start) * node));
    }
    nodes
}
