//! Where an expansion's variables come from. Times are fractions of t_f.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use epicycle_numerics::Error;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::quadrature::{Integral, Mesh};
use num_complex::Complex64;

/// dⁿv/dxⁿ as `[slow function][n][point]`.
pub type Derivatives = Vec<Vec<Vec<Complex64>>>;

/// Slow functions and the fast phase x = i∫rate dt.
pub trait Source: Debug + Sync + RefUnwindSafe {
    /// Fails unless it supplies the slow functions with these names.
    fn require_functions(&self, names: &[&str]) -> Result<(), Error>;

    /// For each slow function, as many derivatives as `counts` says, if t_f is `duration`.
    fn derivatives(&self, counts: &[usize], times: &[f64], duration: f64) -> Derivatives;

    /// The rate, over the factor of [`phase`](Self::phase).
    fn rates(&self, times: &[f64]) -> Vec<Complex64>;

    /// ∫rate dt/t_f, as an integral and a factor.
    fn phase(&self) -> (&Integral, f64);

    /// Panels that resolve the rate and each v.
    fn mesh(&self) -> &Mesh;

    /// The formulas behind it.
    fn functions(&self) -> &Functions;
}

/// A source that is run in a given time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timed<'a> {
    pub(crate) source: &'a dyn Source,
    pub(crate) duration: f64,
}

impl Timed<'_> {
    pub(crate) fn derivatives(&self, counts: &[usize], times: &[f64]) -> Derivatives {
        self.source.derivatives(counts, times, self.duration)
    }

    /// dx/d(t/t_f) at the nodes.
    pub(crate) fn speeds(&self, mesh: &Mesh) -> Vec<Complex64> {
        let (phase, _) = self.source.phase();
        self.scaled(match phase.edges() == mesh.edges() {
            true => phase.integrand().to_vec(),
            false => self.source.rates(mesh.nodes()),
        })
    }

    /// x, the logarithm of E.
    pub(crate) fn phases(&self, times: &[f64]) -> Vec<Complex64> {
        self.scaled(self.source.phase().0.at(times))
    }

    /// The absolute error of x.
    pub(crate) fn phase_error(&self) -> f64 {
        self.source.phase().0.error().max(self.source.functions().mean_rounding() / 4.0)
            * self.scale().im
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        self.source.mesh()
    }

    fn scale(&self) -> Complex64 {
        Complex64::new(0.0, self.source.phase().1 * self.duration)
    }

    fn scaled(&self, mut values: Vec<Complex64>) -> Vec<Complex64> {
        let scale = self.scale();
        values.iter_mut().for_each(|value| *value *= scale);
        values
    }
}

/// Fails unless an expansion in the slow functions with these `names` fits `values` for those.
pub(crate) fn require_same(names: &[&str], values: &[String]) -> Result<(), Error> {
    match names == values {
        true => Ok(()),
        false => Err(Error::new(format!(
            "the expansion is in the slow functions {names:?}, but the values are for {values:?}"
        ))),
    }
}
