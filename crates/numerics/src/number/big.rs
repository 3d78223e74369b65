//! Floating-point numbers with any number of bits.

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::scalar::erf_by_series;
use super::{Field, Real, Scalar};

type Float = FBig<HalfEven, 2>;

/// Exponentials of arguments beyond this are zero or undefined.
const LARGEST_ARGUMENT: f64 = 1e15;

const ZERO_EXPONENT: i64 = i64::MIN / 4;

/// `dashu`'s number, with `None` where that would panic.
#[derive(Debug, Clone)]
pub struct Big {
    value: Option<Float>,
    bits: usize,
}

impl Big {
    pub fn zero(bits: usize) -> Self {
        Self { value: None, bits }.like(0.0)
    }

    /// `integer`·2^`exponent`, with the precision of `self`.
    pub fn with_integer(&self, integer: IBig, exponent: isize) -> Self {
        self.rounded(Some(Float::from_parts(integer, exponent)))
    }

    /// ⌊`self`·2^`shift`⌋, unless it is undefined.
    pub fn to_fixed(&self, shift: isize) -> Option<IBig> {
        let parts = self.value.as_ref()?.repr();
        let (integer, shift) = (parts.significand(), parts.exponent() + shift);
        let places = shift.unsigned_abs();
        Some(if shift >= 0 { integer << places } else { integer >> places })
    }

    fn rounded(&self, value: Option<Float>) -> Self {
        Self { value: value.map(|value| value.with_precision(self.bits).value()), bits: self.bits }
    }

    fn map(&self, defined: bool, function: impl FnOnce(&Float) -> Float) -> Self {
        self.rounded(self.value.as_ref().filter(|_| defined).map(function))
    }

    fn zip(&self, other: &Self, function: impl FnOnce(&Float, &Float) -> Float) -> Self {
        let operands = self.value.as_ref().zip(other.value.as_ref());
        Self { value: operands.map(|(a, b)| function(a, b)), bits: self.bits }
    }

    fn sign(&self) -> Option<std::cmp::Ordering> {
        self.value.as_ref().map(|value| value.repr().significand().cmp(&IBig::ZERO))
    }
}

impl Field for Big {
    fn like(&self, value: f64) -> Self {
        self.rounded(Float::try_from(value).ok().filter(|_| value.is_finite()))
    }

    fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    fn over(&self, other: &Self) -> Self {
        if other.sign().is_some_and(|sign| sign.is_eq()) {
            return self.rounded(None);
        }
        self.zip(other, |a, b| a / b)
    }

    fn divided(&self, count: usize) -> Self {
        self.over(&self.like(count as f64))
    }
}

impl Scalar for Big {
    fn sqrt(&self) -> Self {
        self.map(self.sign().is_some_and(|sign| sign.is_ge()), Float::sqrt)
    }

    fn exp(&self) -> Self {
        match self.to_f64() {
            argument if argument < -LARGEST_ARGUMENT => self.like(0.0),
            argument => self.map(argument < LARGEST_ARGUMENT, Float::exp),
        }
    }

    fn ln(&self) -> Self {
        self.map(self.sign().is_some_and(|sign| sign.is_gt()), Float::ln)
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.value.as_ref().map(Float::sin_cos).unzip();
        (self.rounded(sin), self.rounded(cos))
    }

    fn atan(&self) -> Self {
        self.map(true, Float::atan)
    }

    fn tanh(&self) -> Self {
        match self.to_f64() {
            argument if argument.abs() > self.bits as f64 => self.like(argument.signum()),
            _ => self.map(true, Float::tanh),
        }
    }

    fn erf(&self) -> Self {
        erf_by_series(self)
    }

    fn ratio(&self, ratio: &RBig, _: f64) -> Self {
        let denominator = self.with_integer(ratio.denominator().clone().into(), 0);
        self.with_integer(ratio.numerator().clone(), 0).over(&denominator)
    }

    fn pi(&self) -> Self {
        self.rounded(Some(Float::pi(self.bits)))
    }
}

impl Real for Big {
    fn bits(&self) -> usize {
        self.bits
    }

    fn to_f64(&self) -> f64 {
        self.value.as_ref().map_or(f64::NAN, |value| value.to_f64().value())
    }

    fn is_zero(&self) -> bool {
        self.sign().is_some_and(|sign| sign.is_eq())
    }

    fn log2(&self) -> f64 {
        match self.exponent() {
            ZERO_EXPONENT => self.to_f64().log2(),
            exponent => exponent as f64 + self.shifted(-exponent).to_f64().abs().log2(),
        }
    }

    fn exponent(&self) -> i64 {
        match self.value.as_ref().map(Float::repr) {
            Some(parts) if !parts.significand().is_zero() => {
                parts.exponent() as i64 + parts.digits() as i64 - 1
            }
            _ => ZERO_EXPONENT,
        }
    }

    fn shifted(&self, exponent: i64) -> Self {
        self.map(true, |value| value.clone() << exponent as isize)
    }
}
