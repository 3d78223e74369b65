//! The flow so far, with the round-off that it has gathered.

use epicycle_numerics::number::{Cx, Field, Real};
use num_complex::Complex64;

use super::matrix::Matrix;
use crate::two_mode::flow::{Scaled, UNDERFLOW};

/// From the root mean square of the errors to an estimate that is rarely passed.
const SAFETY: f64 = 2.0;

/// Each step doubles the digits.
const NEWTON_LIMIT: usize = 30;

/// The images of the two modes of t = 0, in the eigenbasis of σy.
///
/// The error of each step is carried on by the later steps as the solution is. Following its
/// covariance shows how much each entry of the flow has lost, whatever amplified the errors.
#[derive(Clone)]
pub(super) struct State<R> {
    columns: Matrix<R>,
    /// Of the error of each column, in squared units of round-off.
    covariances: [Matrix<R>; 2],
    /// The power of two that has been taken out of the columns.
    exponent: i64,
}

/// The adiabatic frame at one time.
pub(super) struct Frame<R> {
    /// e^(iθ).
    turn: Cx<R>,
    /// log₂ of its relative error, in units of round-off.
    pub(super) error: f64,
}

impl<R: Real> Frame<R> {
    /// Refines e^(iθ) as a fourth root of −A/B. The `factors` have an absolute `error`.
    pub(super) fn new(theta: Complex64, [a, b]: [Cx<R>; 2], error: f64) -> Self {
        let target = b.times(&a.reciprocal());
        let one = Cx::new(Complex64::ONE, &a.re);
        let mut turn = Cx::new((Complex64::I * theta).exp(), &a.re);
        for _ in 0..NEWTON_LIMIT {
            let square = turn.times(&turn);
            let defect = one.plus(&square.times(&square).times(&target));
            turn = turn.plus(&turn.times(&defect).scaled(0.25));
            if defect.norm_sqr().log2() < -(a.re.bits() as f64) - 4.0 {
                break;
            }
        }
        let nearest = a.to_f64().norm_sqr().min(b.to_f64().norm_sqr()).log2() / 2.0;
        Self { turn, error: (error - nearest - 1.0).max(1.0) }
    }

    /// The modes, in the eigenbasis of σy.
    pub(super) fn columns(&self) -> Matrix<R> {
        let (turn, back) = (&self.turn, self.turn.reciprocal());
        Matrix([[turn.clone(), turn.times_i()], [back.clone(), back.times_i().scaled(-1.0)]])
    }

    /// Their inverse.
    pub(super) fn rows(&self) -> Matrix<R> {
        let (turn, back) = (self.turn.scaled(0.5), self.turn.reciprocal().scaled(0.5));
        Matrix([[back.clone(), turn.clone()], [back.times_i().scaled(-1.0), turn.times_i()]])
    }
}

impl<R: Real> State<R> {
    pub(super) fn new(frame: &Frame<R>) -> Self {
        let (columns, zero) = (frame.columns(), Matrix::zero(&frame.turn.re));
        let mut state = Self { columns, covariances: [zero.clone(), zero], exponent: 0 };
        state.add_error(&state.columns.clone(), frame.error);
        state
    }

    /// The state after a `propagator` that is off by 2^`error` units of round-off.
    pub(super) fn after(&self, propagator: &Matrix<R>, error: f64) -> Self {
        let adjoint = propagator.adjoint();
        let mut next = Self {
            columns: propagator.times(&self.columns),
            covariances: (self.covariances.each_ref())
                .map(|covariance| propagator.times(covariance).times(&adjoint)),
            exponent: self.exponent,
        };
        next.add_error(&self.columns, error);
        let growth = next.columns.column_norm_sqr(0).plus(&next.columns.column_norm_sqr(1));
        let shift = growth.exponent() / 2;
        if shift.abs() > 16 {
            next.columns = next.columns.shifted(-shift);
            next.covariances = next.covariances.map(|covariance| covariance.shifted(-2 * shift));
            next.exponent += shift;
        }
        next
    }

    /// Φ in the adiabatic `frame`, and the largest relative error of an entry.
    pub(super) fn read(&self, frame: &Frame<R>) -> (Scaled, f64) {
        let rows = frame.rows();
        let flow = rows.times(&self.columns);
        let size = flow.log2();

        let mut last = self.clone();
        last.add_error(&self.columns, frame.error);
        let adjoint = rows.adjoint();
        let mut worst = f64::NEG_INFINITY;
        for (j, covariance) in last.covariances.iter().enumerate() {
            let variances = rows.times(covariance).times(&adjoint);
            for i in 0..2 {
                let entry = (flow.0[i][j].norm_sqr().log2() / 2.0).max(size + UNDERFLOW.log2());
                worst = worst.max(variances.0[i][i].re.log2() / 2.0 - entry);
            }
        }
        let shift = size.round() as i64;
        let error = SAFETY * (worst - frame.turn.re.bits() as f64).exp2();
        (Scaled::binary(flow.shifted(-shift).to_f64(), self.exponent + shift), error)
    }

    /// Adds errors in any direction, of 2^`error` units of round-off times the `sources`.
    fn add_error(&mut self, sources: &Matrix<R>, error: f64) {
        for (column, Matrix(covariance)) in self.covariances.iter_mut().enumerate() {
            // The covariance has round-off of its own, which must not make a variance negative.
            let trace = covariance[0][0].re.plus(&covariance[1][1].re);
            let fresh = sources.column_norm_sqr(column).shifted((2.0 * error) as i64);
            let added = fresh.plus(&trace.shifted(3 - trace.bits() as i64));
            for (i, row) in covariance.iter_mut().enumerate() {
                row[i].re = row[i].re.plus(&added);
            }
        }
    }
}
