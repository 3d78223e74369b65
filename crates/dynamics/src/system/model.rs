//! How a system is stated.

use epicycle_numerics::Expr;

/// A square matrix of functions of time, as its rows.
pub type Operator<'a> = Vec<Vec<Expr<'a>>>;

/// The equation i dΦ/dt = H(t)·Φ for 0 ≤ t ≤ t_f, in any units. H need not be Hermitian.
///
/// Each method gets the time as `fraction` = t/t_f. With jumps or noise, the system is *open*, and what
/// evolves is the mean density matrix of its initial state.
///
/// ```
/// use epicycle_runtime::{Expr, Operator, Orientation, Solver, System};
///
/// struct LandauZener;
///
/// impl System for LandauZener {
///     fn duration(&self) -> f64 {
///         400.0
///     }
///     fn hamiltonian<'a>(&self, fraction: Expr<'a>) -> Operator<'a> {
///         let (x, coupling) = (400.0 * (fraction - 0.5), fraction.constant(1.0));
///         vec![vec![x, coupling], vec![coupling, -x]]
///     }
/// }
///
/// let evolution = Solver::default().evolve(&LandauZener, Orientation::Forward, &[1.0])?;
/// let modes = evolution.snapshots[0].modes.as_ref().unwrap();
/// // An endless sweep leaves its mode with the probability exp(−π).
/// assert!((modes.probabilities[(1, 0)] - (-std::f64::consts::PI).exp()).abs() < 1e-6);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
pub trait System {
    /// t_f.
    fn duration(&self) -> f64;

    /// H, of up to 32 rows, or 8 if the system is open.
    fn hamiltonian<'a>(&self, fraction: Expr<'a>) -> Operator<'a>;

    /// A state to start from, of any length but zero. It must not depend on `fraction`.
    fn initial<'a>(&self, fraction: Expr<'a>) -> Option<Vec<Expr<'a>>> {
        let _ = fraction;
        None
    }

    /// Lindblad operators L, each of which adds LρL† − (L†Lρ + ρL†L)/2 to dρ/dt.
    fn jumps<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        let _ = fraction;
        Vec::new()
    }

    /// Operators V, each of which adds V·ξ(t) to H for an independent real white noise ξ of unit
    /// strength, in Stratonovich's sense. That adds VρV† − (V²ρ + ρV†²)/2 to dρ/dt.
    fn noise<'a>(&self, fraction: Expr<'a>) -> Vec<Operator<'a>> {
        let _ = fraction;
        Vec::new()
    }

    /// t_f as a constant at any precision, if it is no `f64`.
    fn exact_duration<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        fraction.constant(self.duration())
    }

    /// If H holds controls: the system without them, and the system with them mirrored in time. That
    /// one is run backwards, so that they keep their direction.
    #[doc(hidden)]
    fn bare_and_mirrored(&self) -> Option<[Box<dyn System>; 2]> {
        None
    }
}
