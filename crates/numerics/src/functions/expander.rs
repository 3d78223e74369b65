//! The Taylor coefficients of bounded functions, at any time and precision.

use num_complex::Complex64;

use super::Functions;
use crate::expression::Tape;
use crate::number::{Extended, Lanewise, Real};
use crate::taylor::Coefficients;

/// The memory for expanding functions again and again.
pub struct Expander<'a, S> {
    functions: &'a Functions,
    tape: &'a Tape,
    coefficients: Coefficients<S>,
}

/// The memory of an expander. Functions of the same shape take it over without clearing it.
pub struct Memory<S>(Coefficients<S>);

impl Functions {
    /// Has room for `terms` coefficients with the precision of `zero`.
    pub fn expander<S: Lanewise>(&self, terms: usize, zero: &S) -> Expander<'_, S> {
        self.expander_in(None, terms, zero)
    }

    /// The same, in the `memory` of one that was made with the same `terms` and `zero`.
    pub fn expander_in<S: Lanewise>(
        &self,
        memory: Option<Memory<S>>,
        terms: usize,
        zero: &S,
    ) -> Expander<'_, S> {
        let tape = self.tape(0, zero.fits_machine());
        let mut coefficients = match memory {
            Some(Memory(mut coefficients)) => {
                coefficients.load(tape);
                coefficients
            }
            None => Coefficients::new(tape, terms, zero),
        };
        coefficients.parameter = self.parameter;
        Expander { functions: self, tape, coefficients }
    }

    /// The values of a complex output, which starts at `output`.
    pub fn complex_values(&self, output: usize, times: &[f64]) -> Vec<Complex64> {
        let mut expander = self.expander(1, &0.0);
        let value = |time: &f64| {
            expander.expand(time, &0.0, 1, self.piece_at(*time));
            Complex64::new(expander.output(output)[0], expander.output(output + 1)[0])
        };
        times.iter().map(value).collect()
    }
}

impl<S: Lanewise> Expander<'_, S> {
    /// Finds the first `terms` coefficients in s at the fraction `at + step·s`, within a `piece`.
    #[inline(always)]
    pub fn expand(&mut self, at: &S, step: &S, terms: usize, piece: usize) {
        let tape = self.functions.tape(piece, at.fits_machine());
        if !std::ptr::eq(tape, self.tape) {
            self.tape = tape;
            self.coefficients.load(tape);
        }
        let reversed;
        let (at, step) = match self.functions.is_reversed {
            true => {
                reversed = (at.like(1.0).minus(at), step.scaled(-1.0));
                (&reversed.0, &reversed.1)
            }
            false => (at, step),
        };
        let piece = self.functions.piece(piece);
        let inside = piece.start.midpoint(piece.end);
        match piece.overflows && at.fits_machine() {
            true => self.expand_with_any_range(at, step, terms, inside),
            false => self.coefficients.expand(tape, at, step, terms, inside),
        }
    }

    #[inline(always)]
    pub fn output(&self, output: usize) -> &[S] {
        self.coefficients.of(self.tape.outputs[output])
    }

    pub fn into_memory(self) -> Memory<S> {
        Memory(self.coefficients)
    }

    #[cold]
    fn expand_with_any_range(&mut self, at: &S, step: &S, terms: usize, inside: f64) {
        let zero = Extended::ZERO;
        let mut extended = Coefficients::new(self.tape, terms, &zero);
        extended.parameter = self.functions.parameter;
        for lane in 0..S::LANES {
            let [at, step] = [at, step].map(|value| zero.with_parts(value.lane(lane)));
            extended.expand(self.tape, &at, &step, terms, inside);
            for &node in &self.tape.outputs {
                for (own, found) in self.coefficients.of_mut(node).iter_mut().zip(extended.of(node))
                {
                    own.set_lane(lane, found.to_parts());
                }
            }
        }
    }
}
