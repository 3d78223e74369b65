//! What a kernel reads.

use std::borrow::Cow;

/// The meaning of one input of a kernel.
///
/// With x = i∫rate dt, the phase is E = eˣ, and a slow function s(t) enters as v = s/(i·rate).
/// For the paper's problem x = 2iΛ and v = θ̇/(2iλ).
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Input {
    /// E.
    Phase,
    /// 1/E. It is an input of its own, so that no kernel divides.
    InversePhase,
    /// dⁿv/dxⁿ at the time of evaluation.
    Slow {
        /// Which slow function, from 0.
        function: usize,
        /// n.
        derivative: usize,
    },
    /// dⁿv/dxⁿ at t = 0.
    Start {
        /// Which slow function, from 0.
        function: usize,
        /// n.
        derivative: usize,
    },
    /// The secular integral with this number: see [`Expansion::integrands`](crate::Expansion::integrands).
    Integral(usize),
    /// A named quantity that the caller supplies.
    Symbol(Cow<'static, str>),
}
