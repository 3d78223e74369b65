//! Controls that make a fast loop exchange energy well.
//!
//! An [`Experiment`] designs them for any system, within its bounds and for its worst drift.
//!
//! For the paper's two modes, a [`Designer`] finds a [`Control`]
//! by the paper's [Magnus method](Designer::magnus) or by
//! [optimising the exact flow](Designer::refine), and [assesses](Designer::assess) any control.
//!
//! ```
//! use epicycle_runtime::Circle;
//! use epicycle_runtime::control::{Basis, Designer};
//!
//! let circle = Circle::new(10.0);
//! let designer = Designer::new(&circle)?;
//! let control = designer.refine(&Basis::full(3)?, 0.3)?;
//! let assessment = designer.assess(&control)?;
//! assert!(designer.error_before() > 2e-2 && assessment.error < 1e-5);
//! assert!(assessment.peak <= 0.3 && assessment.keeps_windings);
//! # Ok::<(), epicycle_runtime::Error>(())
//! ```

mod experiment;
mod search;
mod steps;
mod two_mode;

pub use epicycle_dynamics::Waveform;
pub use experiment::{Controls, Drift, Experiment, Performance, Refinement};
#[doc(hidden)]
pub use experiment::{Knob, Waveforms};
pub use two_mode::{Assessment, Basis, Designer, MagnusDesign, Rows};
