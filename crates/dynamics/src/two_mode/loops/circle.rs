//! The paper's loop.

use epicycle_numerics::{Error, Expr};

use super::{FormulaLoop, Loop};

/// Δ = r sin φ and g = 1/2 + r cos φ with φ = 2πt/t_f + α, in units where Γ = 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Circle {
    /// Γt_f.
    pub duration: f64,
    /// r. Beyond 1 the circle encloses both exceptional points.
    pub radius: f64,
    /// α, the angle at the start.
    pub alpha: f64,
}

impl Circle {
    /// The circle with r = 1/2 and α = 0.
    pub fn new(duration: f64) -> Self {
        Self { duration, radius: 0.5, alpha: 0.0 }
    }

    /// The same with another radius.
    pub fn with_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// The same with another starting angle.
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// The circle as formulas, which can be written to a file.
    pub fn to_formulas(&self) -> Result<FormulaLoop, Error> {
        self.require_finite()?;
        let angle = match self.start() {
            0.0 => "2*pi*(t/tf)".to_owned(),
            alpha if alpha < 0.0 => format!("2*pi*(t/tf) - {:?}", -alpha),
            alpha => format!("2*pi*(t/tf) + {alpha:?}"),
        };
        let radius = self.radius;
        let (delta, g) =
            (format!("{radius:?}*sin({angle})"), format!("gamma/2 + {radius:?}*cos({angle})"));
        FormulaLoop::new(1.0, self.duration, &delta, &g)
    }

    /// The same loop as [`to_formulas`](Self::to_formulas) gives, without the text.
    #[doc(hidden)]
    pub fn in_decimals(&self) -> Result<impl Loop + use<>, Error> {
        self.require_finite().map(|()| Decimal(*self))
    }

    fn require_finite(&self) -> Result<(), Error> {
        for (name, value) in [("the radius", self.radius), ("alpha", self.alpha)] {
            if !value.is_finite() {
                return Err(Error::new(format!("{name} must be a finite number, not {value}")));
            }
        }
        Ok(())
    }

    /// α, without whole turns that would swallow the digits of 2πt/t_f.
    fn start(&self) -> f64 {
        if self.alpha.abs() > 16.0 { self.alpha.sin().atan2(self.alpha.cos()) } else { self.alpha }
    }

    fn angle<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        2.0 * fraction.pi() * fraction + self.start()
    }
}

impl Loop for Circle {
    fn duration(&self) -> f64 {
        self.duration
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.radius * self.angle(fraction).sin()
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        0.5 + self.radius * self.angle(fraction).cos()
    }
}

/// A circle whose radius and angle are the decimals that were typed.
struct Decimal(Circle);

impl Loop for Decimal {
    fn duration(&self) -> f64 {
        self.0.duration
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        fraction.decimal(self.0.radius)
            * (2.0 * fraction.pi() * fraction + fraction.decimal(self.0.start())).sin()
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        0.5 + fraction.decimal(self.0.radius)
            * (2.0 * fraction.pi() * fraction + fraction.decimal(self.0.start())).cos()
    }
}
