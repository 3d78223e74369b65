//! Kahan's compensated sum, whose error does not grow with the number of terms.

use epicycle_numerics::number::{Cx, Field, Real};
use num_complex::Complex64;

#[derive(Clone)]
pub(super) struct Sum<R> {
    pub(super) total: Cx<R>,
    excess: Cx<R>,
    /// The sum of the terms' sizes, which bounds the error in units of round-off.
    pub(super) size: f64,
}

impl<R: Real> Sum<R> {
    pub(super) fn zero(like: &R) -> Self {
        Self {
            total: Cx::new(Complex64::ZERO, like),
            excess: Cx::new(Complex64::ZERO, like),
            size: 0.0,
        }
    }

    pub(super) fn add(&mut self, term: &Cx<R>) {
        let corrected = term.minus(&self.excess);
        let total = self.total.plus(&corrected);
        self.excess = total.minus(&self.total).minus(&corrected);
        self.total = total;
        self.size += term.size();
    }
}
