//! The number types on which Taylor arithmetic runs.

mod big;
mod complex;
mod double;
mod extended;
mod lanes;
mod machine;
mod scalar;
mod simd;
mod trigonometry;

pub use big::Big;
pub use complex::Cx;
pub use double::Double;
pub(crate) use extended::Extended;
pub use lanes::{LANES, Lanes};
pub use scalar::{Field, Lanewise, Real, Scalar, power_of_two};
pub(crate) use simd::with_fma;
pub use simd::{keep_lanes, with_simd};

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;

    use super::*;

    #[test]
    fn double_doubles_agree_with_big_numbers() {
        fn results<R: Real>(zero: &R, x: f64) -> [R; 10] {
            let x = zero.like(x).divided(3);
            let positive = x.times(&x);
            let (sin, cos) = x.sin_cos();
            let quotient = zero.pi().over(&x);
            let third = zero.ratio(&RBig::from_parts(1.into(), 3u8.into()), 1.0 / 3.0);
            [
                sin,
                cos,
                x.exp(),
                positive.ln(),
                positive.sqrt(),
                x.atan(),
                x.tanh(),
                x.erf(),
                quotient,
                third,
            ]
        }
        let mut random = fastrand::Rng::with_seed(1);
        let big = Big::zero(200);
        for _ in 0..100 {
            let x = 40.0 * (random.f64() - 0.5);
            for (index, (ours, theirs)) in
                results(&Double::ZERO, x).iter().zip(results(&big, x)).enumerate()
            {
                let high = ours.to_f64();
                let low = ours.minus(&ours.like(high)).to_f64();
                let error = theirs.minus(&big.like(high)).minus(&big.like(low)).to_f64();
                assert!(
                    error.abs() < if index == 7 { 4e-30 } else { 4e-31 } * high.abs().max(1.0),
                    "{x}: {high} off by {error}"
                );
            }
        }
    }

    #[test]
    fn undefined_big_numbers_are_nan() {
        let zero = Big::zero(100);
        let one = zero.like(1.0);
        for value in [one.over(&zero), zero.ln(), zero.minus(&one).sqrt(), one.scaled(1e300).exp()]
        {
            assert!(value.plus(&one).to_f64().is_nan());
        }
    }
}
