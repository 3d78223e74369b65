//! A function that is given by samples, and is a polynomial on each *row* between two of them.

use std::ops::Range;

use epicycle_formula::Interpolation;

use crate::number::Field;

/// A few steps of an `f64` fraction of t_f. A zero or a sample this close to an edge lies on it.
pub(crate) const RESOLUTION: f64 = 2.0 * f64::EPSILON;

#[derive(Debug, PartialEq)]
pub(crate) struct Spline {
    /// At least two, rising.
    pub(crate) times: Vec<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) interpolation: Interpolation,
    /// Of a cubic spline, at the samples.
    slopes: Vec<f64>,
}

impl Spline {
    pub(crate) fn new(times: Vec<f64>, values: Vec<f64>, interpolation: Interpolation) -> Self {
        let is_cubic = interpolation == Interpolation::Cubic && times.len() > 2;
        let slopes = if is_cubic { not_a_knot(&times, &values) } else { Vec::new() };
        Self { times, values, interpolation, slopes }
    }

    /// As an inline table.
    pub(crate) fn to_toml(&self) -> String {
        let Self { times, values, interpolation, .. } = self;
        format!("{{ t = {times:?}, values = {values:?}, interpolation = \"{interpolation}\" }}")
    }

    pub(crate) fn degree(&self) -> usize {
        if self.slopes.is_empty() { 1 } else { 3 }
    }

    /// The row that holds t = `fraction`·`duration`. The first and the last go on for ever.
    pub(crate) fn row(&self, fraction: f64, duration: f64) -> usize {
        self.times[1..self.times.len() - 1].partition_point(|time| time / duration <= fraction)
    }

    /// The rows that an interval of fractions reaches into.
    pub(crate) fn rows(&self, start: f64, end: f64, duration: f64) -> Range<usize> {
        let middle = start.midpoint(end);
        self.row(middle.min(start + 1.5 * RESOLUTION), duration)
            ..self.row(middle.max(end - 1.5 * RESOLUTION), duration) + 1
    }

    /// The coefficients of a `derivative` on a row, in the time since its start, computed `like` this.
    pub(crate) fn polynomial<S: Field>(&self, row: usize, derivative: usize, like: &S) -> [S; 4] {
        let [start, end] = [row, row + 1].map(|sample| like.like(self.values[sample]));
        let width = like.like(self.times[row + 1]).minus(&like.like(self.times[row]));
        let (secant, zero) = (end.minus(&start).over(&width), like.like(0.0));
        let mut terms = match self.slopes.get(row..row + 2) {
            // Hermite's form joins the rows exactly at every precision.
            Some(&[first, last]) => {
                let [early, late] =
                    [first, last].map(|slope| like.like(slope).minus(&secant).over(&width));
                [
                    start,
                    like.like(first),
                    early.scaled(-2.0).minus(&late),
                    early.plus(&late).over(&width),
                ]
            }
            _ if self.interpolation == Interpolation::Hold => {
                [start, zero.clone(), zero.clone(), zero.clone()]
            }
            _ => [start, secant, zero.clone(), zero.clone()],
        };
        for _ in 0..derivative {
            terms = [terms[1].clone(), terms[2].scaled(2.0), terms[3].scaled(3.0), zero.clone()];
        }
        terms
    }
}

/// The slopes of the cubic spline whose third derivative is continuous at the second and the last
/// but one sample (de Boor, *A Practical Guide to Splines*, chapter IV). Three samples give a parabola.
fn not_a_knot(times: &[f64], values: &[f64]) -> Vec<f64> {
    let last = times.len() - 1;
    let width = |row: usize| times[row + 1] - times[row];
    let secant = |row: usize| (values[row + 1] - values[row]) / width(row);
    // The diagonal, its neighbour and the right side, for the row at an end and the one next to it.
    let at_end = |outer: usize, inner: usize| {
        let (near, far) = (width(outer), width(inner));
        match last {
            2 => [1.0, 1.0, 2.0 * secant(outer)],
            _ => [
                far,
                near + far,
                ((3.0 * near + 2.0 * far) * far * secant(outer) + near * near * secant(inner))
                    / (near + far),
            ],
        }
    };
    // Thomas' algorithm for the tridiagonal system.
    let [diagonal, above, right] = at_end(0, 1);
    let mut reduced = vec![(above / diagonal, right / diagonal)];
    for k in 1..=last {
        let [below, diagonal, above, right] = if k < last {
            let (before, after) = (width(k - 1), width(k));
            [
                after,
                2.0 * (before + after),
                before,
                3.0 * (after * secant(k - 1) + before * secant(k)),
            ]
        } else {
            let [diagonal, below, right] = at_end(last - 1, last - 2);
            [below, diagonal, 0.0, right]
        };
        let pivot = diagonal - below * reduced[k - 1].0;
        reduced.push((above / pivot, (right - below * reduced[k - 1].1) / pivot));
    }
    let mut slopes = vec![0.0; last + 2];
    for k in (0..=last).rev() {
        slopes[k] = reduced[k].1 - reduced[k].0 * slopes[k + 1];
    }
    slopes.pop();
    slopes
}

#[test]
fn a_spline_reproduces_a_polynomial_of_its_degree() {
    let mut random = fastrand::Rng::with_seed(8);
    for count in 2..12 {
        let terms: Vec<f64> = (0..count.min(4)).map(|_| random.f64() - 0.5).collect();
        let horner = |terms: &[f64], x: f64| terms.iter().rfold(0.0, |sum, term| sum * x + term);
        let times: Vec<f64> = (0..count).map(|k| f64::from(k) + 0.8 * random.f64()).collect();
        let values = times.iter().map(|&time| horner(&terms, time)).collect();
        let spline = Spline::new(times, values, Interpolation::Cubic);
        let time = f64::from(count) * random.f64();
        let row = spline.row(time, 1.0);
        let found = horner(&spline.polynomial(row, 0, &0.0), time - spline.times[row]);
        assert!((found - horner(&terms, time)).abs() < 1e-10, "{count} samples");
    }
}
