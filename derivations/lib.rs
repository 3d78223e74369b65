//! The problems and printed formulas that ship with epicycle, as text.
//!
//! ```
//! assert!(epicycle_derivations::PAPER.contains("generator"));
//! ```

/// The generator of Ribeiro and Marquardt's problem, as a derivation file.
pub const PAPER: &str = include_str!("paper.toml");

/// The paper's formulas as printed, errors included, as LaTeX.
pub const PAPER_FORMULAS: &str = include_str!("paper-formulas.tex");
