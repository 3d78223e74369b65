//! Slow functions and one rate, given by formulas.

use epicycle_numerics::Error;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::quadrature::{Integral, Mesh};
use num_complex::Complex64;

use crate::phase::phase_derivatives;
use crate::source::require_same;
use crate::{Derivatives, Source};

#[derive(Debug, Clone)]
pub(crate) struct OnePhase {
    /// Complex: the slow functions in the order of `names`, then the rate and its inverse.
    functions: Functions,
    names: Vec<String>,
    /// Resolves the rate and each slow function over it.
    mesh: Mesh,
    /// ∫rate dt/t_f.
    phase: Integral,
}

impl OnePhase {
    pub(crate) fn new(functions: Functions, names: Vec<String>) -> Result<Self, Error> {
        let rate = names.len();
        let first_values: Vec<(usize, usize)> = (0..rate).map(|output| (output, 1)).collect();
        let sample = |times: &[f64]| {
            let rates = functions.complex_values(2 * rate, times);
            let inverses = rates.iter().map(|rate| rate.finv()).collect();
            let slow =
                phase_derivatives(&functions, rate, &first_values, times).into_iter().flatten();
            [rates, inverses].into_iter().chain(slow).collect()
        };
        let (mesh, rows) = Mesh::resolve(functions.edges(), &vec![1e-14; rate + 2], sample)
            .map_err(|failure| {
                Error::new(format!(
                    "the functions are too fast to resolve at {}",
                    functions.place(failure.time)
                ))
            })?;
        Ok(Self { phase: mesh.integrate(&rows[0]), functions, names, mesh })
    }
}

impl Source for OnePhase {
    fn require_functions(&self, names: &[&str]) -> Result<(), Error> {
        require_same(names, &self.names)
    }

    fn derivatives(&self, counts: &[usize], times: &[f64], _: f64) -> Derivatives {
        let wanted: Vec<(usize, usize)> = counts.iter().copied().enumerate().collect();
        phase_derivatives(&self.functions, self.names.len(), &wanted, times)
    }

    fn rates(&self, times: &[f64]) -> Vec<Complex64> {
        self.functions.complex_values(2 * self.names.len(), times)
    }

    fn phase(&self) -> (&Integral, f64) {
        (&self.phase, 1.0)
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn functions(&self) -> &Functions {
        &self.functions
    }
}
