//! Paths in the plane of detuning and coupling, as users state them.

mod circle;
mod control;
mod fields;
mod file;

pub use circle::Circle;
pub use control::{Control, Controlled};
pub use fields::harmonics;
pub use file::FormulaLoop;

use epicycle_numerics::Expr;

/// A path Δ(t), g(t) for 0 ≤ t ≤ t_f, usually a closed one. The exceptional points are at Δ = 0,
/// g = ±Γ/2.
///
/// ```
/// use epicycle_runtime::{Expr, Loop, Orientation, Path};
///
/// struct Ellipse;
///
/// impl Loop for Ellipse {
///     fn duration(&self) -> f64 {
///         50.0
///     }
///     fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
///         0.3 * (2.0 * fraction.pi() * fraction).sin()
///     }
///     fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
///         0.5 + 0.4 * (2.0 * fraction.pi() * fraction).cos()
///     }
/// }
///
/// assert_eq!(Path::new(&Ellipse, Orientation::Forward)?.windings(), Some([1, 0]));
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
pub trait Loop {
    /// t_f.
    fn duration(&self) -> f64;

    /// The detuning Δ at t = `fraction`·t_f.
    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a>;

    /// The coupling g at t = `fraction`·t_f.
    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a>;

    /// Γ, half the difference of the decay rates.
    fn gamma(&self) -> f64 {
        1.0
    }

    /// Fields added to `delta` and `g`, which keep their direction when the loop is reversed.
    fn control(&self) -> Option<&Control> {
        None
    }
}

/// The direction in which a loop is run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Orientation {
    /// s = +1: as written.
    #[default]
    Forward,
    /// s = −1: with t → t_f − t.
    Reversed,
}

impl Orientation {
    /// The other direction.
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Reversed,
            Self::Reversed => Self::Forward,
        }
    }
}
