//! Fields Δ_c(t) and g_c(t) for the paper's system.

mod assessment;
mod basis;
mod magnus;
mod refine;

use std::fmt;

pub use assessment::Assessment;
pub use basis::Basis;
pub use magnus::{MagnusDesign, Rows};

use epicycle_dynamics::two_mode::{
    Control, Controlled, Exchange, Loop, Method, Orientation, Path, Solver,
};
use epicycle_numerics::Error;

/// The largest Γt_f. A design integrates the loop many times.
const DURATION_LIMIT: f64 = 1e4;

/// Designs controls for one loop, which serve both of its orientations.
///
/// A control that the loop already carries is set aside: a design takes its place.
pub struct Designer<'a> {
    source: &'a dyn Loop,
    /// The loop without any control.
    bare: Exchange,
    error_before: f64,
    progress: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Designer<'a> {
    /// Fails unless the loop is closed, winds once about one exceptional point and not about the
    /// other, and has a gain mode.
    pub fn new(source: &'a dyn Loop) -> Result<Self, Error> {
        Self::with_progress(source, &|_| {})
    }

    /// As [`new`](Self::new), and sends lines on the state of long work to `progress`.
    pub fn with_progress(
        source: &'a dyn Loop,
        progress: &'a (dyn Fn(&str) + Sync),
    ) -> Result<Self, Error> {
        let bare = Exchange::new(&Controlled::new(source, None))?;
        require_exchange(bare.path(Orientation::Forward))?;
        let duration = bare.path(Orientation::Forward).duration();
        if duration > DURATION_LIMIT {
            return Err(Error::new(format!(
                "Γt_f = {duration:e} passes the limit of {DURATION_LIMIT:e} for a design: shorten the loop"
            )));
        }
        let mut designer = Self { source, bare, error_before: f64::NAN, progress };
        designer.error_before = designer.error_of(&designer.bare)?;
        Ok(designer)
    }

    /// ε̄ of the loop without any control.
    pub fn error_before(&self) -> f64 {
        self.error_before
    }

    /// ε̄ of the loop under `control`, from the `exact` flows.
    pub fn error_with(&self, control: &Control) -> Result<f64, Error> {
        self.error_of(&self.corrected(control)?)
    }

    fn corrected(&self, control: &Control) -> Result<Exchange, Error> {
        // No correction must give the very same ε̄ as before, not one that differs by round-off.
        let control = Some(control).filter(|control| !control.is_zero());
        Exchange::new(&Controlled::new(self.source, control))
            .map_err(|cause| Error::new(format!("with the control, {cause}")))
    }

    fn error_of(&self, exchange: &Exchange) -> Result<f64, Error> {
        let error =
            exchange.mean_error(&Solver::new(Method::Exact).with_progress(self.progress))?;
        if !error.reliable {
            return Err(Error::new("the flow of this loop cannot be computed reliably"));
        }
        Ok(error.value)
    }

    /// T = Γt_f.
    fn duration(&self) -> f64 {
        self.bare.path(Orientation::Forward).duration()
    }
}

impl fmt::Debug for Designer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Designer").field("error_before", &self.error_before).finish_non_exhaustive()
    }
}

/// Refuses a path on which no control could keep up a non-reciprocal exchange.
fn require_exchange(path: &Path) -> Result<(), Error> {
    let need = "a design needs a closed loop that winds once about one exceptional point";
    let cause = match path.windings().map(|windings| windings.map(i32::abs)) {
        None => format!("the path is open: it does not end where it starts, and {need}"),
        Some([0, 0]) => format!("the loop encloses no exceptional point, and {need}"),
        Some([1, 0] | [0, 1]) if path.gain_mode().is_some() => return Ok(()),
        Some([1, 0] | [0, 1]) => "Im Λ(t_f) = 0 on this loop, so it has no gain mode to send the \
                                  energy to: start the loop at another point"
            .to_owned(),
        Some([0, times] | [times, 0]) => format!("the loop winds {times} times, and {need}"),
        Some(_) => format!("the loop encloses both exceptional points, and {need}"),
    };
    Err(Error::new(cause))
}
