//! The entry to all methods, for a loop.

use epicycle_numerics::Error;

use super::{Flow, Simulation};
use crate::Solver;
use crate::two_mode::Path;

impl<'a> Solver<'a> {
    /// The flow at t = `time`·t_f.
    pub fn flow(&self, path: &Path, time: f64) -> Result<Flow, Error> {
        Ok(self.prepare(path, &[time])?.flows(path.duration())?[0])
    }

    /// Prepares the flows at these rising fractions of t_f, for any number of durations.
    pub fn prepare(&self, path: &'a Path, times: &[f64]) -> Result<Simulation<'a>, Error> {
        self.require_tolerance(1e-14)?;
        if self.0.closed_form.is_some_and(|kernel| kernel.output("density2").is_none()) {
            return Err(Error::new("the kernel is not a closed form of order 1 or more"));
        }
        Simulation::new(self.0, path, times)
    }
}
