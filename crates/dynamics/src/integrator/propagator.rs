//! Chooses each step and expands its propagator.

use epicycle_numerics::Error;
use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, power_of_two};
use num_complex::Complex64;

use super::{Balance, Convergence, Equation, Expansion, StepLimits, Working};

/// Rows and columns whose sum times the step is below this need no balancing.
const SMALL_ANGLE: f64 = 0.25;

/// On the current step the solution is e^(`shift`·s)·P(s), in the balanced basis.
pub(super) struct Propagator<'a, R> {
    equation: &'a Equation,
    pub(super) expansion: Expansion<'a, R>,
    pub(super) balance: Balance,
    /// The mean of the diagonal, which would only shorten the step.
    pub(super) shift: Cx<R>,
    /// log₂ of the error of an entry of P, in units of round-off.
    pub(super) error: f64,
    convergence: Convergence,
    series: Vec<Cx<R>>,
    moduli: Vec<(usize, usize, f64, i64)>,
    next_width: f64,
}

impl<'a, R: Working> Propagator<'a, R> {
    /// The empty step before the first.
    pub(super) fn new(equation: &'a Equation, zero: &R) -> Self {
        Self {
            equation,
            expansion: Expansion::new(equation, zero),
            balance: Balance::none(equation.size),
            shift: Cx::new(Complex64::ZERO, zero),
            error: 0.0,
            convergence: Convergence::default(),
            series: Vec::new(),
            moduli: Vec::new(),
            next_width: 1.0,
        }
    }

    /// Moves on to the next step, which ends at `limit` or before, and returns its propagator.
    pub(super) fn advance(&mut self, limit: f64) -> Result<Matrix<R>, Error> {
        let max_angle = StepLimits::new(self.shift.re.bits()).max_angle;
        let mut width = self.expansion.advance(!self.balance.is_none()).min(self.next_width);
        loop {
            let angle = if self.expansion.expand(width, limit) {
                self.balanced_angle()
            } else {
                1.3 * max_angle
            };
            width = 0.9 * self.expansion.width() * max_angle / angle;
            if angle <= max_angle {
                self.next_width = width;
                return Ok(self.solve());
            }
            let steps = &self.expansion.steps;
            if angle.is_nan() || steps.end() <= steps.start().next_up() {
                let place = self.equation.functions.place(steps.start());
                return Err(Error::new(format!("the system is too large to integrate at {place}")));
            }
            width = width.max(1e-3 * self.expansion.width());
        }
    }

    /// P at a fraction of the step, or at its end.
    pub(super) fn at(&self, fraction: Option<&R>) -> Matrix<R> {
        let size = self.equation.size;
        let mut sum = Matrix::zeros(size, size, &self.shift.re);
        for term in self.series.chunks(size * size).rev() {
            let pairs = sum.entries_mut().iter_mut().zip(term);
            match fraction {
                Some(fraction) => {
                    pairs.for_each(|(sum, term)| *sum = sum.times_real(fraction).plus(term))
                }
                None => pairs.for_each(|(sum, term)| *sum = sum.plus(term)),
            }
        }
        sum
    }

    /// Takes out the shift, balances, and returns the norm of what is left of the generator.
    fn balanced_angle(&mut self) -> f64 {
        let Expansion { generator, powers, .. } = &mut self.expansion;
        if self.equation.rates.is_empty() {
            let diagonal = generator
                .entries
                .iter()
                .filter(|entry| entry.row == entry.column)
                .map(|entry| entry.coefficients.start);
            let trace = diagonal
                .clone()
                .fold(self.shift.like(0.0), |sum, first| sum.plus(&generator.coefficients[first]));
            self.shift = trace.divided(generator.size);
            diagonal.for_each(|first| {
                generator.coefficients[first] = generator.coefficients[first].minus(&self.shift)
            });
        }
        self.moduli.clear();
        self.moduli.extend(generator.entries.iter().zip(powers).map(|(entry, power)| {
            let [first, rest @ ..] = &generator.coefficients[entry.coefficients.clone()] else {
                unreachable!("an entry has a coefficient")
            };
            (
                entry.row,
                entry.column,
                first.modulus() + rest.iter().map(Cx::size).sum::<f64>(),
                *power,
            )
        }));
        if self.moduli.iter().any(|entry| entry.2.is_nan()) {
            return f64::NAN;
        }
        self.balance.adapt(&self.moduli, SMALL_ANGLE)
    }

    fn solve(&mut self) -> Matrix<R> {
        let bits = self.shift.re.bits();
        let kink = self.expansion.steps.kink_error() + self.equation.scale.log2();
        let Expansion { generator, powers, errors, .. } = &mut self.expansion;
        let spread = i64::from(generator.entries.len().div_ceil(generator.size).ilog2()) + 1;
        let mut exponents = Vec::new();
        let (mut variances, mut steepest) = (vec![0.0; generator.size], i64::MIN);
        for ((entry, power), error) in generator.entries.iter_mut().zip(&*powers).zip(&*errors) {
            let power = power + self.balance.power(entry.row, entry.column);
            let own = &mut generator.coefficients[entry.coefficients.clone()];
            if power != 0 {
                own.iter_mut().for_each(|value| *value = value.shifted(power));
            }
            let length = own
                .iter()
                .rposition(|value| value.exponent() + spread > -(bits as i64) - 4)
                .map_or(1, |last| last + 1);
            exponents.resize(exponents.len().max(length), i64::MIN / 4);
            exponents
                .iter_mut()
                .zip(&own[..length])
                .for_each(|(largest, value)| *largest = (value.exponent() + spread).max(*largest));
            entry.coefficients.end = entry.coefficients.start + length;
            variances[entry.row] += (error * power_of_two(power)).min(1e150).powi(2);
            steepest = steepest.max(power);
        }
        self.convergence.restart(&exponents, bits);
        R::solve(generator, &mut self.convergence, &mut self.series);

        let whole = self.at(None);
        let norm = whole.entries().iter().map(Cx::size).fold(1.0, f64::max);
        let of_generator = (variances.iter().copied().fold(0.0, f64::max).log2() / 2.0)
            .max(kink + steepest as f64);
        // An error of the order of one has no first order, and more bits are asked for anyway.
        self.error = (of_generator.min(bits as f64) + norm.log2())
            .max(self.convergence.largest() as f64 + 1.0);
        whole
    }
}
