//! The methods, and their settings.

use std::fmt;

use epicycle_kernel::{Expansion, Kernel};
use epicycle_numerics::Error;
use serde::Serialize;

/// A way to compute a flow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The cheaper of `Series` and `Exact` that meets the tolerance.
    #[default]
    Auto,
    /// Taylor integration, with as many digits as the tolerance needs.
    Exact,
    /// The closed form as a series in 1/T. Its cost does not grow with T.
    Series,
    /// The paper's Φ₀Φ_I⁽ⁿ⁾, with its integrals as series in 1/T.
    Dyson,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Method {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["auto", "exact", "series", "dyson"][self as usize]
    }
}

/// An estimate above this is too rough to be trusted.
pub(crate) const RELIABLE: f64 = 1e-2;
/// Stands for any larger or unknown error, so that an estimate is always a number.
pub(crate) const HOPELESS: f64 = 1e99;

/// Receives a line on the state of long work.
pub(crate) type Progress<'a> = &'a (dyn Fn(&str) + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub(crate) method: Method,
    pub(crate) tolerance: f64,
    pub(crate) work_limit: f64,
    pub(crate) order: Option<usize>,
    pub(crate) has_modes: bool,
    /// Whether the formulas hold only to the round-off of `f64`.
    pub(crate) is_f64: bool,
    pub(crate) closed_form: Option<&'a Kernel>,
    pub(crate) dyson: Option<&'a Expansion>,
    pub(crate) progress: Progress<'a>,
}

impl Settings<'_> {
    pub(crate) const COMPILED_ORDER: usize = 13;
}

impl fmt::Debug for Settings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Settings").field("method", &self.method))
            .field("tolerance", &self.tolerance)
            .field("order", &self.order)
            .finish_non_exhaustive()
    }
}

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
pub struct Solver<'a>(pub(crate) Settings<'a>);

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
            has_modes: true,
            is_f64: false,
            closed_form: None,
            dyson: None,
            progress: &|_| {},
        })
    }

    /// The relative error allowed: in every entry of a loop's flow, from 1e-14 to 1e-3, and in every
    /// column of a system's, from 1e-30.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self(Settings { tolerance, ..self.0 })
    }

    /// Cuts [`Method::Series`] at this order in 1/T, not at the best one. Orders beyond
    /// [`COMPILED_ORDER`](Self::COMPILED_ORDER) need [`with_closed_form`](Self::with_closed_form) on a
    /// loop. A system takes up to 24.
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

    /// Leaves the modes of a system out of [`evolve`](Self::evolve), and all that follows from them. Following
    /// them takes most of the time of a short run.
    pub fn without_modes(self) -> Self {
        Self(Settings { has_modes: false, ..self.0 })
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

    pub(crate) fn in_f64(self) -> Self {
        Self(Settings { is_f64: true, ..self.0 })
    }

    /// Refuses a tolerance outside `least`..=1e-3.
    pub(crate) fn require_tolerance(&self, least: f64) -> Result<(), Error> {
        match self.0.tolerance {
            tolerance if (least..=1e-3).contains(&tolerance) => Ok(()),
            other => Err(Error::new(format!(
                "the tolerance must be from {least:e} to 1e-3, not {other:e}"
            ))),
        }
    }
}
