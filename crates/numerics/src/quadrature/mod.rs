//! Adaptive piecewise Chebyshev quadrature.
//!
//! [`Mesh::resolve`] splits an interval into panels until some functions are polynomials on each,
//! and [`Mesh::integrate`] turns values at its nodes into an [`Integral`] that can be read at any
//! time. For nested integrals, let an integrand read an earlier `Integral`.

mod chebyshev;
mod gauss;
mod integral;
mod locate;
mod mesh;

pub use chebyshev::{NODES, Rule, largest};
pub use gauss::{gauss_legendre, gauss_lobatto_in};
pub use integral::Integral;
pub use locate::locate;
pub use mesh::{Mesh, Unresolved};

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    fn integral(function: impl Fn(&[f64]) -> Vec<Complex64>) -> Result<Integral, Unresolved> {
        let (mesh, rows) = Mesh::resolve(&[0.0, 1.0], &[1e-14], |times| vec![function(times)])?;
        Ok(mesh.integrate(&rows[0]))
    }

    fn each(function: impl Fn(f64) -> Complex64) -> impl Fn(&[f64]) -> Vec<Complex64> {
        move |times| times.iter().map(|&time| function(time)).collect()
    }

    #[test]
    fn a_close_pole_is_integrated_at_any_time() {
        let pole = Complex64::new(0.3, 1e-6);
        let logarithm = integral(each(|time| 1.0 / (time - pole))).unwrap();
        let mut random = fastrand::Rng::with_seed(2);
        let times: Vec<f64> = (0..101).map(|_| random.f64()).chain([0.0, 1.0]).collect();
        for (time, value) in times.iter().zip(logarithm.at(&times)) {
            let error = (value - ((time - pole).ln() - (-pole).ln())).norm();
            assert!(error < 1e-10 && error < 10.0 * logarithm.error(), "{time}: {error}");
        }
    }

    #[test]
    fn integrals_nest() {
        let rate = Complex64::new(0.0, 200.0);
        let inner = integral(each(|time| (rate * time).exp())).unwrap();
        let outer = integral(|times| inner.at(times)).unwrap();
        let expected = ((rate.exp() - 1.0) / rate - 1.0) / rate;
        assert!((outer.total() - expected).norm() < 1e-15);
    }

    #[test]
    fn a_pole_on_the_way_is_located() {
        let failure = integral(each(|time| (1.0 / (time - 0.3)).into())).unwrap_err();
        assert!((failure.time - 0.3).abs() < 1e-9);
    }
}
