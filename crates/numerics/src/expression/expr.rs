//! A function of time, written like a number.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::constants::shortest_decimal;
use super::{Graph, Kind, Operation};
use crate::spline::Spline;

/// Beyond this an `f64` cannot tell whole numbers from others.
const LARGEST_WHOLE_POWER: f64 = (1u64 << 53) as f64;

/// A function of time, from which epicycle gets exact derivatives and bounds at any precision.
///
/// A `Loop` receives the time as an `Expr` and computes with it as with an `f64`. The arithmetic
/// operators take an `Expr` or an `f64` on either side. Values may be complex on the way: see
/// [`i`](Self::i). Roots, logarithms and fractional powers start on the principal branch and are
/// continued in time, so their argument must not pass through zero.
#[derive(Debug, Clone, Copy)]
pub struct Expr<'a> {
    pub(super) graph: &'a Graph,
    pub(super) node: usize,
}

impl Graph {
    /// The variable t/t_f.
    pub fn fraction(&self) -> Expr<'_> {
        Expr { graph: self, node: self.node(Operation::Fraction) }
    }

    /// Makes `value`, which must be real, the next output, and [labels](Self::label) it.
    pub fn output(&self, name: impl Into<Cow<'static, str>>, value: Expr) {
        self.push_output(value.real().node);
        self.label(name);
    }

    /// Whether `value` is zero as written.
    pub fn is_zero(&self, value: Expr) -> bool {
        self.literal(value.node) == Some(0.0)
    }

    /// The same `function`, which is called only once for equal values. A large matrix has few different ones.
    pub fn memoised<'a, T: Copy>(
        &self,
        function: impl Fn(Expr<'a>) -> T,
    ) -> impl FnMut(Expr<'a>) -> T {
        let mut known = FxHashMap::default();
        move |value| *known.entry(value.node).or_insert_with(|| function(value))
    }

    /// Makes the real and the imaginary part the next two outputs.
    pub fn complex_output(&self, name: impl Into<Cow<'static, str>>, value: Expr) {
        self.push_output(value.re().node);
        self.output(name, value.im());
    }
}

