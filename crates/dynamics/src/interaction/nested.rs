//! The Magnus terms by their nested integrals, with no expansion in 1/t_f.
//!
//! The Dyson terms obey P_k′ = G·P_(k−1) from P₀ = 1, which is integrated step by step in Taylor
//! series. Ω_k is the part of degree k of log ΣP_k. Two runs with different steps show the error.

use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, Lanewise, Real};
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::Interaction;
use crate::integrator::{Equation, Expansion, Generator, at_precision, precision};
use crate::solver::Progress;

/// The lengths of the steps in the two runs, against the longest possible.
const PACES: [f64; 2] = [0.98, 0.8];
/// A larger power of two would soon overflow an `f64`.
const LARGEST_POWER: i64 = 900;

/// Ω_k.
#[derive(Debug, Clone)]
pub struct MagnusTerm {
    /// Its value.
    pub matrix: DMatrix<Complex64>,
    /// An estimate of the largest absolute error of an entry. It is infinite if nothing is known.
    pub error: f64,
}

impl MagnusTerm {
    /// From the [logarithms](logarithm) of two runs with different steps.
    pub(crate) fn from_runs(rough: Vec<Part>, fine: Vec<Part>, bits: usize) -> Vec<Self> {
        let term = |((rough, _), (matrix, size)): (Part, Part)| {
            let distances = (rough - &matrix).map(|entry| entry.norm());
            let distance =
                distances.iter().fold(0.0, |a, &b| if b > a || b.is_nan() { b } else { a });
            // The runs might agree by chance, but not beyond the round-off of the products.
            let error =
                f64::INFINITY.min(4.0 * distance + size * 2f64.powi(4 - bits.min(2000) as i32));
            Self { matrix, error }
        };
        rough.into_iter().zip(fine).map(term).collect()
    }
}

/// Ω_k, with the size of the largest product in it.
type Part = (DMatrix<Complex64>, f64);

impl Interaction {
    /// Ω₁…Ω_`count` at t = `time`·t_f, with more and more bits until they are `good_enough` with that
    /// many, or until the `work` is spent, in units of very roughly a nanosecond. `None` if it does not
    /// suffice for one try.
    pub fn magnus_terms(
        &self,
        count: usize,
        time: f64,
        work: &mut f64,
        progress: Progress,
        good_enough: &dyn Fn(&[MagnusTerm], usize) -> bool,
    ) -> Option<Vec<MagnusTerm>> {
        let (equation, mut best, mut bits) = (&self.0, None, 53);
        let angles = [0.0, equation.angles()[1]];
        while 2.3 * equation.steps(bits, angles, time) * step_cost(equation, count, bits) <= *work {
            progress(&format!("integrating the Magnus terms with {bits} bits"));
            let runs = PACES.map(|pace| {
                at_precision!(bits, |zero| Some(logarithm(&dyson_terms(
                    equation, count, time, pace, work, &zero
                )?)))
            });
            let [Some(rough), Some(fine)] = runs else { break };
            let terms = MagnusTerm::from_runs(rough, fine, bits);
            let is_done = good_enough(&terms, bits) || bits > 2000;
            best = Some(terms);
            if is_done {
                break;
            }
            bits = precision(2.0 * bits as f64 - 2.0);
        }
        best
    }
}

fn step_cost(equation: &Equation, count: usize, bits: usize) -> f64 {
    let product = match bits {
        53 => 1.0,
        104 => 20.0,
        _ => 800.0 + (bits as f64).powi(2) / 300.0,
    };
    let terms = equation.coefficients(bits) as f64;
    let products = equation.length(bits) * terms * (1.0 + (count * equation.size) as f64 / 3.0);
    1000.0 + product * (products + equation.functions.cost(terms as usize, bits) as f64 / 3.0)
}

/// P₁…P_`count`, unless the work runs out. They are NaN if they pass the range of the numbers.
fn dyson_terms<R: Real>(
    equation: &Equation,
    count: usize,
    time: f64,
    pace: f64,
    work: &mut f64,
    zero: &R,
) -> Option<Vec<Matrix<R>>> {
    let (size, cost) = (equation.size, step_cost(equation, count, zero.bits()));
    let shortest = equation.coefficients(zero.bits()) + 4;
    let mut length = shortest;
    let (mut expansion, mut terms) =
        (Expansion::new(equation, zero), vec![Matrix::zeros(size, size, zero); count]);

    while expansion.steps.end() < time {
        let mut width = pace * expansion.advance(true);
        loop {
            *work -= cost * length as f64 / shortest as f64;
            if *work < 0.0 {
                return None;
            }
            if expansion.expand(width, time) {
                break;
            }
            width = 0.7 * pace * expansion.width();
        }
        let Expansion { generator, powers, .. } = &mut expansion;
        for (entry, &power) in
            generator.entries.iter().zip(&*powers).filter(|(_, power)| **power != 0)
        {
            let is_out_of_range = zero.fits_machine() && power.abs() > LARGEST_POWER;
            for value in &mut generator.coefficients[entry.coefficients.clone()] {
                *value = if is_out_of_range { value.like(f64::NAN) } else { value.shifted(power) };
            }
        }
        // Harmonics add up in the products, which may then need longer series than the generator does.
        terms = loop {
            match advanced(&terms, generator, length) {
                (later, is_resolved) if is_resolved || length > count * shortest => break later,
                _ => length += length / 3,
            }
        };
    }
    Some(terms)
}

