//! The options that choose a loop, which `simulate`, `eval` and `design` share.

mod subject;

use epicycle_runtime::{Circle, FormulaLoop, Orientation};

use crate::input::Input;
use crate::{Error, Source};
pub(crate) use subject::{Point, Prepared, Subject};

/// The circle, or a loop file in its place.
#[derive(Debug, Clone, PartialEq)]
pub struct LoopOptions {
    /// Γt_f of the circle.
    pub duration: Option<f64>,
    /// Its radius, 0.5 by default.
    pub radius: Option<f64>,
    /// Its starting angle, 0 by default.
    pub alpha: Option<f64>,
    /// 1, or −1 to run the loop backwards.
    pub orientation: i32,
    /// A loop file.
    pub file: Option<Source>,
}

impl Default for LoopOptions {
    fn default() -> Self {
        Self { duration: None, radius: None, alpha: None, orientation: 1, file: None }
    }
}

impl LoopOptions {
    /// The loop, as formulas even if it is the circle.
    pub fn read(&self) -> Result<FormulaLoop, Error> {
        Subject::new(self, &[], self.file.as_ref().map(Input::read).transpose()?.as_ref())?
            .to_formulas()
    }

    /// Refuses the circle's options, for a loop that comes from a file.
    pub(crate) fn require_no_circle(&self) -> Result<(), Error> {
        let given = [("duration", self.duration), ("radius", self.radius), ("alpha", self.alpha)];
        if let Some((name, _)) = given.iter().find(|(_, value)| value.is_some()) {
            return Err(Error::new(format!(
                "--{name} describes the circle and cannot go with --loop; change the file instead"
            )));
        }
        Ok(())
    }

    /// The direction in which to run it.
    pub fn orientation(&self) -> Result<Orientation, Error> {
        match self.orientation {
            1 => Ok(Orientation::Forward),
            -1 => Ok(Orientation::Reversed),
            other => Err(Error::new(format!("the orientation must be 1 or -1, not {other}"))),
        }
    }

    /// The circle that the options describe, which they do not if they name a file.
    pub(crate) fn circle(&self) -> Result<Circle, Error> {
        let missing = "give the duration Γt_f with --duration, such as 50, or a file";
        let circle = Circle::new(self.duration.ok_or_else(|| Error::new(missing))?);
        Ok(circle
            .with_radius(self.radius.unwrap_or(circle.radius))
            .with_alpha(self.alpha.unwrap_or(circle.alpha)))
    }
}

/// Refuses a time outside the loop, before any long work is spent on it.
pub(crate) fn require_within<'a>(times: impl IntoIterator<Item = &'a f64>) -> Result<(), Error> {
    match times.into_iter().find(|time| !(0.0..=1.0).contains(*time)) {
        Some(time) => Err(Error::new(format!(
            "the time --at {time} is outside the loop: it is t/tf, from 0 to 1"
        ))),
        None => Ok(()),
    }
}
