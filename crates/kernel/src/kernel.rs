//! The one type behind compiled kernels and tapes.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use fearless_simd::Level;
use num_complex::Complex64;

use crate::batch::{Batch, Column};
use crate::input::Input;
use crate::machine::Routine;
use crate::powers::Split;
use crate::program::{Compiled, evaluate_point};
use crate::tape::{Interpreted, Tape};

/// Evaluates a list of named polynomials, at one point or at many.
///
/// A kernel only adds and multiplies, and checks no value: a result too large for `f64` comes out
/// infinite or NaN.
#[derive(Clone)]
pub struct Kernel {
    inputs: Cow<'static, [Input]>,
    outputs: Cow<'static, [Cow<'static, str>]>,
    code: Code,
}

#[derive(Clone)]
enum Code {
    Compiled { point: fn(&[Complex64], &mut [Complex64]), batch: fn(Batch, Level) },
    Tape(Arc<(Tape, OnceLock<Option<Powers>>)>),
}

/// A kernel for the coefficient of each power of E, and for each of its outputs the original output and that power.
type Powers = (Kernel, Vec<(usize, i32)>);

impl Kernel {
    /// The kernel of a generated routine.
    pub const fn from_routine<R: Routine>(
        inputs: &'static [Input],
        outputs: &'static [Cow<'static, str>],
    ) -> Self {
        let code = Code::Compiled {
            point: |inputs, outputs| evaluate_point(&Compiled::<R>(PhantomData), inputs, outputs),
            batch: |batch, level| batch.evaluate(&Compiled::<R>(PhantomData), level),
        };
        Self { inputs: Cow::Borrowed(inputs), outputs: Cow::Borrowed(outputs), code }
    }

    /// The kernel that interprets `tape`.
    pub fn from_tape(inputs: Vec<Input>, outputs: Vec<Cow<'static, str>>, tape: Tape) -> Self {
        Self {
            inputs: inputs.into(),
            outputs: outputs.into(),
            code: Code::Tape(Arc::new((tape, OnceLock::new()))),
        }
    }

    /// What it reads, in the order in which it takes the values. Unused inputs are left out.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// The names of its outputs, in order.
    pub fn outputs(&self) -> &[Cow<'static, str>] {
        &self.outputs
    }

    /// The position of the output with this name.
    pub fn output(&self, name: &str) -> Option<usize> {
        self.outputs.iter().position(|output| output == name)
    }

    /// Whether it is compiled code and not a tape.
    pub fn is_compiled(&self) -> bool {
        matches!(self.code, Code::Compiled { .. })
    }

    /// A tape, split by the powers of E.
    #[doc(hidden)]
    pub fn by_powers(&self) -> Option<&Powers> {
        let Code::Tape(code) = &self.code else { return None };
        let split = || {
            let Split { inputs, tape, places } =
                Split::new(&code.0, &self.inputs, self.outputs.len())?;
            Some((Self::from_tape(inputs, vec![Cow::Borrowed(""); places.len()], tape), places))
        };
        code.1.get_or_init(split).as_ref()
    }

    /// Evaluates one point, asking `value` for each input.
    pub fn evaluate_with(&self, value: impl FnMut(&Input) -> Complex64) -> Vec<Complex64> {
        let inputs: Vec<_> = self.inputs.iter().map(value).collect();
        let mut outputs = vec![Complex64::ZERO; self.outputs.len()];
        self.evaluate(&inputs, &mut outputs);
        outputs
    }

    /// Evaluates one point.
    ///
    /// # Panics
    ///
    /// Unless there is one value for each input and one place for each output.
    pub fn evaluate(&self, inputs: &[Complex64], outputs: &mut [Complex64]) {
        self.assert_counts(inputs.len(), outputs.len());
        match &self.code {
            Code::Compiled { point, .. } => point(inputs, outputs),
            Code::Tape(tape) => evaluate_point(&self.interpreted(&tape.0), inputs, outputs),
        }
    }

    /// Evaluates as many points as each output has places, with SIMD chosen at run time.
    ///
    /// A long kernel computes what depends only on t = 0 once if every [`Input::Start`] is a
    /// [`Column::Same`]. A value does not depend on its place in the batch. Multiply-add is fused
    /// where the processor can, so the last bits may differ from [`evaluate`](Self::evaluate)'s.
    ///
    /// # Panics
    ///
    /// Unless there is one column for each input and each output, and all are equally long.
    pub fn evaluate_batch(&self, inputs: &[Column], outputs: &mut [&mut [Complex64]]) {
        self.evaluate_at_level(inputs, outputs, Level::new());
    }

    fn evaluate_at_level(&self, inputs: &[Column], outputs: &mut [&mut [Complex64]], level: Level) {
        self.assert_counts(inputs.len(), outputs.len());
        let Some(points) = outputs.first().map(|column| column.len()) else { return };
        let fits =
            |input: &Column| !matches!(input, Column::Each(values) if values.len() != points);
        assert!(
            inputs.iter().all(fits) && outputs.iter().all(|column| column.len() == points),
            "the columns of a batch must be equally long"
        );
        if points == 0 {
            return;
        }
        let columns = Batch { meanings: &self.inputs, inputs, outputs, points };
        match &self.code {
            Code::Compiled { batch, .. } => batch(columns, level),
            Code::Tape(tape) => columns.evaluate(&self.interpreted(&tape.0), level),
        }
    }

    fn interpreted<'a>(&self, tape: &'a Tape) -> Interpreted<'a> {
        Interpreted { tape, inputs: self.inputs.len(), outputs: self.outputs.len() }
    }

    fn assert_counts(&self, inputs: usize, outputs: usize) {
        assert_eq!(inputs, self.inputs.len(), "wrong number of inputs for this kernel");
        assert_eq!(outputs, self.outputs.len(), "wrong number of outputs for this kernel");
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Kernel")
            .field("inputs", &self.inputs)
            .field("outputs", &self.outputs)
            .field("compiled", &self.is_compiled())
            .finish()
    }
}

#[cfg(test)]
mod tests;
