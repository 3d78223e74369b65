//! Several numbers side by side, in loops that the compiler turns into SIMD instructions.
//!
//! Use them under [`with_simd`](super::with_simd): elsewhere their fused multiply-add is a library call.

use std::array;

use super::trigonometry::{exp, sin_cos};
use super::{Cx, Field, Lanewise, Scalar};

pub const LANES: usize = 16;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    /// One to [`LANES`] values, with the last one repeated.
    #[inline(always)]
    pub fn padded(values: &[f64]) -> Self {
        match values.first_chunk() {
            Some(all) => Self(*all),
            None => Self(array::from_fn(|lane| values[lane.min(values.len() - 1)])),
        }
    }

    /// The values that `lane` gives.
    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for (index, value) in lanes.0.iter_mut().enumerate() {
            *value = lane(index);
        }
        lanes
    }

    /// The largest of values that are not negative, or NaN if there is one.
    #[inline(always)]
    pub fn largest(&self) -> f64 {
        f64::from_bits(self.0.iter().fold(0, |bits, value| bits.max(value.abs().to_bits())))
    }

    /// The larger of values that are not negative in each lane, or NaN if one is.
    #[inline(always)]
    pub fn larger(&self, other: &Self) -> Self {
        self.zip(other, |a, b| f64::from_bits(a.to_bits().max(b.to_bits())))
    }

    /// In halves, so that the additions need not wait for each other.
    #[inline(always)]
    pub fn sum(&self) -> f64 {
        let [a, b, c, d] =
            array::from_fn(|k| (self.0[k] + self.0[k + 8]) + (self.0[k + 4] + self.0[k + 12]));
        (a + c) + (b + d)
    }

    #[inline(always)]
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        self.zip(self, |value, _| function(value))
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let mut result = *self;
        for lane in 0..LANES {
            result.0[lane] = function(self.0[lane], other.0[lane]);
        }
        result
    }
}

impl Field for Lanes {
    #[inline(always)]
    fn like(&self, value: f64) -> Self {
        Self([value; LANES])
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
    #[inline(always)]
    fn plus_product(&self, a: &Self, b: &Self) -> Self {
        let mut sum = *self;
        for lane in 0..LANES {
            sum.0[lane] = a.0[lane].mul_add(b.0[lane], self.0[lane]);
        }
        sum
    }
    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a / b)
    }
}

impl Scalar for Lanes {
    #[inline(always)]
    fn sqrt(&self) -> Self {
        self.map(f64::sqrt)
    }
    #[inline(always)]
    fn exp(&self) -> Self {
        Self(exp(&self.0))
    }
    fn ln(&self) -> Self {
        self.map(f64::ln)
    }
    #[inline(always)]
    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = sin_cos(&self.0);
        (Self(sin), Self(cos))
    }
    fn atan(&self) -> Self {
        self.map(f64::atan)
    }
    fn tanh(&self) -> Self {
        self.map(f64::tanh)
    }
    fn erf(&self) -> Self {
        self.map(libm::erf)
    }
    #[inline(always)]
    fn with_simd(work: impl FnOnce()) {
        super::with_simd(work);
    }
}

impl Lanewise for Lanes {
    const LANES: usize = LANES;

    #[inline(always)]
    fn fits_machine(&self) -> bool {
        true
    }

    fn lane(&self, lane: usize) -> [f64; 2] {
        [self.0[lane], 0.0]
    }

    fn set_lane(&mut self, lane: usize, [high, _]: [f64; 2]) {
        self.0[lane] = high;
    }
}

impl Cx<Lanes> {
    pub const ZERO: Self = Self { re: Lanes::ZERO, im: Lanes::ZERO };

    /// The values that `lane` gives.
    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> num_complex::Complex64) -> Self {
        let mut lanes = Self::ZERO;
        for index in 0..LANES {
            num_complex::Complex64 { re: lanes.re.0[index], im: lanes.im.0[index] } = lane(index);
        }
        lanes
    }

    #[inline(always)]
    pub fn at(&self, lane: usize) -> num_complex::Complex64 {
        num_complex::Complex64::new(self.re.0[lane], self.im.0[lane])
    }

    /// |re| + |im|.
    #[inline(always)]
    pub fn sizes(&self) -> Lanes {
        self.re.zip(&self.im, |re, im| re.abs() + im.abs())
    }

    /// The reciprocal, also where the squared modulus would pass the range.
    #[inline(always)]
    pub fn inverse(&self) -> Self {
        let scale = self.sizes().map(f64::recip);
        self.times_real(&scale).reciprocal().times_real(&scale)
    }

    /// One of the two square roots, for moduli between 1e-150 and 1e150.
    #[inline(always)]
    pub fn either_root(&self) -> Self {
        let larger = self.norm_sqr().sqrt().plus(&self.re.map(f64::abs)).scaled(0.5).sqrt();
        let smaller = self.im.scaled(0.5).over(&larger);
        let mut root = Self { re: larger, im: smaller };
        for lane in 0..LANES {
            let swap = self.re.0[lane] < 0.0;
            root.re.0[lane] = if swap { smaller.0[lane] } else { larger.0[lane] };
            root.im.0[lane] = if swap { larger.0[lane] } else { smaller.0[lane] };
        }
        root
    }

    #[inline(always)]
    pub fn to_array(&self) -> [num_complex::Complex64; LANES] {
        let mut values = [num_complex::Complex64::ZERO; LANES];
        // Otherwise the compiler computes them pair by pair, in the order in which they are stored.
        let Self { re, im } = std::hint::black_box(self);
        for (lane, value) in values.iter_mut().enumerate() {
            (value.re, value.im) = (re.0[lane], im.0[lane]);
        }
        values
    }

    /// Appends the first `count` lanes.
    #[inline(always)]
    pub fn append_to(&self, column: &mut Vec<num_complex::Complex64>, count: usize) {
        column.extend_from_slice(&self.to_array());
        column.truncate(column.len() - (LANES - count));
    }
}
