//! What a search is given.

use std::f64::consts::TAU;

use epicycle_dynamics::system::{Operator, Transfer};
use epicycle_numerics::Expr;
use epicycle_numerics::functions::Functions;

pub(crate) const HARMONIC_LIMIT: usize = 64;

/// H at a fraction of t_f, under one control for each dial.
pub(crate) type Hamiltonian<'a> = Box<dyn for<'g> Fn(Expr<'g>, &[Expr<'g>]) -> Operator<'g> + 'a>;

/// Find the controls with the least ε̄ in the worst case.
pub(crate) struct Problem<'a> {
    /// The nominal one first.
    pub(crate) cases: Vec<Case<'a>>,
    pub(crate) dials: Vec<Dial>,
    /// Whether the amplitudes bound the length of the vector of all controls, and not each alone.
    pub(crate) is_joint: bool,
    /// For two modes, the least gap of the eigenvalues to keep, in place of a share of the bare path's.
    pub(crate) least_gap: Option<f64>,
    pub(crate) progress: &'a (dyn Fn(&str) + Sync),
}

/// The system in one scenario.
pub(crate) struct Case<'a> {
    pub(crate) hamiltonian: Hamiltonian<'a>,
    /// Its one row holds real functions that must keep their signs.
    pub(crate) guards: Option<Hamiltonian<'a>>,
    pub(crate) duration: f64,
    pub(crate) transfer: &'a Transfer,
}

/// One control.
#[derive(Clone)]
pub(crate) struct Dial {
    pub(crate) functions: Vec<Function>,
    pub(crate) amplitude: f64,
    pub(crate) margins: Vec<Margin>,
}

/// How far the bare path is within a bound. With `sign` times the control added, that must not be negative.
#[derive(Clone)]
pub(crate) struct Margin {
    pub(crate) bare: Functions,
    pub(crate) sign: f64,
    /// What counts as zero.
    pub(crate) tolerance: f64,
}

/// 1 − cos 2πkx, or if it is odd sin 2πkx.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Function {
    pub(crate) is_odd: bool,
    pub(crate) harmonic: usize,
}

impl Problem<'_> {
    pub(super) fn highest_harmonic(&self) -> usize {
        let functions = self.dials.iter().flat_map(|dial| &dial.functions);
        functions.map(|function| function.harmonic).max().unwrap_or(1)
    }
}

impl Function {
    /// Both kinds, up to this harmonic.
    pub(crate) fn all(harmonics: usize) -> Vec<Self> {
        let family = |is_odd| (1..=harmonics).map(move |harmonic| Self { is_odd, harmonic });
        family(false).chain(family(true)).collect()
    }

    /// The value and the first two derivatives, which keep their digits near both ends.
    pub(super) fn jet(self, fraction: f64) -> [f64; 3] {
        let rate = TAU * self.harmonic as f64;
        let angle = rate * (fraction - fraction.round());
        let (sin, cos) = angle.sin_cos();
        match self.is_odd {
            true => [sin, rate * cos, -rate * rate * sin],
            false => [2.0 * (angle / 2.0).sin().powi(2), rate * sin, rate * rate * cos],
        }
    }
}
