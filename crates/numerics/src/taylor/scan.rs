//! Finds the kinks, singularities and narrow features of a tape.
//!
//! Sampling a formula can miss all three. But each comes from one operation whose argument is
//! smooth, once the operations before it have been dealt with, so it is the arguments that are
//! sampled, in the order of the tape.

use num_complex::Complex64;

use super::Functions;
use super::functions::Piece;
use super::graph::{Operation, Output};
use crate::quadrature::{Mesh, Unresolved};
use crate::{Error, search};

/// The most kinks and cuts.
const EDGE_LIMIT: usize = 2000;

/// A value this small against its neighbours is a zero.
const ZERO: f64 = 1e-11;

const NOT_FINITE: &str = "or a part of it is not finite";

const TOO_FAST: &str = "is singular or too fast to resolve";

#[derive(Clone, Copy)]
struct Sample {
    time: f64,
    value: Complex64,
}

/// What is wrong, and when.
type Fault = (&'static str, f64);

impl Functions {
    pub(super) fn scan(&mut self) -> Result<(), Error> {
        for place in 0..self.tape.nodes.len() {
            let varies = |node: usize| self.tape.nodes[node].degree > 0;
            let outcome = match self.tape.nodes[place].operation {
                Operation::Abs(argument) => self.cut_at_kinks(place, argument),
                Operation::Exp(argument) | Operation::Tanh(argument) if varies(argument) => {
                    self.cut_where_steep(argument)
                }
                Operation::Divide(_, divisor) if varies(divisor) => {
                    self.require_nonzero(divisor, "is singular: it divides by zero")
                }
                Operation::Sqrt(argument) | Operation::Ln(argument) if varies(argument) => self
                    .require_nonzero(
                        argument,
                        "is singular: it takes a root, logarithm or fractional power of zero",
                    ),
                _ => Ok(()),
            };
            outcome.map_err(|fault| self.blame(place, fault))?;
        }
        Ok(())
    }

    /// The error for a tape that could not be integrated, naming the output that is at fault.
    pub fn explain(&self, failure: Unresolved) -> Error {
        let infinite = |output: &usize| !self.values(*output, &[failure.time])[0].is_finite();
        match (0..self.tape.outputs.len()).find(infinite) {
            Some(output) => {
                let Output { node, end, .. } = self.tape.outputs[output];
                self.blame(end - 1, self.fault(node, Unresolved { is_finite: false, ..failure }))
            }
            None => Error::new(format!("the motion {TOO_FAST} at {}", self.place(failure.time))),
        }
    }

    /// The first time at which an output is zero.
    pub fn first_zero(&self, output: usize) -> Result<Option<f64>, Error> {
        let node = self.tape.outputs[output].node;
        self.zero_of(node).map_err(|fault| self.blame(self.tape.outputs[output].end - 1, fault))
    }

    fn fault(&self, node: usize, failure: Unresolved) -> Fault {
        let is_finite = |time| self.node_values(node, &[time])[0].is_finite();
        match failure.is_finite {
            true => (TOO_FAST, failure.time),
            false if is_finite(0.0) => (NOT_FINITE, search::end_of(0.0, failure.time, is_finite)),
            false => (NOT_FINITE, 0.0),
        }
    }

    fn blame(&self, node: usize, (cause, time): Fault) -> Error {
        let output = self.tape.outputs.iter().find(|output| node < output.end);
        let name = output.map_or("a formula", |output| &output.name);
        Error::new(format!("`{name}` {cause} at {}", self.place(time)))
    }

    fn require_nonzero(&self, node: usize, cause: &'static str) -> Result<(), Fault> {
        self.zero_of(node)?.map_or(Ok(()), |time| Err((cause, time)))
    }

    fn zero_of(&self, node: usize) -> Result<Option<f64>, Fault> {
        let samples = self.with_minima(node, self.samples(node)?);
        let size = |index: usize| samples[index.min(samples.len() - 1)].value.norm();
        Ok(samples.iter().enumerate().find_map(|(index, sample)| {
            // A refined minimum can all but coincide with one neighbour, so look two away as well.
            let around = (index.saturating_sub(2)..=index + 2).map(size).fold(0.0, f64::max);
            let is_minimum = size(index) <= size(index.saturating_sub(1)).min(size(index + 1));
            if is_minimum && size(index) <= ZERO * around.min(1e4 * self.nearby(node, sample.time))
            {
                return Some(sample.time);
            }
            let next = samples.get(index + 1)?;
            let is_real = sample.value.im == 0.0 && next.value.im == 0.0;
            let crosses = is_real && (sample.value.re < 0.0) != (next.value.re < 0.0);
            crosses.then(|| self.crossing(node, *sample, *next))
        }))
    }

    /// The size of a node just beside `time`, which tells a zero from the end of a fast decay.
    fn nearby(&self, node: usize, time: f64) -> f64 {
        let beside = self.node_values(node, &[(time - 1e-4).max(0.0), (time + 1e-4).min(1.0)]);
        beside[0].norm().max(beside[1].norm())
    }

    fn cut_at_kinks(&mut self, place: usize, argument: usize) -> Result<(), Fault> {
        let mut samples = self.with_minima(argument, self.samples(argument)?);
        let noise = 1e-15 * samples.iter().map(|sample| sample.value.norm()).fold(0.0, f64::max);
        if let Some(sample) = samples.iter().find(|sample| sample.value.im.abs() > 8.0 * noise) {
            return Err(("takes abs, min or max of a complex value", sample.time));
        }
        samples.retain(|sample| sample.value.re.abs() > noise);
        let mut kinks = Vec::new();
        for pair in samples.windows(2) {
            if (pair[0].value.re < 0.0) != (pair[1].value.re < 0.0) {
                kinks.push(self.crossing(argument, pair[0], pair[1]));
            }
        }
        for &kink in &kinks {
            self.cut(kink)?;
            let before = self.piece(kink);
            if self.pieces[before].start < kink {
                let flipped = self.pieces[before].flipped.clone();
                self.pieces.insert(before + 1, Piece { start: kink, flipped });
            }
        }
        let starts_negative = samples.first().is_some_and(|sample| sample.value.re < 0.0);
        for piece in &mut self.pieces {
            let changes = kinks.partition_point(|&kink| kink <= piece.start);
            if starts_negative == (changes % 2 == 0) {
                piece.flipped.push(place);
            }
        }
        Ok(())
    }

    /// Cuts until `argument` cannot pass between two nodes through the range where its exponential
    /// or hyperbolic tangent changes.
    fn cut_where_steep(&mut self, argument: usize) -> Result<(), Fault> {
        loop {
            let samples = self.samples(argument)?;
            let is_steep = |pair: &&[Sample]| {
                let (a, b) = (pair[0].value.re, pair[1].value.re);
                (a - b).abs() > 1.0 + a.abs().min(b.abs()) / 2.0
            };
            let mut cuts: Vec<f64> = (samples.windows(2).filter(is_steep))
                .map(|pair| self.edges.partition_point(|&edge| edge <= pair[0].time))
                .map(|end| self.edges[end - 1].midpoint(self.edges[end]))
                .collect();
            cuts.dedup();
            let edges = self.edges.len();
            cuts.iter().try_for_each(|&cut| self.cut(cut))?;
            match cuts.first() {
                None => return Ok(()),
                Some(&cut) if self.edges.len() == edges => {
                    return Err(("changes too abruptly", cut));
                }
                Some(_) => {}
            }
        }
    }

    fn cut(&mut self, time: f64) -> Result<(), Fault> {
        if self.edges.len() > EDGE_LIMIT {
            return Err(("passes the limit of 2000 kinks and steep stretches", time));
        }
        if let Err(place) = self.edges.binary_search_by(|edge| edge.total_cmp(&time)) {
            self.edges.insert(place, time);
        }
        Ok(())
    }

    /// Enough values to show the shape of a node, in order, from 0 to 1.
    fn samples(&self, node: usize) -> Result<Vec<Sample>, Fault> {
        let sample = |times: &[f64]| vec![self.node_values(node, times)];
        let (mesh, _) = Mesh::resolve(&self.edges, &[1e-9], sample)
            .map_err(|failure| self.fault(node, failure))?;
        let mut times = [mesh.nodes(), mesh.edges()].concat();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let values = self.node_values(node, &times);
        let checked = |(time, value): (f64, Complex64)| {
            value.is_finite().then_some(Sample { time, value }).ok_or((NOT_FINITE, time))
        };
        times.into_iter().zip(values).map(checked).collect()
    }

    /// Adds the deepest point of each dip that might reach zero between two samples.
    fn with_minima(&self, node: usize, mut samples: Vec<Sample>) -> Vec<Sample> {
        let last = samples.len() - 1;
        for index in 0..=last {
            let [before, here, after] =
                [index.saturating_sub(1), index, last.min(index + 1)].map(|index| samples[index]);
            let change = (before.value - here.value).norm() + (after.value - here.value).norm();
            let size = here.value.norm();
            if size <= before.value.norm().min(after.value.norm()) && size < 4.0 * change {
                let depth = |value: Complex64| match value.im {
                    0.0 => value.re * here.value.re.signum(),
                    _ => value.norm(),
                };
                let value = |time| self.node_values(node, &[time])[0];
                let time = search::minimum(before.time, after.time, |time| depth(value(time)));
                samples.push(Sample { time, value: value(time) });
            }
        }
        samples.sort_by(|a, b| a.time.total_cmp(&b.time));
        samples
    }

    /// The first time with the sign of `after`.
    fn crossing(&self, node: usize, before: Sample, after: Sample) -> f64 {
        let sign = before.value.re.signum();
        search::end_of(before.time, after.time, |time| {
            self.node_values(node, &[time])[0].re * sign > 0.0
        })
    }
}
