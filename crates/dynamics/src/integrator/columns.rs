//! Solutions so far, with the round-off that they have gathered.
//!
//! The error of each step is carried on by the later steps as the solution is. A few *probes* follow
//! that for each column: errors of the size that a step may make, in random directions (small-sample
//! statistical condition estimation; Kenney and Laub, 1994). Most get new directions at each step.
//! The others keep theirs, as round-off does when the steps are alike. No probe reaches a component
//! that the equation does not, so exact zeros cost no digits.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, Real, power_of_two};
use fastrand::Rng;
use num_complex::Complex64;

use super::sum::Sum;
use super::{Balance, Equation, Product};

/// With four, the chance that all are twenty times too small is below 1e-9.
const RANDOM: usize = 4;
const REPEATED: usize = 2;
const PROBES: usize = RANDOM + REPEATED;
/// From the root mean square of the errors to an estimate that is rarely passed.
const SAFETY: f64 = 2.0;
/// A component this far below the largest may have underflowed.
const UNDERFLOW: f64 = 1e-280;

static DIRECTIONS: LazyLock<[Cx<f64>; 256]> = LazyLock::new(|| {
    std::array::from_fn(|k| Cx::new(Complex64::cis(TAU * k as f64 / 256.0), &0.0))
});

fn direction(random: &mut Rng) -> Cx<f64> {
    DIRECTIONS[usize::from(random.u8(..))]
}

/// The columns at t = 0.
pub(crate) struct Start<R> {
    pub(crate) values: Matrix<R>,
    /// For each column, vectors of which its error is a combination, in units of round-off.
    pub(crate) errors: Vec<Vec<Vec<Cx<f64>>>>,
}

/// A matrix whose columns, or blocks of `width` columns, each have a power of two taken out.
#[derive(Clone)]
struct Scaled<R> {
    matrix: Matrix<R>,
    exponents: Vec<i64>,
    width: usize,
}

impl<R: Real> Scaled<R> {
    /// Multiplies each row by a power of two, and brings the largest entry of each block close to 1.
    fn rescale(&mut self, shift: impl Fn(usize) -> i64) {
        for (block, exponent) in self.exponents.iter_mut().enumerate() {
            let places =
                (0..self.matrix.rows()).flat_map(|row| (0..self.width).map(move |k| (row, k)));
            let places = places.map(|(row, k)| (row, block * self.width + k));
            let present = places.clone().filter(|&place| !self.matrix[place].is_zero());
            let largest = present
                .map(|place| self.matrix[place].exponent() + shift(place.0))
                .max()
                .unwrap_or(0);
            let taken = if largest.abs() > 16 { largest } else { 0 };
            for place in places.filter(|place| shift(place.0) != taken) {
                self.matrix[place] = self.matrix[place].shifted(shift(place.0) - taken);
            }
            *exponent += taken;
        }
    }
}

/// Columns in the equation's own basis, times e^`logarithm`.
pub(crate) struct Reading<R> {
    values: Scaled<R>,
    probes: Scaled<f64>,
    pub(crate) logarithm: Cx<R>,
    /// The error of that, in units of round-off.
    drift: f64,
}

pub(super) struct Columns<R> {
    values: Scaled<R>,
    /// [`PROBES`] for each column, in units of round-off.
    probes: Scaled<f64>,
    logarithm: Sum<R>,
    balance: Balance,
    connections: Vec<bool>,
    /// For each column, the components that it can reach.
    supports: Vec<Vec<bool>>,
    repeated: [Matrix<f64>; REPEATED],
    random: Rng,
}

