//! Where an expansion's variables come from. Times are fractions of t_f.

use num_complex::Complex64;

use super::SlowFunctions;
use crate::Path;
use crate::quadrature::{Integral, Mesh};
use crate::taylor::Functions;

#[derive(Debug, Clone, Copy)]
pub(super) enum Source<'a> {
    /// The paper's problem on a loop that lasts this Γt_f.
    Path(&'a Path, f64),
    Functions(&'a SlowFunctions),
}

/// dⁿv/dxⁿ as `[slow function][n][point]`.
pub(super) type Derivatives = Vec<Vec<Vec<Complex64>>>;

impl Source<'_> {
    /// For each slow function, as many derivatives as `counts` says.
    pub(super) fn derivatives(&self, counts: &[usize], times: &[f64]) -> Derivatives {
        match *self {
            Self::Path(path, duration) => vec![path.jets(times, counts[0], duration).derivatives],
            Self::Functions(slow) => {
                let wanted: Vec<(usize, usize)> = counts.iter().copied().enumerate().collect();
                slow.functions.phase_derivatives(slow.names.len(), &wanted, times)
            }
        }
    }

    /// dx/d(t/t_f).
    pub(super) fn speeds(&self, times: &[f64]) -> Vec<Complex64> {
        self.scaled(match *self {
            Self::Path(path, duration) => path.jets(times, 0, duration).eigenvalues,
            Self::Functions(slow) => slow.functions.values(slow.names.len(), times),
        })
    }

    /// x, the logarithm of E.
    pub(super) fn phases(&self, times: &[f64]) -> Vec<Complex64> {
        self.scaled(self.phase().at(times))
    }

    /// The absolute error of x.
    pub(super) fn phase_error(&self) -> f64 {
        self.phase().error() * self.scale().im
    }

    /// Panels that resolve the rate and each v.
    pub(super) fn mesh(&self) -> &Mesh {
        match self {
            Self::Path(path, _) => path.mesh(),
            Self::Functions(slow) => &slow.mesh,
        }
    }

    pub(super) fn functions(&self) -> &Functions {
        match self {
            Self::Path(path, _) => path.functions(),
            Self::Functions(slow) => &slow.functions,
        }
    }

    fn phase(&self) -> &Integral {
        match self {
            Self::Path(path, _) => path.phase(),
            Self::Functions(slow) => &slow.phase,
        }
    }

    fn scale(&self) -> Complex64 {
        match *self {
            Self::Path(_, duration) => Complex64::new(0.0, 2.0 * duration),
            Self::Functions(slow) => Complex64::new(0.0, slow.duration),
        }
    }

    fn scaled(&self, mut values: Vec<Complex64>) -> Vec<Complex64> {
        let scale = self.scale();
        values.iter_mut().for_each(|value| *value *= scale);
        values
    }
}
