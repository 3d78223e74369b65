//! The problems and printed formulas that ship with epicycle, as text.
//!
//! ```
//! assert!(epicycle_derivations::PAPER.contains("generator"));
//! ```

/// The generator of Ribeiro and Marquardt's problem, as a derivation file.
pub const PAPER: &str = include_str!("paper.toml");

/// The paper's formulas as printed, errors included, as LaTeX.
pub const PAPER_FORMULAS: &str = include_str!("paper-formulas.tex");

/// The paper's macros, as LaTeX.
pub const PAPER_SHORTHANDS: &str = include_str!("paper-shorthands.tex");

/// The paper's exponents that end in a stray bracket, as they stand on the page.
pub const PAPER_MISPRINTS: [&str; 2] = ["2iΛ(t)]", "-2iΛ(t)]"];

/// The other generators that ship as examples, each as its name and its derivation file.
pub const EXAMPLES: [(&str, &str); 4] = [
    ("unequal-couplings", include_str!("unequal-couplings.toml")),
    ("driven-qubit", include_str!("driven-qubit.toml")),
    ("stirap", include_str!("stirap.toml")),
    ("trimer", include_str!("trimer.toml")),
];
