//! A function of time, written like a number.

use std::borrow::Cow;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::graph::{Graph, Operation};

/// Whole powers up to this are products, so their base may be zero or negative.
const LARGEST_WHOLE_POWER: f64 = 65536.0;

/// A real function of time, from which epicycle gets exact derivatives at any precision.
///
/// A `Loop` receives the time as an `Expr` and computes with it as with an `f64`.
/// The arithmetic operators take an `Expr` or an `f64` on either side.
#[derive(Debug, Clone, Copy)]
pub struct Expr<'a> {
    pub(super) graph: &'a Graph,
    pub(super) node: usize,
}

impl Graph {
    /// The variable t/t_f.
    pub fn fraction(&self) -> Expr<'_> {
        self.expr(Operation::Fraction)
    }

    pub fn imaginary_unit(&self) -> Expr<'_> {
        self.expr(Operation::ImaginaryUnit)
    }

    /// Makes `value` the next output. Errors blame `name` for all built since the output before.
    pub fn output(&self, name: impl Into<Cow<'static, str>>, value: Expr) {
        self.push_output(name.into(), value.node);
    }

    fn expr(&self, operation: Operation) -> Expr<'_> {
        Expr { graph: self, node: self.node(operation) }
    }
}

impl Expr<'_> {
    /// The constant function with this value.
    pub fn constant(self, value: f64) -> Self {
        Self { node: self.graph.float(value), ..self }
    }

    /// The constant π, to the working precision.
    pub fn pi(self) -> Self {
        self.graph.expr(Operation::Pi)
    }

    /// The sine.
    pub fn sin(self) -> Self {
        self.graph.expr(Operation::Sin(self.node))
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        Self { node: self.sin().node + 1, ..self }
    }

    /// The tangent.
    pub fn tan(self) -> Self {
        self.sin() / self.cos()
    }

    /// The inverse sine, for arguments strictly between −1 and 1.
    pub fn asin(self) -> Self {
        (self / (1.0 + (1.0 - self * self).sqrt())).atan() * 2.0
    }

    /// The inverse cosine, for arguments strictly between −1 and 1.
    pub fn acos(self) -> Self {
        self.pi() / 2.0 - self.asin()
    }

    /// The inverse tangent.
    pub fn atan(self) -> Self {
        self.graph.expr(Operation::Atan(self.node, (1.0 + self * self).node))
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.graph.expr(Operation::Exp(self.node))
    }

    /// The natural logarithm, for positive arguments.
    pub fn ln(self) -> Self {
        self.graph.expr(Operation::Ln(self.node))
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        (self.exp() - (-self).exp()) / 2.0
    }

    /// The hyperbolic cosine.
    pub fn cosh(self) -> Self {
        (self.exp() + (-self).exp()) / 2.0
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.graph.expr(Operation::Tanh(self.node))
    }

    /// The square root, for positive arguments.
    pub fn sqrt(self) -> Self {
        self.graph.expr(Operation::Sqrt(self.node))
    }

    /// A whole power.
    pub fn powi(self, exponent: i32) -> Self {
        let size = exponent.unsigned_abs();
        let power =
            (0..u32::BITS - size.leading_zeros()).rfold(self.constant(1.0), |power, bit| {
                if size >> bit & 1 == 1 { power * power * self } else { power * power }
            });
        if exponent < 0 { 1.0 / power } else { power }
    }

    /// Any power. The base must be positive unless the exponent is a whole constant.
    pub fn pow(self, exponent: Self) -> Self {
        match self.graph.literal(exponent.node) {
            Some(whole) if whole.fract() == 0.0 && whole.abs() <= LARGEST_WHOLE_POWER => {
                self.powi(whole as i32)
            }
            Some(0.5) => self.sqrt(),
            _ => (exponent * self.ln()).exp(),
        }
    }

    /// The absolute value. A change of sign is a kink, which is located exactly.
    pub fn abs(self) -> Self {
        self.graph.expr(Operation::Abs(self.node))
    }

    /// The smaller of the two, with a kink where they cross.
    pub fn min(self, other: Self) -> Self {
        (self + other - (self - other).abs()) / 2.0
    }

    /// The larger of the two, with a kink where they cross.
    pub fn max(self, other: Self) -> Self {
        (self + other + (self - other).abs()) / 2.0
    }
}

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        0.0 - self
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operation:ident) => {
        impl $trait for Expr<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.graph.expr(Operation::$operation(self.node, other.node))
            }
        }

        impl $trait<f64> for Expr<'_> {
            type Output = Self;

            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }

        impl<'a> $trait<Expr<'a>> for f64 {
            type Output = Expr<'a>;

            fn $method(self, other: Expr<'a>) -> Expr<'a> {
                other.constant(self).$method(other)
            }
        }
    };
}

operator!(Add, add, Add);
operator!(Sub, sub, Subtract);
operator!(Mul, mul, Multiply);
operator!(Div, div, Divide);
