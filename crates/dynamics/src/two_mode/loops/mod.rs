//! Paths in the plane of detuning and coupling, as users state them.

mod circle;
mod control;
mod file;
mod template;

pub use circle::Circle;
pub(crate) use control::control_fields;
pub use control::{Control, Controlled};
pub use file::FormulaLoop;
pub use template::LoopTemplate;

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
