//! Arithmetic on truncated power series, by the recurrences that follow from each function's
//! differential equation (Griewank and Walther, *Evaluating Derivatives*, chapter 13).
//!
//! Each function fills `y`. An operand may be shorter if its other coefficients are zero, except
//! where it is indexed in step with `y`: a dividend, and the argument of a root or an antiderivative.

use crate::number::{Field, Scalar, keep_lanes};

/// Σ a_j b_(k−j) over j in `first..=last`, which must not be empty.
#[inline(always)]
fn convolution<S: Field>(a: &[S], b: &[S], k: usize, first: usize, last: usize) -> S {
    let mut sum = a[first].times(&b[k - first]);
    for j in first + 1..last + 1 {
        sum = sum.plus_product(&a[j], &b[k - j]);
    }
    sum
}

#[inline(always)]
pub fn multiply<S: Field>(y: &mut [S], a: &[S], b: &[S]) {
    for (k, y) in y.iter_mut().enumerate() {
        *y = convolution(a, b, k, k.saturating_sub(b.len() - 1), k.min(a.len() - 1));
        keep_lanes(y);
    }
}

#[inline(always)]
pub fn divide<S: Field>(y: &mut [S], a: &[S], b: &[S]) {
    y[0] = a[0].over(&b[0]);
    if y.len() > 1 {
        let inverse = b[0].like(1.0).over(&b[0]);
        for k in 1..y.len() {
            y[k] = match k.min(b.len() - 1) {
                0 => a[k].times(&inverse),
                last => a[k].minus(&convolution(b, y, k, 1, last)).times(&inverse),
            };
        }
    }
}

/// a², with each pair of coefficients met once.
#[inline(always)]
pub fn square<S: Field>(y: &mut [S], a: &[S]) {
    for (k, y) in y.iter_mut().enumerate() {
        let (first, middle) = (k.saturating_sub(a.len() - 1), k.div_ceil(2));
        let pairs = match first < middle {
            true => convolution(a, a, k, first, middle - 1).scaled(2.0),
            false => a[0].like(0.0),
        };
        *y = if k % 2 == 0 { pairs.plus_product(&a[middle], &a[middle]) } else { pairs };
    }
}

#[inline(always)]
pub fn sqrt<S: Field>(y: &mut [S], value: S, a: &[S]) {
    y[0] = value;
    for k in 1..y.len() {
        let rest = if k == 1 { a[1].clone() } else { a[k].minus(&convolution(y, y, k, 1, k - 1)) };
        y[k] = rest.over(&y[0].scaled(2.0));
    }
}

/// Coefficient k ≥ 1 of f(a), given those of f′(a) below k.
#[inline(always)]
fn chain_rule<S: Field>(a: &[S], slope: &[S], k: usize) -> S {
    let mut sum = a[1].times(&slope[k - 1]);
    for j in 2..a.len().min(k + 1) {
        sum = sum.plus_product(&a[j].scaled(j as f64), &slope[k - j]);
    }
    sum.divided(k)
}

/// The function that starts at `value` and has the derivative a′/b.
#[inline(always)]
pub fn antiderivative<S: Field>(y: &mut [S], value: S, a: &[S], b: &[S]) {
    y[0] = value;
    for k in 1..y.len() {
        let mut sum = a[k].scaled(k as f64);
        for j in 1..k {
            sum = sum.minus(&y[j].scaled(j as f64).times(&b[k - j]));
        }
        y[k] = sum.divided(k).over(&b[0]);
    }
}

#[inline(always)]
pub fn sin_cos<S: Scalar>(sin: &mut [S], cos: &mut [S], a: &[S]) {
    (sin[0], cos[0]) = a[0].sin_cos();
    for k in 1..sin.len() {
        sin[k] = chain_rule(a, cos, k);
        cos[k] = chain_rule(a, sin, k).scaled(-1.0);
    }
}

#[inline(always)]
pub fn tanh<S: Scalar>(y: &mut [S], slope: &mut [S], a: &[S]) {
    y[0] = a[0].tanh();
    slope[0] = y[0].like(1.0).minus(&y[0].times(&y[0]));
    for k in 1..y.len() {
        y[k] = chain_rule(a, slope, k);
        slope[k] = convolution(y, y, k, 0, k).scaled(-1.0);
    }
}

#[inline(always)]
pub fn exp<S: Field>(y: &mut [S], value: S, a: &[S]) {
    y[0] = value;
    for k in 1..y.len() {
        y[k] = chain_rule(a, y, k);
    }
}

/// The function of `a` that starts at `value` and has the derivative `slope` there.
#[inline(always)]
pub fn composition<S: Field>(y: &mut [S], value: S, a: &[S], slope: &[S]) {
    y[0] = value;
    for (k, y) in y.iter_mut().enumerate().skip(1) {
        *y = chain_rule(a, slope, k);
    }
}

/// (a/a₀)^`exponent` by J. C. P. Miller's formula, k·a₀·y_k = Σ ((exponent + 1)j − k)·a_j·y_(k−j).
#[inline(always)]
pub fn relative_power<S: Field>(y: &mut [S], a: &[S], exponent: f64) {
    y[0] = a[0].like(1.0);
    let inverse = y[0].over(&a[0]);
    for k in 1..y.len() {
        let mut sum = a[0].like(0.0);
        for j in 1..a.len().min(k + 1) {
            let weight = (exponent + 1.0) * j as f64 - k as f64;
            sum = sum.plus_product(&a[j].scaled(weight), &y[k - j]);
        }
        y[k] = sum.times(&inverse).divided(k);
    }
}

/// The derivative of `a`, which must be longer than `y`.
#[inline(always)]
pub fn derivative<S: Field>(y: &mut [S], a: &[S]) {
    for (k, y) in y.iter_mut().enumerate() {
        *y = a[k + 1].scaled((k + 1) as f64);
        keep_lanes(y);
    }
}

/// Replaces `y` by the derivative of `y`·`factor`, from its second place on. `factor` starts with 1.
#[inline(always)]
pub fn differentiate_product<S: Field>(y: &mut [S], factor: &[S]) {
    for k in (1..y.len()).rev() {
        y[k] = y[k].plus(&convolution(factor, y, k, 1, k)).scaled(k as f64);
    }
}