impl<R: Real> Columns<R> {
    pub(super) fn new(equation: &Equation, Start { values, errors }: Start<R>) -> Self {
        let (size, count) = (equation.size, values.columns());
        let (connections, mut random) = (equation.connections(), Rng::with_seed(1));
        let mut probes = Matrix::zeros(size, PROBES * count, &0.0);
        for (column, vectors) in errors.iter().enumerate() {
            for (probe, vector) in
                (0..RANDOM).flat_map(|probe| vectors.iter().map(move |vector| (probe, vector)))
            {
                let direction = direction(&mut random);
                for (row, part) in vector.iter().enumerate() {
                    let place = (row, PROBES * column + probe);
                    probes[place] = probes[place].plus(&part.times(&direction));
                }
            }
        }
        let reaches = |row: usize, column: usize| {
            (0..size).any(|j| connections[row * size + j] && !values[(j, column)].is_zero())
        };
        let supports =
            (0..count).map(|column| (0..size).map(|row| reaches(row, column)).collect()).collect();
        let repeated = std::array::from_fn(|_| {
            Matrix::from_fn(size, size, |i, j| {
                direction(&mut random).scaled(f64::from(connections[i * size + j]))
            })
        });
        let mut columns = Self {
            logarithm: Sum::zero(&values[(0, 0)].re),
            values: Scaled { matrix: values, exponents: vec![0; count], width: 1 },
            probes: Scaled { matrix: probes, exponents: vec![0; count], width: PROBES },
            balance: Balance::none(size),
            connections,
            supports,
            repeated,
            random,
        };
        columns.values.rescale(|_| 0);
        columns.probes.rescale(|_| 0);
        columns
    }

    pub(super) fn rebalance(&mut self, balance: &Balance) {
        if *balance != self.balance {
            self.values.rescale(|row| self.balance.shifts[row] - balance.shifts[row]);
            self.probes.rescale(|row| self.balance.shifts[row] - balance.shifts[row]);
            self.balance = balance.clone();
        }
    }

    /// Applies e^`shift` and a `propagator` whose entries are off by 2^`error` units of round-off.
    pub(super) fn advance(&mut self, propagator: &Matrix<R>, shift: &Cx<R>, error: f64) {
        let mut random = self.random.clone();
        (self.values, self.probes) = self.after(propagator, error, &mut random);
        self.random = random;
        self.logarithm.add(shift);
    }

    /// What [`advance`](Self::advance) would give.
    pub(super) fn read(&self, propagator: &Matrix<R>, shift: &Cx<R>, error: f64) -> Reading<R> {
        let (mut values, mut probes) = self.after(propagator, error, &mut self.random.clone());
        values.rescale(|row| self.balance.shifts[row]);
        probes.rescale(|row| self.balance.shifts[row]);
        let drift = 3.0 * (self.logarithm.size + shift.size());
        Reading { values, probes, logarithm: self.logarithm.total.plus(shift), drift }
    }

    fn after(
        &self,
        propagator: &Matrix<R>,
        error: f64,
        random: &mut Rng,
    ) -> (Scaled<R>, Scaled<f64>) {
        let (size, rough) = (propagator.rows(), self.values.matrix.rounded(&0.0));
        let mut probes = Scaled {
            matrix: propagator.rounded(&0.0).times(&self.probes.matrix),
            exponents: self.probes.exponents.clone(),
            width: PROBES,
        };
        let repeated = self.repeated.each_ref().map(|directions| directions.times(&rough));
        for (column, support) in self.supports.iter().enumerate() {
            let mut power =
                error + (self.values.exponents[column] - probes.exponents[column]) as f64;
            if power > 100.0 {
                (0..PROBES).for_each(|probe| {
                    probes
                        .matrix
                        .map_column(PROBES * column + probe, |part| part.shifted(-power as i64))
                });
                probes.exponents[column] += power as i64;
                power = power.fract();
            }
            let scale = power.exp2();
            for row in (0..size).filter(|&row| support[row]) {
                let sources = rough.column(column).zip(&self.connections[row * size..]);
                let source = sources
                    .filter(|(_, leads)| **leads)
                    .map(|(value, _)| value.size())
                    .fold(0.0, f64::max);
                for probe in 0..PROBES {
                    let fresh = match probe.checked_sub(RANDOM) {
                        None => direction(random).scaled(scale * source + UNDERFLOW),
                        Some(which) => repeated[which][(row, column)].scaled(scale / 2.0),
                    };
                    let place = (row, PROBES * column + probe);
                    probes.matrix[place] = probes.matrix[place].plus(&fresh);
                }
            }
        }
        let mut values = Scaled {
            matrix: propagator.times(&self.values.matrix),
            exponents: self.values.exponents.clone(),
            width: 1,
        };
        values.rescale(|_| 0);
        probes.rescale(|_| 0);
        (values, probes)
    }
}

