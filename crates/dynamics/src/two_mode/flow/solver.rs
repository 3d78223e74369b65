//! The entry to all methods.

use epicycle_kernel::{Expansion, Kernel};
use epicycle_numerics::Error;

use super::{Flow, Method, Settings, Simulation};
use crate::two_mode::Path;

/// The work that one integration may take, in units of very roughly a nanosecond.
const WORK_LIMIT: f64 = 2e11;

/// Computes flows. By default it uses [`Method::Auto`] with a tolerance of 1e-9.
///
/// ```
/// use epicycle_runtime::{Circle, Method, Orientation, Path, Solver};
///
/// // An integrator that works in f64 gets no digit of this flow right.
/// let path = Path::new(&Circle::new(200.0).with_alpha(3.0), Orientation::Forward)?;
/// let flow = Solver::default().flow(&path, 1.0)?;
/// assert_eq!(flow.method, Method::Exact);
/// assert!(flow.reliable && (flow.log_scale - 4.507009023436).abs() < 1e-9);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Solver<'a>(Settings<'a>);

impl Default for Solver<'_> {
    fn default() -> Self {
        Self::new(Method::Auto)
    }
}

impl<'a> Solver<'a> {
    /// The tolerance unless another is chosen.
    pub const DEFAULT_TOLERANCE: f64 = 1e-9;

    /// The highest order of [`Method::Series`] that is compiled in.
    pub const COMPILED_ORDER: usize = Settings::COMPILED_ORDER;

    /// A solver that uses this method.
    pub fn new(method: Method) -> Self {
        let tolerance = Self::DEFAULT_TOLERANCE;
        Self(Settings {
            method,
            tolerance,
            work_limit: WORK_LIMIT,
            order: None,
            closed_form: None,
            dyson: None,
            progress: &|_| {},
        })
    }

    /// The relative error allowed in every entry, from 1e-14 to 1e-3.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self(Settings { tolerance, ..self.0 })
    }

    /// Cuts [`Method::Series`] at this order in 1/T, not at the best one. Orders beyond
    /// [`COMPILED_ORDER`](Self::COMPILED_ORDER) need [`with_closed_form`](Self::with_closed_form).
    pub fn with_order(self, order: usize) -> Self {
        Self(Settings { order: Some(order), ..self.0 })
    }

    /// Gives [`Method::Series`] a closed form from `epicycle-codegen`. Its order must be at least
    /// the one that is wanted.
    pub fn with_closed_form(self, kernel: &'a Kernel) -> Self {
        Self(Settings { closed_form: Some(kernel), ..self.0 })
    }

    /// Gives [`Method::Dyson`] a Dyson series from `epicycle-codegen`, in place of K = N = 4.
    pub fn with_dyson(self, series: &'a Expansion) -> Self {
        Self(Settings { dyson: Some(series), ..self.0 })
    }

    /// Sends lines on the state of long work to `progress`.
    pub fn with_progress(self, progress: &'a (dyn Fn(&str) + Sync)) -> Self {
        Self(Settings { progress, ..self.0 })
    }

    /// Changes the work that one integration may take.
    #[doc(hidden)]
    pub fn with_work_limit(self, work_limit: f64) -> Self {
        Self(Settings { work_limit, ..self.0 })
    }

    /// The flow at t = `time`·t_f.
    pub fn flow(&self, path: &Path, time: f64) -> Result<Flow, Error> {
        Ok(self.prepare(path, &[time])?.flows(path.duration())?[0])
    }

    /// Prepares the flows at these rising fractions of t_f, for any number of durations.
    pub fn prepare(&self, path: &'a Path, times: &[f64]) -> Result<Simulation<'a>, Error> {
        if !(1e-14..=1e-3).contains(&self.0.tolerance) {
            let cause =
                format!("the tolerance must be from 1e-14 to 1e-3, not {:e}", self.0.tolerance);
            return Err(Error::new(cause));
        }
        if self.0.closed_form.is_some_and(|kernel| kernel.output("density2").is_none()) {
            return Err(Error::new("the kernel is not a closed form of order 1 or more"));
        }
        Simulation::new(self.0, path, times)
    }
}
