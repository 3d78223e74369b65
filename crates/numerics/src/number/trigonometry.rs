//! Sine, cosine and the exponential on a block of numbers at once. The library's, one by one, would dominate a trace.

use std::f64::consts::FRAC_2_PI;

/// π/2 in two parts. The first has 33 bits, so its multiples up to [`RANGE`] are exact.
const QUARTER_TURN: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];
const RANGE: f64 = 1e5;

/// Adding this rounds to a whole number, which is left in the lowest bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// 1/0!, 1/1!, …, enough for |x| ≤ π/4.
const RECIPROCAL_FACTORIALS: [f64; 18] = {
    let (mut all, mut factorial, mut n) = ([1.0; 18], 1.0, 1);
    while n < all.len() {
        factorial *= n as f64;
        all[n] = 1.0 / factorial;
        n += 1;
    }
    all
};

/// `value` less the whole number in `tagged` times the sum of the two parts of `unit`.
#[inline(always)]
fn reduced(value: f64, tagged: f64, unit: [f64; 2]) -> f64 {
    let count = ROUNDER - tagged;
    count.mul_add(unit[1], count.mul_add(unit[0], value))
}

/// Cody and Waite's reduction to |x| ≤ π/4, then the Taylor polynomials.
#[inline(always)]
pub(super) fn sin_cos<const N: usize>(angles: &[f64; N]) -> ([f64; N], [f64; N]) {
    if !angles.iter().fold(true, |within, angle| within & (angle.abs() < RANGE)) {
        return (angles.map(f64::sin), angles.map(f64::cos));
    }
    let (mut sin, mut cos) = (*angles, *angles);
    for lane in 0..N {
        let tagged = angles[lane].mul_add(FRAC_2_PI, ROUNDER);
        let rest = reduced(angles[lane], tagged, QUARTER_TURN);
        let (square, mut even, mut odd) = (rest * -rest, 0.0, 0.0);
        for pair in RECIPROCAL_FACTORIALS.as_chunks::<2>().0.iter().rev() {
            (even, odd) = (square.mul_add(even, pair[0]), square.mul_add(odd, pair[1]));
        }
        let (quarters, odd, even) = (tagged.to_bits(), (odd * rest).to_bits(), even.to_bits());
        let swapped = (odd ^ even) & (quarters & 1).wrapping_neg();
        sin[lane] = f64::from_bits(odd ^ swapped ^ ((quarters & 2) << 62));
        cos[lane] = f64::from_bits(even ^ swapped ^ ((quarters.wrapping_add(1) & 2) << 62));
    }
    (sin, cos)
}

/// ln 2 in two parts, of which the first has 32 bits.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

/// The same reduction, to |x| ≤ ln 2/2.
#[inline(always)]
pub(super) fn exp<const N: usize>(exponents: &[f64; N]) -> [f64; N] {
    if !exponents.iter().fold(true, |within, exponent| within & (exponent.abs() < 700.0)) {
        return exponents.map(f64::exp);
    }
    let mut values = *exponents;
    for value in &mut values {
        let tagged = value.mul_add(std::f64::consts::LOG2_E, ROUNDER);
        let rest = reduced(*value, tagged, LN_2);
        let terms = RECIPROCAL_FACTORIALS[2..15].iter();
        let tail = terms.rfold(0.0, |sum, &term| rest.mul_add(sum, term));
        *value = (1.0 + (rest * rest).mul_add(tail, rest))
            * f64::from_bits(tagged.to_bits().wrapping_add(1023) << 52);
    }
    values
}

#[test]
fn agrees_with_the_library() {
    let mut random = fastrand::Rng::with_seed(3);
    for size in [1e-3, 1.0, 10.0, 1e3, 2.0 * RANGE, 1e12].repeat(50) {
        let angles: [f64; 16] = std::array::from_fn(|_| size * (random.f64() - 0.5));
        let ((sin, cos), exponentials) = (sin_cos(&angles), exp(&angles));
        for (lane, angle) in angles.iter().enumerate() {
            assert!(
                exponentials[lane] == angle.exp()
                    || (exponentials[lane] / angle.exp() - 1.0).abs() < 3e-16
            );
            assert!((sin[lane] - angle.sin()).abs().max((cos[lane] - angle.cos()).abs()) < 3e-16);
        }
    }
}
