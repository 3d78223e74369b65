//! A cumulative integral that can be read at any time.

use crate::number::with_simd;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::chebyshev::{NODES, Rule};
use super::{Mesh, locate};
use crate::number::{Cx, Field, LANES, Lanes};

/// The integral of one function from the start of a mesh.
#[derive(Debug, Clone)]
pub struct Integral {
    edges: Vec<f64>,
    values: Vec<Complex64>,
    at_edges: Vec<Complex64>,
    error: f64,
    /// The Chebyshev coefficients of each panel. Most callers read only the end.
    coefficients: OnceLock<Vec<[Complex64; NODES + 1]>>,
}

impl Mesh {
    /// Integrates the function that has these values at the nodes.
    pub fn integrate(&self, values: &[Complex64]) -> Integral {
        let rule = Rule::get();
        let (mut sum, mut error) = (Complex64::ZERO, 0.0);
        let mut at_edges = Vec::with_capacity(self.edges().len());
        at_edges.push(sum);
        with_simd(
            #[inline(always)]
            || {
                for (width, panel) in self.panels(values) {
                    let part = rule.total(panel) * width;
                    sum += part;
                    at_edges.push(sum);
                    // Integration shrinks a tail, but hardly if it is round-off.
                    error += rule.tail(panel) * width / 2.0 + f64::EPSILON * part.l1_norm();
                }
            },
        );
        let (edges, values) = (self.edges().to_vec(), values.to_vec());
        Integral { edges, values, at_edges, error, coefficients: OnceLock::new() }
    }
}

impl Integral {
    pub fn total(&self) -> Complex64 {
        self.at_edges[self.at_edges.len() - 1]
    }

    /// An estimate of the largest absolute error.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Those of its mesh.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The function that was integrated, at the nodes.
    pub fn integrand(&self) -> &[Complex64] {
        &self.values
    }

    /// The values at the nodes of its mesh.
    pub fn at_nodes(&self) -> Vec<Complex64> {
        let mut sums = Vec::with_capacity(self.values.len());
        for (panel, values) in self.values.as_chunks().0.iter().enumerate() {
            let (start, width) = (self.at_edges[panel], self.width(panel));
            sums.extend(Rule::get().partial(values).iter().map(|part| start + part * width));
        }
        sums
    }

    /// The values at times within its mesh, fastest if they are sorted.
    pub fn at(&self, times: &[f64]) -> Vec<Complex64> {
        let mut sums = Vec::with_capacity(times.len() + LANES);
        let (mut panel, mut rest) = (0, times);
        with_simd(
            #[inline(always)]
            || {
                while let Some(&first) = rest.first() {
                    panel = locate(&self.edges, first, panel);
                    if first <= self.edges[panel] || panel + 1 == self.edges.len() {
                        sums.push(self.at_edges[panel]);
                        rest = &rest[1..];
                        continue;
                    }
                    let inside =
                        |time: &&f64| self.edges[panel] < **time && **time < self.edges[panel + 1];
                    let count = rest.iter().take(LANES).take_while(inside).count().max(1);
                    self.within(panel, Lanes::padded(&rest[..count])).append_to(&mut sums, count);
                    rest = &rest[count..];
                }
            },
        );
        sums
    }

    /// Clenshaw's recurrence.
    #[inline(always)]
    fn within(&self, panel: usize, times: Lanes) -> Cx<Lanes> {
        let coefficients = &self.coefficients()[panel];
        let (start, width) = (self.edges[panel], self.width(panel));
        let twice = times.map(|time| 4.0 * (time - start) / width - 2.0);
        let (mut last, mut before) = (Cx::ZERO, Cx::ZERO);
        for &coefficient in coefficients[1..].iter().rev() {
            let known = Cx::new(coefficient, &times).minus(&before);
            (last, before) = (known.plus_multiple(&last, &twice), last);
        }
        let part = last.times_real(&twice.scaled(0.5)).minus(&before);
        part.plus(&Cx::new(coefficients[0], &times)).plus(&Cx::new(self.at_edges[panel], &times))
    }

    fn coefficients(&self) -> &[[Complex64; NODES + 1]] {
        self.coefficients.get_or_init(|| {
            let panels = self.values.as_chunks().0.iter().enumerate();
            panels.map(|(panel, values)| Rule::get().integral(values, self.width(panel))).collect()
        })
    }

    fn width(&self, panel: usize) -> f64 {
        self.edges[panel + 1] - self.edges[panel]
    }
}
