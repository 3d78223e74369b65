//! A computed flow and the observables that follow from it.

use num_complex::Complex64;

use super::{Method, product};
use crate::two_mode::Mode;

/// The flow Φ(t) = `matrix`·e^`log_scale` in the adiabatic frame, with rows and columns +, −.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// t/t_f.
    pub time: f64,
    /// The rows of Φ, scaled so that the largest entry has modulus 1.
    pub matrix: [[Complex64; 2]; 2],
    /// The logarithm of the modulus of the largest entry of Φ.
    pub log_scale: f64,
    /// The largest relative error of an entry.
    pub error_estimate: f64,
    /// Whether the true error is within ten times the estimate. This does not say that the
    /// tolerance was met.
    pub reliable: bool,
    /// The method that was used, which is never [`Method::Auto`].
    pub method: Method,
    /// The order in 1/T at which a series was cut.
    pub order: Option<usize>,
    /// The bits of the working precision.
    pub bits: usize,
    /// θ(0) and θ(t).
    pub(super) angles: [Complex64; 2],
}

impl Flow {
    /// The flow in the lab frame, S(t)ΦS(0)⁻¹, on the scale of [`matrix`](Self::matrix). Its error
    /// is relative to its largest entry.
    pub fn lab(&self) -> [[Complex64; 2]; 2] {
        let rotation = |theta: Complex64| {
            let ((sin, cos), sinh) = (theta.re.sin_cos(), theta.im.sinh());
            let cosh = (1.0 + sinh * sinh).sqrt();
            let (sin, cos) =
                (Complex64::new(sin * cosh, cos * sinh), Complex64::new(cos * cosh, -sin * sinh));
            [[cos, -sin], [sin, cos]]
        };
        if self.time == 0.0 {
            return self.matrix;
        }
        product(&rotation(self.angles[1]), &product(&self.matrix, &rotation(-self.angles[0])))
    }

    /// P_ij, the share of the energy in mode i after a start in mode j.
    pub fn probabilities(&self) -> [[f64; 2]; 2] {
        let column = |j: usize| {
            let (upper, lower) = (self.matrix[0][j], self.matrix[1][j]);
            let size = upper.l1_norm().max(lower.l1_norm());
            // Only a mode that is coupled to nothing can decay out of range.
            if size == 0.0 {
                return if j == 0 { [1.0, 0.0] } else { [0.0, 1.0] };
            }
            let (upper, lower) = (upper.unscale(size).norm_sqr(), lower.unscale(size).norm_sqr());
            [upper / (upper + lower), lower / (upper + lower)]
        };
        let columns = [column(0), column(1)];
        [[columns[0][0], columns[1][0]], [columns[0][1], columns[1][1]]]
    }

    /// η = |Φ_LG/Φ_GG|², the energy in the lossy mode against that in the mode `gain`, after a
    /// start in `gain`. It is at most `f64::MAX`.
    pub fn energy_ratio(&self, gain: Mode) -> f64 {
        let shares = self.probabilities().map(|row| row[gain.index()]);
        (shares[gain.other().index()] / shares[gain.index()]).min(f64::MAX)
    }
}
