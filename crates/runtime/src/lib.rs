//! Flows and control loops around exceptional points.

mod error;

pub use error::Error;
pub use num_complex::Complex64;
