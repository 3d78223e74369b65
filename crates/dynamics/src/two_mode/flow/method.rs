//! The methods, and their settings.

use std::fmt;

use epicycle_kernel::{Expansion, Kernel};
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
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Receives a line on the state of long work.
pub(super) type Progress<'a> = &'a (dyn Fn(&str) + Sync);

#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub(super) method: Method,
    pub(super) tolerance: f64,
    pub(super) work_limit: f64,
    pub(super) order: Option<usize>,
    pub(super) closed_form: Option<&'a Kernel>,
    pub(super) dyson: Option<&'a Expansion>,
    pub(super) progress: Progress<'a>,
}

impl Settings<'_> {
    pub(super) const COMPILED_ORDER: usize = 13;
}

impl fmt::Debug for Settings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Settings").field("method", &self.method))
            .field("tolerance", &self.tolerance)
            .field("order", &self.order)
            .finish_non_exhaustive()
    }
}