/// The Dyson terms after one more step, and whether series of this `length` resolve them.
fn advanced<R: Real>(
    terms: &[Matrix<R>],
    generator: &Generator<R>,
    length: usize,
) -> (Vec<Matrix<R>>, bool) {
    let (size, nothing) = (generator.size, terms[0][(0, 0)].like(0.0));
    let (mut terms, mut is_resolved) = (terms.to_vec(), true);
    // The series of one column of a term and of the next, for each row. An empty one is zero.
    let (mut lower, mut upper) = (vec![Vec::new(); size], vec![Vec::new(); size]);
    for column in 0..size {
        lower.iter_mut().for_each(Vec::clear);
        lower[column].push(nothing.like(1.0));
        for term in &mut terms {
            for (row, entries) in generator.rows() {
                let series: &mut Vec<Cx<R>> = &mut upper[row];
                series.clear();
                for entry in entries.iter().filter(|entry| !lower[entry.column].is_empty()) {
                    series.resize(length, nothing.clone());
                    for (j, factor) in
                        generator.coefficients[entry.coefficients.clone()].iter().enumerate()
                    {
                        let pairs = series[j + 1..].iter_mut().zip(&lower[entry.column]);
                        pairs.for_each(|(sum, value)| *sum = sum.plus(&factor.times(value)));
                    }
                }
                series
                    .iter_mut()
                    .enumerate()
                    .skip(1)
                    .for_each(|(k, value)| *value = value.divided(k));
                is_resolved &= has_ended(series);
                let (start, change) = (
                    term[(row, column)].clone(),
                    series.iter().rfold(nothing.clone(), |sum, value| sum.plus(value)),
                );
                term[(row, column)] = start.plus(&change);
                match series.first_mut() {
                    Some(first) => *first = start,
                    None => series.extend(Some(start).filter(|start| !start.is_zero())),
                }
            }
            std::mem::swap(&mut lower, &mut upper);
        }
    }
    (terms, is_resolved)
}

/// Whether the last terms are lost in the round-off of the largest.
fn has_ended<R: Real>(series: &[Cx<R>]) -> bool {
    let Some(largest) = series.iter().map(Cx::exponent).max() else { return true };
    let negligible =
        |term: &Cx<R>| term.is_zero() || term.exponent() <= largest + 4 - term.re.bits() as i64;
    series.iter().rev().take(3).all(negligible)
}

/// Ω₁…Ω_K by log(1 + P) = P − P²/2 + ….
pub(crate) fn logarithm<R: Real>(dyson: &[Matrix<R>]) -> Vec<Part> {
    let size = dyson[0].rows();
    let add = |sum: &mut Matrix<R>, part: &Matrix<R>, divisor: usize| {
        let sign = if divisor.is_multiple_of(2) { -1.0 } else { 1.0 };
        let pairs = sum.entries_mut().iter_mut().zip(part.entries());
        pairs.for_each(|(sum, entry)| *sum = sum.plus(&entry.divided(divisor).scaled(sign)));
    };
    let zero = Matrix::zeros(size, size, &dyson[0][(0, 0)].re);
    // Entry k of `power` is the part of degree k + 1 of P^j.
    let (mut power, mut sums) = (dyson.to_vec(), vec![(zero.clone(), 0f64); dyson.len()]);
    for j in 1..=dyson.len() {
        for ((sum, largest), part) in sums.iter_mut().zip(&power).skip(j - 1) {
            add(sum, part, j);
            *largest = part.entries().iter().map(Cx::size).fold(*largest, f64::max);
        }
        let part = |k: usize| {
            let mut sum = zero.clone();
            (j - 1..k)
                .for_each(|lower| add(&mut sum, &dyson[k - 1 - lower].times(&power[lower]), 1));
            sum
        };
        power = (0..dyson.len()).map(part).collect();
    }
    sums.into_iter()
        .map(|(sum, largest)| (DMatrix::from_fn(size, size, |i, j| sum[(i, j)].to_f64()), largest))
        .collect()
}
