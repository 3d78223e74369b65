//! The error of the non-reciprocal exchange of energy.

use std::sync::OnceLock;

use epicycle_numerics::Error;
use nalgebra::DMatrix;

use super::{Flow, Solver};
use crate::system::Transfer;
use crate::two_mode::{Controlled, Loop, Mode, Orientation, Path};

/// A loop in both orientations.
///
/// ```
/// use epicycle_runtime::{Circle, Exchange, Solver};
///
/// let error = Exchange::new(&Circle::new(50.0))?.mean_error(&Solver::default())?;
/// assert!((error.value - 6.28976e-4).abs() < 1e-9);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Exchange {
    forward: Path,
    /// That of a plain analytic loop is its mirror image, which ε̄ does not need.
    reversed: OnceLock<Path>,
    /// If there is a control, those of the loop without it, forwards and in reverse.
    gain_modes: Option<[Option<Mode>; 2]>,
}

/// ε̄, the mean share of the energy that ends in the wrong mode.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MeanError {
    /// ε̄, with about twice the relative error of the flows however small it is.
    pub value: f64,
    /// The largest [`Flow::error_estimate`] behind it.
    pub flow_error: f64,
    /// Whether those flows are [reliable](Flow::reliable).
    pub reliable: bool,
}

impl Exchange {
    /// Fails as [`Path::new`] does.
    pub fn new(source: &(impl Loop + ?Sized)) -> Result<Self, Error> {
        let forward = Path::new(source, Orientation::Forward)?;
        let reversed = match source.control() {
            Some(_) => Path::new(source, Orientation::Reversed)?.into(),
            None if forward.functions().is_analytic() => OnceLock::new(),
            None => forward.reversed()?.into(),
        };
        let both = Self { forward, reversed, gain_modes: None };
        let gain_mode = |way: Orientation| {
            Path::new(&Controlled::new(source, None), way)
                .as_ref()
                .unwrap_or(both.path(way))
                .gain_mode()
        };
        Ok(Self { gain_modes: source.control().map(|_| Orientation::BOTH.map(gain_mode)), ..both })
    }

    /// The path in one orientation.
    pub fn path(&self, orientation: Orientation) -> &Path {
        match orientation {
            Orientation::Forward => &self.forward,
            Orientation::Reversed => self.reversed.get_or_init(|| self.forward.mirrored()),
        }
    }

    /// The gain mode of the loop without its control. A control serves that mode, even if it changes
    /// the sign of Im Λ(t_f).
    pub fn gain_mode(&self, orientation: Orientation) -> Option<Mode> {
        let own = || self.path(orientation).gain_mode();
        self.gain_modes
            .map_or_else(own, |modes| modes[usize::from(orientation == Orientation::Reversed)])
    }

    /// The mode in which the energy should end: forwards the gain mode, or + if there is none, and
    /// in reverse the other one.
    pub fn target(&self, orientation: Orientation) -> Mode {
        let forward = self.gain_mode(Orientation::Forward).unwrap_or(Mode::Plus);
        if orientation == Orientation::Forward { forward } else { forward.other() }
    }

    /// Where the energy should go, as for any system. The loop must be closed.
    #[doc(hidden)]
    pub fn transfer(&self) -> Transfer {
        let theta = self.forward.angles(&[0.0])[0];
        let modes =
            DMatrix::from_row_slice(2, 2, &[theta.cos(), -theta.sin(), theta.sin(), theta.cos()]);
        let permutation = if self.forward.exchanges_modes() { vec![1, 0] } else { vec![0, 1] };
        let target = self.target(Orientation::Forward).index();
        Transfer::known(&modes, permutation, target, self.forward.mesh().edges().to_vec())
    }

    /// ε̄ over both orientations and both starting modes.
    pub fn mean_error(&self, solver: &Solver) -> Result<MeanError, Error> {
        self.mean_error_from(Orientation::Forward, |way| solver.flow(self.path(way), 1.0))
    }

    /// ε̄ from a function that gives the flow at t_f in each orientation. It is asked for `first`,
    /// and for the other one only if that is not just the transpose.
    pub fn mean_error_from(
        &self,
        first: Orientation,
        mut final_flow: impl FnMut(Orientation) -> Result<Flow, Error>,
    ) -> Result<MeanError, Error> {
        let one = final_flow(first)?;
        let other = match self.forward.is_reversible() {
            true => self.mirrored(one),
            false => final_flow(first.opposite())?,
        };
        let missed = |flow: &Flow, way| flow.probabilities()[self.target(way).other().index()];
        let shares = [missed(&one, first), missed(&other, first.opposite())];
        Ok(MeanError {
            value: shares.as_flattened().iter().sum::<f64>() / 4.0,
            flow_error: one.error_estimate.max(other.error_estimate),
            reliable: one.reliable && other.reliable,
        })
    }

    /// The flow of the opposite orientation, up to signs. In the lab frame it is the transpose, and
    /// the modes trade places if the loop exchanges them.
    fn mirrored(&self, mut flow: Flow) -> Flow {
        let [[a, b], [c, d]] = flow.matrix;
        flow.matrix =
            if self.forward.exchanges_modes() { [[d, b], [c, a]] } else { [[a, c], [b, d]] };
        flow
    }
}
