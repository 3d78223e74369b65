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
        self.require_finite().map(|()| Decimal { circle: *self, radii: None, alphas: None })
    }

    /// The same with `radius` or `alpha` only known to lie in a range. Any other name changes nothing.
    #[doc(hidden)]
    pub fn with_parameter(&self, name: &str, range: [f64; 2]) -> impl Loop + use<> {
        let [radii, alphas] = ["radius", "alpha"].map(|own| (own == name).then_some(range));
        Decimal { circle: *self, radii, alphas }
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

/// A circle whose radius and angle are the decimals that were typed. One may be the graph's parameter instead.
struct Decimal {
    circle: Circle,
    radii: Option<[f64; 2]>,
    alphas: Option<[f64; 2]>,
}

impl Decimal {
    /// The radius and φ.
    fn polar<'a>(&self, fraction: Expr<'a>) -> [Expr<'a>; 2] {
        let constant = |value: f64, range: Option<[f64; 2]>| {
            range.map_or_else(|| fraction.decimal(value), |range| fraction.parameter(range))
        };
        let radius = constant(self.circle.radius, self.radii);
        [radius, 2.0 * fraction.pi() * fraction + constant(self.circle.start(), self.alphas)]
    }
}

impl Loop for Decimal {
    fn duration(&self) -> f64 {
        self.circle.duration
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        let [radius, angle] = self.polar(fraction);
        radius * angle.sin()
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        let [radius, angle] = self.polar(fraction);
        0.5 + radius * angle.cos()
    }
}
