//! Evaluating an expansion on a loop, on the functions of a derivation file, or on a system.

use epicycle_dynamics::system::AdiabaticFrame;
use epicycle_dynamics::two_mode::Path;
use epicycle_evaluation::{Feeder, SlowFunctions, Validity};
use epicycle_kernel::Expansion;
use epicycle_numerics::Error;
use nalgebra::DMatrix;
use num_complex::Complex64;

/// An expansion together with what it is evaluated on. Times are fractions t/t_f.
///
/// Making one integrates the secular terms; each time then costs the same, however long the loop.
/// The values are those of the truncated series, **unchecked**: they can be far from the integrals.
/// [`Evaluator::validity`] gives some reasons for doubt, and the command `eval` measures the error.
///
/// ```
/// use epicycle_runtime::{Circle, Evaluator, Orientation, Path, compiled};
///
/// let path = Path::new(&Circle::new(50.0), Orientation::Forward)?;
/// let expansion = compiled::magnus(4, 4).unwrap();
/// let f = Evaluator::on_path(expansion, &path)?.trace(&[0.0, 0.5, 1.0])?;
/// assert_eq!(expansion.kernel().outputs()[0], "1+");
/// assert!((f[0][2].im - 0.025_104_749_037_842).abs() < 1e-12);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Evaluator<'a>(Feeder<'a>);

impl<'a> Evaluator<'a> {
    /// For an expansion of the paper's problem, in which the one slow function is θ̇ and x = 2iΛ.
    pub fn on_path(expansion: &'a Expansion, path: &'a Path) -> Result<Self, Error> {
        Feeder::new(expansion, path, path.duration()).map(Self)
    }

    /// For an expansion of the derivation file that `functions` were read from.
    ///
    /// It fails at a resonance: a zero of a combination of rates that the expansion divides by.
    pub fn on_functions(
        expansion: &'a Expansion,
        functions: &'a SlowFunctions,
    ) -> Result<Self, Error> {
        functions.feeder(expansion).map(Self)
    }

    /// For an expansion of the adiabatic frame of any system with as many levels as this one.
    pub fn on_frame(expansion: &'a Expansion, frame: &AdiabaticFrame) -> Result<Self, Error> {
        Feeder::in_time(expansion, frame.drive()).map(Self)
    }

    /// Φ = e^K(t)·Ψ·e^−K(0). The expansion must be an effective form.
    pub fn effective_flow(&self, time: f64) -> Result<DMatrix<Complex64>, Error> {
        self.0.effective_flow(time)
    }

    /// The matrices at one time: Ω₁…Ω_K, the Dyson terms, or A_eff and K.
    pub fn terms(&self, time: f64) -> Result<Vec<DMatrix<Complex64>>, Error> {
        self.0.terms(time)
    }

    /// Each output of the kernel over `times`, as `[output][time]`: for the paper's problem, the f's.
    ///
    /// Sorted times are fastest. Long traces use all cores, with the same result.
    pub fn trace(&self, times: &[f64]) -> Result<Vec<Vec<Complex64>>, Error> {
        self.0.trace(times)
    }

    /// How well the premises of the series hold from the start up to `time`.
    pub fn validity(&self, time: f64) -> Result<Validity, Error> {
        self.0.validity(time)
    }
}
