//! Exact complex rational numbers.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_ratio::RBig;

/// A complex number with rational parts of any size. Its ordering serves only for sorting.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Coefficient {
    /// The real part.
    pub re: RBig,
    /// The imaginary part.
    pub im: RBig,
}

impl Coefficient {
    /// 0.
    pub const ZERO: Self = Self { re: RBig::ZERO, im: RBig::ZERO };
    /// 1.
    pub const ONE: Self = Self { re: RBig::ONE, im: RBig::ZERO };
    /// The imaginary unit.
    pub const I: Self = Self { re: RBig::ZERO, im: RBig::ONE };

    /// The real fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If the denominator is zero.
    pub fn ratio(numerator: i64, denominator: u64) -> Self {
        RBig::from_parts(numerator.into(), denominator.into()).into()
    }

    /// Whether both parts are zero.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The reciprocal, unless this is zero.
    pub fn inverse(&self) -> Option<Self> {
        let norm = self.re.sqr() + self.im.sqr();
        (!norm.is_zero()).then(|| Self { re: &self.re / &norm, im: -&self.im / &norm })
    }

    /// This number multiplied by itself `exponent` times.
    pub fn pow(&self, exponent: u32) -> Self {
        if exponent == 0 {
            return Self::ONE;
        }
        let root = self.pow(exponent / 2);
        let square = &root * &root;
        if exponent % 2 == 1 { &square * self } else { square }
    }
}

impl From<RBig> for Coefficient {
    fn from(re: RBig) -> Self {
        Self { re, im: RBig::ZERO }
    }
}

impl From<i64> for Coefficient {
    fn from(integer: i64) -> Self {
        RBig::from(integer).into()
    }
}

impl Add for &Coefficient {
    type Output = Coefficient;
    fn add(self, other: Self) -> Coefficient {
        Coefficient { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl Sub for &Coefficient {
    type Output = Coefficient;
    fn sub(self, other: Self) -> Coefficient {
        Coefficient { re: &self.re - &other.re, im: &self.im - &other.im }
    }
}

impl Mul for &Coefficient {
    type Output = Coefficient;
    fn mul(self, other: Self) -> Coefficient {
        // Nearly all coefficients lie on an axis, where one product does the work of four.
        let on_axis = |c: &Coefficient| c.re.is_zero() || c.im.is_zero();
        if *other == Coefficient::ONE {
            return self.clone();
        } else if other.re == RBig::NEG_ONE && other.im.is_zero() {
            return -self;
        }
        if on_axis(self) && on_axis(other) {
            return match (self.im.is_zero(), other.im.is_zero()) {
                (true, true) => (&self.re * &other.re).into(),
                (false, false) => (-(&self.im * &other.im)).into(),
                (true, false) => Coefficient { re: RBig::ZERO, im: &self.re * &other.im },
                (false, true) => Coefficient { re: RBig::ZERO, im: &self.im * &other.re },
            };
        }
        Coefficient {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}

impl Neg for &Coefficient {
    type Output = Coefficient;
    fn neg(self) -> Coefficient {
        Coefficient { re: -&self.re, im: -&self.im }
    }
}

impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.re.is_zero(), self.im.is_zero()) {
            (_, true) => write!(f, "{}", self.re),
            (true, false) => write!(f, "{}*i", self.im),
            (false, false) => write!(f, "({} + {}*i)", self.re, self.im),
        }
    }
}
