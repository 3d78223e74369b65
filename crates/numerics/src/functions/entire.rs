//! Functions that continue to every complex time.

use num_complex::Complex64;

use super::Functions;
use crate::enclosure::{Region, ranges};
use crate::expression::Tape;
use crate::taylor::Coefficients;

/// Expands the outputs at complex times.
pub struct Entire<'a> {
    tape: &'a Tape,
    is_reversed: bool,
    coefficients: Coefficients<Complex64>,
}

impl Functions {
    /// With room for `terms` coefficients, if no output has a kink or a singular complex time.
    pub fn entire(&self, terms: usize) -> Option<Entire<'_>> {
        let tape = self.only_tape().filter(|tape| tape.is_entire())?;
        let mut coefficients = Coefficients::new(tape, terms, &Complex64::ZERO);
        coefficients.parameter = self.parameter;
        Some(Entire { tape, is_reversed: self.is_reversed, coefficients })
    }
}

impl Entire<'_> {
    /// Finds the first `terms` coefficients in s at the fraction `at + step·s`.
    pub fn expand(&mut self, at: Complex64, step: f64, terms: usize) {
        let (at, step) = if self.is_reversed { (1.0 - at, -step) } else { (at, step) };
        self.coefficients.expand(self.tape, &at, &step.into(), terms, 0.0);
    }

    pub fn output(&self, output: usize) -> &[Complex64] {
        self.coefficients.of(self.tape.outputs[output])
    }

    /// Each output is within this of a constant on the disc about `at`.
    pub fn variation(&self, at: Complex64, radius: f64) -> f64 {
        let middle = if self.is_reversed { 1.0 - at.re } else { at.re };
        // A region is symmetric about the real axis. This one is as wide as the disc.
        let region = Region {
            start: middle + at.im.abs(),
            end: middle - at.im.abs(),
            radius: at.im.abs() + radius,
        };
        let ranges = ranges(self.tape, region);
        let radii = self
            .tape
            .outputs
            .iter()
            .map(|&node| ranges[node].map_or(f64::INFINITY, |range| range.values.radius()));
        radii.fold(0.0, f64::max)
    }
}
