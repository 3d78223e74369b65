//! Functions that are known to be finite, and smooth between their kinks, on 0 ≤ t ≤ t_f.

use std::ops::Range;

use num_complex::Complex64;

use super::graph::{Node, Operation, Tape};
use super::{Expander, Graph};
use crate::Error;
use crate::number::Scalar;

/// A stretch of time without a kink.
#[derive(Debug, Clone)]
pub(super) struct Piece {
    pub(super) start: f64,
    /// The `abs` nodes whose argument is negative here.
    pub(super) flipped: Vec<usize>,
}

/// The outputs of a graph. Times are fractions of t_f.
#[derive(Debug, Clone)]
pub struct Functions {
    pub(super) tape: Tape,
    pub(super) pieces: Vec<Piece>,
    /// From 0 to 1: the kinks, and cuts that keep a narrow feature from hiding between nodes.
    pub(super) edges: Vec<f64>,
    /// t_f, for messages.
    pub(super) duration: f64,
}

impl Functions {
    /// Fails if an output is singular or not finite somewhere, and says where.
    pub fn new(graph: Graph, duration: f64) -> Result<Self, Error> {
        let pieces = vec![Piece { start: 0.0, flipped: Vec::new() }];
        let mut functions = Self { tape: graph.finish(), pieces, edges: vec![0.0, 1.0], duration };
        functions.scan()?;
        Ok(functions)
    }

    /// t_f.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// Where quadrature must start new panels, from 0 to 1.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The times, in order, at which a derivative may jump.
    pub fn kinks(&self) -> impl Iterator<Item = f64> {
        self.pieces[1..].iter().map(|piece| piece.start)
    }

    /// Whether the outputs continue to every complex time.
    pub fn are_entire(&self) -> bool {
        let nodes = &self.tape.nodes;
        nodes.iter().all(|node| match node.operation {
            Operation::Abs(_) => self.pieces.len() == 1,
            Operation::Divide(_, a) | Operation::Atan(a, _) => nodes[a].degree == 0,
            Operation::Sqrt(a) | Operation::Ln(a) | Operation::Tanh(a) => nodes[a].degree == 0,
            _ => true,
        })
    }

    /// Whether an output is constant as written.
    pub fn is_constant(&self, output: usize) -> bool {
        self.tape.nodes[self.tape.outputs[output].node].degree == 0
    }

    /// About how many products it takes to find `terms` coefficients.
    pub fn cost(&self, terms: usize) -> usize {
        let length = |node: usize| terms.min(self.tape.nodes[node].degree.saturating_add(1));
        let products = |(place, node): (usize, &Node)| match node.operation {
            Operation::Multiply(a, b) => length(a) * length(b),
            Operation::Divide(_, a) | Operation::Exp(a) | Operation::Sin(a) => terms * length(a),
            Operation::Add(..) | Operation::Subtract(..) | Operation::Slope(_) => length(place),
            _ => length(place) * length(place),
        };
        self.tape.nodes.iter().enumerate().map(products).sum()
    }

    pub fn expander<S: Scalar>(&self, terms: usize, zero: &S) -> Expander<'_, S> {
        Expander::new(&self.tape, terms, zero)
    }

    /// What [`Expander::expand`] needs to know about the `abs` nodes just after `time`.
    pub fn flipped(&self, time: f64) -> &[usize] {
        &self.pieces[self.piece(time)].flipped
    }

    /// Splits `times` into runs of at most `most` within one piece, each with its
    /// [`flipped`](Self::flipped).
    pub fn runs<'a>(
        &'a self,
        times: &'a [f64],
        most: usize,
    ) -> impl Iterator<Item = (Range<usize>, &'a [usize])> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let piece = self.piece(*times.get(start)?);
            let mut end = times.len().min(start + most);
            if self.pieces.len() > 1 {
                end = (start..end).find(|&index| self.piece(times[index]) != piece).unwrap_or(end);
            }
            Some((std::mem::replace(&mut start, end)..end, &*self.pieces[piece].flipped))
        })
    }

    /// The values of one output.
    pub fn values(&self, output: usize, times: &[f64]) -> Vec<Complex64> {
        self.node_values(self.tape.outputs[output].node, times)
    }

    /// A time as messages give it.
    pub fn place(&self, time: f64) -> String {
        // Rounding hides the last digits of the search that found the time.
        let rounded = |value: f64| {
            let value: f64 = format!("{value:.7e}").parse().unwrap_or(value);
            if value == 0.0 || (1e-6..1e9).contains(&value) {
                value.to_string()
            } else {
                format!("{value:e}")
            }
        };
        let time = (time * 1e9).round() / 1e9;
        format!("t = {} (t/tf = {})", rounded(time * self.duration), rounded(time))
    }

    pub fn is_complex(&self) -> bool {
        self.tape.nodes.iter().any(|node| node.operation == Operation::ImaginaryUnit)
    }

    pub(super) fn node_values(&self, node: usize, times: &[f64]) -> Vec<Complex64> {
        if self.is_complex() {
            self.node_values_as(node, times, Complex64::ZERO)
        } else {
            self.node_values_as(node, times, 0.0)
        }
    }

    fn node_values_as<S>(&self, node: usize, times: &[f64], zero: S) -> Vec<Complex64>
    where
        S: Scalar + Copy + Into<Complex64>,
    {
        let mut expander = self.expander(1, &zero);
        let value = |&time: &f64| {
            expander.expand_nodes(node + 1, [&zero.like(time), &zero], 1, self.flipped(time));
            expander.node(node)[0].into()
        };
        times.iter().map(value).collect()
    }

    pub(super) fn piece(&self, time: f64) -> usize {
        self.pieces[1..].partition_point(|piece| piece.start <= time)
    }
}
