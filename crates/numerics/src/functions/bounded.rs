//! The outputs of a graph, with their bounds.

use std::ops::Range;
use std::sync::Arc;

use super::cover::{Bounds, Piece, cover};
use super::fault::{Unbounded, Work, place};
use super::kink::Kink;
use super::segments::{Segment, segments};
use crate::expression::{Graph, Tape};
use crate::number::{Extended, Real};
use crate::taylor::Coefficients;

/// Real functions of 0 ≤ t/t_f ≤ 1. A piece holds its start, and the last one also its end.
#[derive(Debug, Clone)]
pub struct Functions {
    shared: Arc<(Vec<Segment>, Vec<Piece>)>,
    /// Of the pieces, from 0 to 1, in the direction of running.
    edges: Vec<f64>,
    pub(super) is_reversed: bool,
    duration: f64,
    pub(super) parameter: f64,
}

impl Functions {
    /// Fails if an output cannot be bounded, and says why and where. `duration` is t_f.
    pub fn new(graph: Graph, duration: f64) -> Result<Self, Unbounded> {
        let (tape, labels) = graph.finish();
        let (mut work, tape) = (Work::new(&tape), Tape { duration, ..tape });
        let both = segments(tape, &mut work).and_then(|segments| {
            let pieces = cover(&segments, &mut work)?;
            Ok((segments, pieces))
        });
        let both = both.map_err(|fault| fault.explained(&labels, duration))?;
        let edges = both.1.iter().map(|piece| piece.start).chain([1.0]).collect();
        Ok(Self { shared: both.into(), edges, is_reversed: false, duration, parameter: f64::NAN })
    }

    /// Gives the graph's parameter a `value` within its range. The bounds hold for all of them.
    pub fn at_parameter(&self, value: f64, duration: f64) -> Self {
        Self { parameter: value, duration, ..self.clone() }
    }

    /// With t → t_f − t. Roots and logarithms keep their sheets.
    pub fn reversed(mut self) -> Self {
        self.edges.reverse();
        self.edges.iter_mut().for_each(|edge| *edge = 1.0 - *edge);
        Self { is_reversed: !self.is_reversed, ..self }
    }

    /// t_f.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// From 0 to 1. Between two of them, 32 Chebyshev nodes resolve every output to round-off.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The times, in order, at which a value or a derivative may jump.
    pub fn kinks(&self) -> impl Iterator<Item = f64> {
        let pieces = 0..self.edges.len() - 2;
        pieces
            .filter(|&piece| self.kink_after(piece).is_some() || self.knot_after(piece).is_some())
            .map(|piece| self.edges[piece + 1])
    }

    /// Whether one analytic formula holds at all times.
    pub fn is_analytic(&self) -> bool {
        self.only_tape().is_some_and(|tape| tape.splines_in_use().next().is_none())
    }

    /// Whether an expander may take the times of the `other` piece together with those of this one.
    pub fn are_alike(&self, piece: usize, other: usize) -> bool {
        let [a, b] = [piece, other].map(|piece| self.piece(piece));
        Arc::ptr_eq(&a.tape, &b.tape) && a.overflows == b.overflows
    }

    /// A radius about each time of a piece, within which each output varies by at most the second number.
    pub fn reach(&self, piece: usize) -> (f64, f64) {
        (self.piece(piece).radius, self.piece(piece).variation)
    }

    /// Whether an output is constant as written.
    pub fn is_constant(&self, output: usize) -> bool {
        let of = |segment: &Segment| segment.tape.restricted(&[segment.tape.outputs[output]]);
        let first = &self.shared.0[0];
        first.tape.nodes[first.tape.outputs[output]].degree == 0
            && self.shared.0[1..].iter().all(|segment| of(segment).is_same(&of(first)))
    }

    /// A number that only outputs with the same formula share.
    pub fn formula_of(&self, output: usize) -> usize {
        self.only_tape().map_or(output, |tape| tape.outputs[output])
    }

    /// How many Taylor coefficients an output has at most.
    pub fn terms(&self, output: usize) -> usize {
        let degrees = self
            .shared
            .0
            .iter()
            .map(|Segment { tape, .. }| tape.nodes[tape.outputs[output]].degree);
        degrees.max().unwrap_or(0).saturating_add(1)
    }

