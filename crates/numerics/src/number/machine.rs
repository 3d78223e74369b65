//! The processor's own numbers as scalars.

use num_complex::Complex64;

use super::{Field, Real, Scalar};

macro_rules! arithmetic {
    () => {
        #[inline(always)]
        fn like(&self, value: f64) -> Self {
            value.into()
        }
        #[inline(always)]
        fn plus(&self, other: &Self) -> Self {
            self + other
        }
        #[inline(always)]
        fn minus(&self, other: &Self) -> Self {
            self - other
        }
        #[inline(always)]
        fn times(&self, other: &Self) -> Self {
            self * other
        }
        #[inline(always)]
        fn over(&self, other: &Self) -> Self {
            self / other
        }
        #[inline(always)]
        fn scaled(&self, factor: f64) -> Self {
            self * factor
        }
    };
}

macro_rules! functions {
    () => {
        #[inline(always)]
        fn sqrt(&self) -> Self {
            Self::sqrt(*self)
        }
        fn exp(&self) -> Self {
            Self::exp(*self)
        }
        fn ln(&self) -> Self {
            Self::ln(*self)
        }
        fn atan(&self) -> Self {
            Self::atan(*self)
        }
    };
}

impl Field for f64 {
    arithmetic!();

    #[inline(always)]
    fn fused(&self, a: &Self, b: &Self) -> Self {
        a.mul_add(*b, *self)
    }
}

impl Scalar for f64 {
    functions!();

    fn sin_cos(&self) -> (Self, Self) {
        f64::sin_cos(*self)
    }

    fn tanh(&self) -> Self {
        f64::tanh(*self)
    }

    fn erf(&self) -> Self {
        libm::erf(*self)
    }
}

impl Real for f64 {
    fn bits(&self) -> usize {
        f64::MANTISSA_DIGITS as usize
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }
}

impl Field for Complex64 {
    arithmetic!();
}

impl Scalar for Complex64 {
    functions!();

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = f64::sin_cos(self.re);
        let (sinh, cosh) = (self.im.sinh(), self.im.cosh());
        (Self::new(sin * cosh, cos * sinh), Self::new(cos * cosh, -sin * sinh))
    }

    fn tanh(&self) -> Self {
        // The library's formula divides infinities out there.
        if self.re.abs() > 40.0 { self.re.signum().into() } else { Self::tanh(*self) }
    }

    /// Only of a real argument.
    fn erf(&self) -> Self {
        if self.im == 0.0 { libm::erf(self.re) } else { f64::NAN }.into()
    }
}
