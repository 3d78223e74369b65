//! Where the variables of a series in time come from. Times are fractions of t_f.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use epicycle_formula::Phases;
use epicycle_numerics::functions::Functions;
use num_complex::Complex64;

use crate::Derivatives;

/// Slow functions and frequencies, with their time derivatives.
pub trait Drive: Debug + Send + Sync + RefUnwindSafe {
    /// The names of the slow functions.
    fn slow(&self) -> &[String];

    /// What the frequencies are, and the phases that they make.
    fn phases(&self) -> &Phases;

    /// t_f.
    fn duration(&self) -> f64;

    /// Panels that resolve every function, and the inverse of each gap that is divided by.
    fn edges(&self) -> &[f64];

    /// The first time at which a derivative jumps.
    fn kink(&self) -> Option<f64>;

    /// The first `count` derivatives dⁿ/dtⁿ of the slow functions, and then of the frequencies.
    fn derivatives(&self, count: usize, times: &[f64]) -> Derivatives;
}

/// A drive of bounded functions.
#[derive(Debug)]
pub struct Recorded {
    /// Complex: the slow functions, and then the frequencies over `unit`.
    pub functions: Functions,
    /// The names of the first.
    pub slow: Vec<String>,
    /// The names of the others.
    pub phases: Phases,
    /// t_f.
    pub duration: f64,
    /// What turns an output into its frequency.
    pub unit: f64,
}

impl Drive for Recorded {
    fn slow(&self) -> &[String] {
        &self.slow
    }

    fn phases(&self) -> &Phases {
        &self.phases
    }

    fn duration(&self) -> f64 {
        self.duration
    }

    fn edges(&self) -> &[f64] {
        self.functions.edges()
    }

    fn kink(&self) -> Option<f64> {
        self.functions.kinks().next()
    }

    fn derivatives(&self, count: usize, times: &[f64]) -> Derivatives {
        let mut tables =
            vec![vec![Vec::new(); count]; self.slow.len() + self.phases.frequencies.len()];
        let mut expander = self.functions.expander(count, &0.0);
        for &time in times {
            expander.expand(&time, &self.duration.recip(), count, self.functions.piece_at(time));
            for (function, rows) in tables.iter_mut().enumerate() {
                let mut factor = if function < self.slow.len() { 1.0 } else { self.unit };
                for (n, row) in rows.iter_mut().enumerate() {
                    row.push(
                        Complex64::new(
                            expander.output(2 * function)[n],
                            expander.output(2 * function + 1)[n],
                        ) * factor,
                    );
                    factor *= (n + 1) as f64;
                }
            }
        }
        tables
    }
}