    /// Whether an output is zero as written.
    pub fn is_zero(&self, output: usize) -> bool {
        self.shared
            .0
            .iter()
            .all(|Segment { tape, .. }| tape.literal(tape.outputs[output]) == Some(0.0))
    }

    /// About how many products it takes to find `terms` coefficients with this many bits.
    pub fn cost(&self, terms: usize, bits: usize) -> usize {
        let tape = self.tape((self.edges.len() - 1) / 2, bits <= Extended::ZERO.bits());
        tape.cost(terms)
    }

    pub fn bounds(&self, piece: usize) -> Bounds {
        self.piece(piece).bounds
    }

    /// A bound on the round-off of each output in a piece, in units of that of the working precision.
    pub fn roundings(&self, piece: usize) -> Vec<f64> {
        self.piece(piece).roundings()
    }

    /// A bound on the mean round-off of an output in `f64`.
    pub fn mean_rounding(&self) -> f64 {
        let pieces = self.edges.windows(2).enumerate();
        let units: f64 =
            pieces.map(|(piece, ends)| (ends[1] - ends[0]) * self.bounds(piece).rounding).sum();
        units * f64::EPSILON / 2.0
    }

    /// The index of the piece that holds `time`.
    #[inline]
    pub fn piece_at(&self, time: f64) -> usize {
        self.edges[1..self.edges.len() - 1].partition_point(|&edge| edge <= time)
    }

    /// Splits `times` into runs of at most `most` within one piece, each with that piece.
    pub fn runs(&self, times: &[f64], most: usize) -> impl Iterator<Item = (Range<usize>, usize)> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let piece = self.piece_at(*times.get(start)?);
            let mut end = times.len().min(start + most);
            if self.edges.len() > 2 {
                let within = self.edges[piece]..self.edges[piece + 1];
                end =
                    (start + 1..end).find(|&index| !within.contains(&times[index])).unwrap_or(end);
            }
            Some((std::mem::replace(&mut start, end)..end, piece))
        })
    }

    /// A time as messages give it.
    pub fn place(&self, time: f64) -> String {
        place(time, self.duration)
    }

    #[inline]
    pub(super) fn piece(&self, index: usize) -> &Piece {
        let pieces = &self.shared.1;
        &pieces[if self.is_reversed { pieces.len() - 1 - index } else { index }]
    }

    /// Terms that underflow are dropped only for numbers with the range of the machine.
    #[inline]
    pub(super) fn tape(&self, piece: usize, has_machine_range: bool) -> &Tape {
        let piece = self.piece(piece);
        if has_machine_range { &piece.tape } else { piece.unpruned(self.whole_tape(piece)) }
    }

    /// With all its terms, as it was recorded.
    pub(super) fn whole_tape(&self, piece: &Piece) -> &Arc<Tape> {
        &self.shared.0[piece.segment].tape
    }

    pub(super) fn kink_after(&self, piece: usize) -> Option<&Kink> {
        let next = Some(piece + 1).filter(|next| next + 1 < self.edges.len())?;
        let [a, b] = [piece, next].map(|piece| self.piece(piece).segment);
        self.shared.0[a.max(b)].kink.as_ref().filter(|_| a != b)
    }

    /// The time t of the sample at the end of a piece, if there is one.
    pub(super) fn knot_after(&self, piece: usize) -> Option<f64> {
        let next = Some(piece + 1).filter(|next| next + 1 < self.edges.len())?;
        self.piece(if self.is_reversed { piece } else { next }).knot
    }

    /// t_f at the precision of `zero`, as the samples see it, if there are any.
    pub(super) fn clock<R: Real>(&self, zero: &R) -> Option<R> {
        let clock = self.shared.0.iter().find_map(|Segment { tape, .. }| {
            Some(tape.restricted(&[tape.splines_in_use().next()?.1]))
        })?;
        let mut series = Coefficients::new(&clock, 1, zero);
        series.expand(&clock, &zero.like(1.0), zero, 1, 1.0);
        Some(series.of(clock.outputs[0])[0].clone())
    }

    /// The tape, if one holds at all times.
    pub(super) fn only_tape(&self) -> Option<&Tape> {
        (self.shared.0.len() == 1).then(|| &*self.shared.0[0].tape)
    }
}