impl Reading<f64> {
    /// With probes as large as the bound on each error.
    pub(crate) fn of_product(
        size: usize,
        Product { values, errors, exponent, logarithm, drift }: Product,
    ) -> Self {
        let count = values.len() / size;
        let probe = |row: usize, probe: usize| match probe % PROBES {
            own if own < RANDOM => DIRECTIONS[(64 * own * row + 37 * row * row) % 256]
                .scaled(errors[row * count + probe / PROBES] / SAFETY),
            _ => Cx { re: 0.0, im: 0.0 },
        };
        let scaled = |matrix, width| Scaled { matrix, exponents: vec![exponent; count], width };
        let mut values =
            scaled(Matrix::from_fn(size, count, |i, j| Cx::new(values[i * count + j], &0.0)), 1);
        let mut probes = scaled(Matrix::from_fn(size, PROBES * count, probe), PROBES);
        values.rescale(|_| 0);
        probes.rescale(|_| 0);
        Self { values, probes, logarithm, drift }
    }
}

impl<R: Real> Reading<R> {
    /// The columns, each without its [`exponent`](Self::exponent).
    pub(crate) fn values(&self) -> &Matrix<R> {
        &self.values.matrix
    }

    pub(crate) fn exponent(&self, column: usize) -> i64 {
        self.values.exponents[column]
    }

    /// The same in another basis.
    pub(crate) fn transformed(&self, change: &Matrix<R>) -> Self {
        let (rough, columns) = (change.rounded(&0.0), self.values.matrix.columns());
        let mut probes = Scaled {
            matrix: rough.times(&self.probes.matrix),
            exponents: self.probes.exponents.clone(),
            width: PROBES,
        };
        for (row, column) in
            (0..rough.rows()).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let products = self
                .values
                .matrix
                .column(column)
                .enumerate()
                .map(|(k, value)| rough[(row, k)].size() * value.size());
            let rounding = products.sum::<f64>()
                * power_of_two(self.values.exponents[column] - probes.exponents[column]);
            for probe in 0..RANDOM {
                let place = (row, PROBES * column + probe);
                probes.matrix[place] =
                    probes.matrix[place].plus(&DIRECTIONS[64 * probe].scaled(rounding));
            }
        }
        let mut values = Scaled {
            matrix: change.times(&self.values.matrix),
            exponents: self.values.exponents.clone(),
            width: 1,
        };
        values.rescale(|_| 0);
        probes.rescale(|_| 0);
        Self { values, probes, logarithm: self.logarithm.clone(), drift: self.drift }
    }

    /// The error of a column, relative to its largest entry.
    pub(crate) fn error(&self, column: usize) -> f64 {
        let variance = |row: usize| {
            let share = |probe: usize| if probe < RANDOM { RANDOM } else { REPEATED } as f64;
            (0..PROBES)
                .map(|probe| {
                    self.probes.matrix[(row, PROBES * column + probe)].norm_sqr() / share(probe)
                })
                .sum::<f64>()
        };
        let variances = (0..self.probes.matrix.rows()).map(variance);
        let values = self.values.matrix.column(column).map(|value| value.to_f64().norm_sqr());
        if variances.clone().chain(values.clone()).any(|value| !value.is_finite()) {
            return f64::INFINITY;
        }
        let ratio = (variances.fold(0.0, f64::max) / values.fold(0.0, f64::max)).sqrt();
        let (bits, exponent) = (
            self.logarithm.re.bits() as f64,
            self.probes.exponents[column] - self.exponent(column),
        );
        SAFETY * (ratio.log2() + exponent as f64 - bits).exp2()
            + (self.drift + 4.0) * (-bits).exp2()
    }
}
