//! A series of matrices, described so that it can be evaluated without any algebra.

use std::borrow::Cow;

use num_complex::Complex64;

use crate::input::Input;
use crate::kernel::Kernel;

/// The terms of a Magnus or Dyson series for a generator of any size.
///
/// To evaluate it, compute the slow functions' [`derivatives`](Self::derivatives), integrate the
/// [`integrands`](Self::integrands) level by level, run the [`kernel`](Self::kernel), and put its
/// outputs into [`matrices`](Self::matrices).
#[derive(Debug, Clone)]
pub struct Expansion {
    dimension: usize,
    terms: usize,
    order: usize,
    slow: Cow<'static, [Cow<'static, str>]>,
    kernel: Kernel,
    integrands: Cow<'static, [Kernel]>,
    entries: Cow<'static, [Entry]>,
}

/// Where an output goes: `factor`·E^`phase`·output is added to one entry of one term.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Entry {
    /// The k of Ω_k or the n of Φ_I⁽ⁿ⁾'s part of degree n, from 1.
    pub term: usize,
    /// The row, from 0.
    pub row: usize,
    /// The column, from 0.
    pub column: usize,
    /// The position of the output in the kernel's list.
    pub output: usize,
    /// A real factor, such as the ½ in Ω₂ = ½ f_z σz.
    pub factor: f64,
    /// A power of E that was left out of the output, so that the caller can keep it from
    /// overflowing. It is 0 throughout a Magnus series.
    pub phase: i32,
}

impl Expansion {
    /// Puts an expansion together. The arguments are what the methods of the same names return.
    pub const fn new(
        dimension: usize,
        terms: usize,
        order: usize,
        slow: Cow<'static, [Cow<'static, str>]>,
        kernel: Kernel,
        integrands: Cow<'static, [Kernel]>,
        entries: Cow<'static, [Entry]>,
    ) -> Self {
        Self { dimension, terms, order, slow, kernel, integrands, entries }
    }

    /// The number of rows and of columns of each term.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// K, the number of terms.
    pub fn terms(&self) -> usize {
        self.terms
    }

    /// N, the order in 1/t_f.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The names of the slow functions, which [`Input`]s number in this order.
    pub fn slow(&self) -> &[Cow<'static, str>] {
        &self.slow
    }

    /// How many of v, v′, v″, … of this slow function any of the kernels needs, at t or at 0.
    pub fn derivatives(&self, slow_function: usize) -> usize {
        let inputs = self.integrands.iter().chain([&self.kernel]).flat_map(Kernel::inputs);
        let needed = inputs.filter_map(|input| match *input {
            Input::Slow { function, derivative } | Input::Start { function, derivative } => {
                (function == slow_function).then_some(derivative + 1)
            }
            _ => None,
        });
        needed.max().unwrap_or(0)
    }

    /// The kernel whose outputs fill the terms. For the paper's Magnus series they are the f's.
    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    /// The kernels of the secular integrands, in levels.
    ///
    /// Counting their outputs from 0 through all levels, [`Input::Integral`] k is the integral of
    /// output k over x from 0. A level reads only the integrals of the levels before it.
    pub fn integrands(&self) -> &[Kernel] {
        &self.integrands
    }

    /// Where the kernel's outputs go. An entry of a term that none of these names is zero.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The terms from the first, each as its rows one after the other, given the outputs of the
    /// kernel at one point and the value of E there.
    ///
    /// # Panics
    ///
    /// If `outputs` is shorter than the kernel's list.
    pub fn matrices(&self, outputs: &[Complex64], phase: Complex64) -> Vec<Vec<Complex64>> {
        let mut terms = vec![vec![Complex64::ZERO; self.dimension * self.dimension]; self.terms];
        for entry in self.entries.iter() {
            // Dividing by E directly would overflow |E|² long before the result does.
            let base = if entry.phase < 0 { phase.finv() } else { phase };
            let value = outputs[entry.output] * entry.factor;
            let value = (0..entry.phase.unsigned_abs()).fold(value, |value, _| value * base);
            terms[entry.term - 1][entry.row * self.dimension + entry.column] += value;
        }
        terms
    }
}