impl Expr<'_> {
    /// The constant function with this value.
    pub fn constant(self, value: f64) -> Self {
        Self { node: self.graph.float(value), ..self }
    }

    /// The constant that has the shortest decimal form of this value, as a formula would.
    #[doc(hidden)]
    pub fn decimal(self, value: f64) -> Self {
        let ratio = shortest_decimal(value);
        ratio.map_or_else(
            || self.constant(value),
            |ratio| Self { node: self.graph.rounded_ratio(&ratio, value), ..self },
        )
    }

    /// The constant π, to the working precision.
    pub fn pi(self) -> Self {
        self.with(Operation::Pi)
    }

    /// The one constant of a graph that is only known to lie in this range.
    #[doc(hidden)]
    pub fn parameter(self, range: [f64; 2]) -> Self {
        Self { node: self.graph.parameter(range), ..self }
    }

    /// The imaginary unit.
    pub fn i(self) -> Self {
        Self { node: self.graph.imaginary_unit(), ..self }
    }

    /// The real part.
    pub fn re(self) -> Self {
        self.with(Operation::Re(self.node))
    }

    /// The imaginary part.
    pub fn im(self) -> Self {
        self.with(Operation::Im(self.node))
    }

    /// The complex conjugate.
    pub fn conj(self) -> Self {
        self.with(Operation::Conj(self.node))
    }

    /// The sine.
    pub fn sin(self) -> Self {
        self.with(Operation::Sin(self.node))
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        Self { node: self.graph.cos(self.node), ..self }
    }

    /// The tangent.
    pub fn tan(self) -> Self {
        self.sin() / self.cos()
    }

    /// The inverse sine. Its argument must not pass through ±1.
    pub fn asin(self) -> Self {
        (self / (1.0 + (1.0 - self * self).sqrt())).atan() * 2.0
    }

    /// The inverse cosine. Its argument must not pass through ±1.
    pub fn acos(self) -> Self {
        self.pi() / 2.0 - self.asin()
    }

    /// The inverse tangent.
    pub fn atan(self) -> Self {
        self.with(Operation::Atan(self.node, (1.0 + self * self).node))
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.with(Operation::Exp(self.node))
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        self.with(Operation::Log(self.node))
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
        self.with(Operation::Tanh(self.node))
    }

    /// The hyperbolic secant.
    pub fn sech(self) -> Self {
        1.0 / self.cosh()
    }

    /// The error function, of a real argument.
    pub fn erf(self) -> Self {
        let x = self.real();
        let slope = 2.0 / self.with(Operation::Sqrt(self.pi().node)) * (-(x * x)).exp();
        self.with(Operation::Erf(x.node, slope.node))
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        self.with(Operation::Root(self.node))
    }

    /// A whole power.
    pub fn powi(self, exponent: i32) -> Self {
        self.whole_power(exponent.into())
    }

    /// Any power. The base may pass through zero only if the exponent is a whole constant.
    pub fn pow(self, exponent: Self) -> Self {
        match (self.graph.literal(exponent.node), self.graph.get(self.node).operation) {
            (Some(whole), _) if whole.fract() == 0.0 && whole.abs() <= LARGEST_WHOLE_POWER => {
                self.whole_power(whole as i64)
            }
            (Some(0.5), _) => self.sqrt(),
            (_, Operation::Exp(power)) if self.graph.literal(power) == Some(1.0) => exponent.exp(),
            _ => (exponent * self.ln()).exp(),
        }
    }

    /// The absolute value. Where a real argument changes sign there is a kink, which is located
    /// exactly.
    pub fn abs(self) -> Self {
        let of = |node| Self { node, ..self };
        // A real envelope may pass through zero, where the root of |z|² would be singular.
        match self.graph.get(self.node).operation {
            _ if self.graph.get(self.node).kind != Kind::Complex => {
                self.with(Operation::Abs(self.node))
            }
            Operation::Multiply(a, b) if a == b => Self { node: self.graph.norm_sqr(a), ..self },
            Operation::Multiply(a, b) if !self.is_deep() => of(a).abs() * of(b).abs(),
            Operation::Divide(a, b) if !self.is_deep() => of(a).abs() / of(b).abs(),
            Operation::Exp(a) => of(a).re().exp(),
            Operation::Promote(a) | Operation::Conj(a) => of(a).abs(),
            Operation::Complex(zero, a) if self.graph.literal(zero) == Some(0.0) => of(a).abs(),
            _ => self.with(Operation::Abs(self.node)),
        }
    }

    /// −1 or 1 by the sign of a real argument, with a jump where that changes. It is 0 where the
    /// argument is zero as written.
    pub fn sign(self) -> Self {
        self.with(Operation::Sign(self.real().node))
    }

    /// Heaviside's step, (1 + sign)/2.
    pub fn step(self) -> Self {
        (1.0 + self.sign()) / 2.0
    }

    /// The smaller of two real values, with a kink where they cross.
    pub fn min(self, other: Self) -> Self {
        let (a, b) = (self.real(), other.real());
        self.with(Operation::Select((a - b).node, a.node, b.node))
    }

    /// The larger of two real values, with a kink where they cross.
    pub fn max(self, other: Self) -> Self {
        let (a, b) = (self.real(), other.real());
        self.with(Operation::Select((a - b).node, b.node, a.node))
    }

    /// The value of a spline at this time, which must be t/t_f times a constant.
    pub(super) fn sampled(self, spline: &Arc<Spline>) -> Self {
        let is_time = match self.graph.get(self.node).operation {
            Operation::Multiply(a, b) => {
                self.graph.get(a).operation == Operation::Fraction && self.graph.get(b).degree == 0
            }
            operation => operation == Operation::Fraction,
        };
        let samples = Operation::Samples {
            spline: self.graph.spline(spline),
            derivative: 0,
            time: self.node,
        };
        if is_time { self.with(samples) } else { self.constant(f64::NAN) }
    }

    pub(super) fn variable(self, name: &str) -> Self {
        self.with(Operation::Variable(self.node, FxBuildHasher.hash_one(name)))
    }

    pub(super) fn with(self, operation: Operation) -> Self {
        Self { node: self.graph.node(operation), ..self }
    }

    fn real(self) -> Self {
        self.with(Operation::AssumeReal(self.node))
    }

    fn whole_power(self, exponent: i64) -> Self {
        let size = exponent.unsigned_abs();
        let power =
            (0..u64::BITS - size.leading_zeros()).rfold(self.constant(1.0), |power, bit| {
                if size >> bit & 1 == 1 { power * power * self } else { power * power }
            });
        if exponent < 0 { 1.0 / power } else { power }
    }

    /// Whether it is a product of so many factors that visiting each could take too long.
    fn is_deep(self) -> bool {
        let (mut waiting, mut count) = (vec![self.node], 0);
        while let Some(node) = waiting.pop().filter(|_| count <= 64) {
            if let operation
            @ (Operation::Multiply(..) | Operation::Divide(..) | Operation::Conj(_)) =
                self.graph.get(node).operation
                && self.graph.get(node).kind == Kind::Complex
            {
                waiting.extend(operation.operands());
                count += 1;
            }
        }
        count > 64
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
                self.with(Operation::$operation(self.node, other.node))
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
