//! Sine and cosine on all lanes at once. The library's, one by one, would dominate a trace.

use std::f64::consts::FRAC_2_PI;

use super::{LANES, Lanes, Scalar};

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

#[inline(always)]
pub(super) fn sin_cos(angles: &Lanes) -> (Lanes, Lanes) {
    if !angles.0.iter().fold(true, |within, angle| within & (angle.abs() < RANGE)) {
        return (angles.map(f64::sin), angles.map(f64::cos));
    }
    let tagged = angles.map(|angle| angle * FRAC_2_PI + ROUNDER);
    let rest = angles.zip(&tagged, |angle, tagged| {
        let quarters = tagged - ROUNDER;
        (angle - quarters * QUARTER_TURN[0]) - quarters * QUARTER_TURN[1]
    });
    let square = rest.times(&rest);
    let (mut even, mut odd) = (Lanes::ZERO, Lanes::ZERO);
    for pair in RECIPROCAL_FACTORIALS.as_chunks::<2>().0.iter().rev() {
        even = rest.like(pair[0]).minus(&square.times(&even));
        odd = rest.like(pair[1]).minus(&square.times(&odd));
    }
    odd = odd.times(&rest);

    let (mut sin, mut cos) = (odd, even);
    for lane in 0..LANES {
        let quarters = tagged.0[lane].to_bits();
        let (odd, even) = (odd.0[lane].to_bits(), even.0[lane].to_bits());
        let swapped = (odd ^ even) & (quarters & 1).wrapping_neg();
        sin.0[lane] = f64::from_bits(odd ^ swapped ^ ((quarters & 2) << 62));
        cos.0[lane] = f64::from_bits(even ^ swapped ^ ((quarters.wrapping_add(1) & 2) << 62));
    }
    (sin, cos)
}

#[test]
fn agrees_with_the_library() {
    let mut random = fastrand::Rng::with_seed(3);
    for size in [1e-3, 1.0, 10.0, 1e3, 2.0 * RANGE, 1e12].repeat(50) {
        let angles = Lanes(std::array::from_fn(|_| size * (random.f64() - 0.5)));
        let (sin, cos) = sin_cos(&angles);
        let errors = [sin.minus(&angles.map(f64::sin)), cos.minus(&angles.map(f64::cos))];
        assert!(errors.iter().flat_map(|lanes| lanes.0).all(|error| error.abs() < 3e-16));
    }
}
