//! The propagator of a step as P(1)·P(−1)⁻¹, from one series about its middle.
//!
//! That series spans half the angle, and takes about half the work. The inverse is worth that in a large system.

use epicycle_numerics::number::{Cx, Field, Lanes, Scalar, keep_lanes};

/// The most by which the inverse may amplify errors.
const AMPLIFICATION_LIMIT: f64 = 8.0;

/// Takes P(1) and P(−1) column by column, each with this `error` in units of round-off. Gives the quotient and its error,
/// unless elimination without pivoting is unstable or P(−1) is far from unitary.
pub(super) fn quotient(
    [after, mut before]: [Vec<Cx<Lanes>>; 2],
    size: usize,
    error: f64,
) -> Option<(Vec<Cx<Lanes>>, f64)> {
    let (mut growth, mut quotient) = (0.0, Vec::with_capacity(size * size));
    Lanes::with_simd(
        #[inline(always)]
        || {
            growth = invert(&mut before, size);
            for factors in before.chunks(size) {
                // Two entries at once keep enough sums in flight. An odd one is done twice.
                for upper in (0..size).step_by(2) {
                    let (lower, mut sums) = ((upper + 1).min(size - 1), [Cx::<Lanes>::ZERO; 2]);
                    for (factor, column) in factors.iter().zip(after.chunks_exact(size)) {
                        sums = [
                            sums[0].plus_product(factor, &column[upper]),
                            sums[1].plus_product(factor, &column[lower]),
                        ];
                    }
                    quotient.push(sums[0]);
                    if lower > upper {
                        quotient.push(sums[1]);
                    }
                }
            }
        },
    );
    // δS = (δP(1) − S·δP(−1))·P(−1)⁻¹.
    let (inverse, own) = (largest(&before), largest(&quotient));
    let error = (error + size as f64 * growth) * inverse * (1.0 + own);
    (growth * inverse <= AMPLIFICATION_LIMIT).then_some((quotient, error))
}

/// The largest modulus in any lane, but at least 1. It is NaN if one is.
pub(super) fn largest(entries: &[Cx<Lanes>]) -> f64 {
    let mut squares = Lanes::ZERO.like(1.0);
    Lanes::with_simd(
        #[inline(always)]
        || {
            for entry in entries {
                squares = squares.larger(&entry.norm_sqr());
                keep_lanes(entry);
            }
        },
    );
    squares.largest().sqrt()
}

/// Gauss–Jordan elimination in place. Gives the largest square of a factor on the way.
#[inline(always)]
fn invert(matrix: &mut [Cx<Lanes>], size: usize) -> f64 {
    let mut squares = Lanes::ZERO.like(1.0);
    for k in 0..size {
        let (above, rest) = matrix.split_at_mut(k * size);
        let (own, below) = rest.split_at_mut(size);
        let inverse = own[k].reciprocal();
        own[k] = Cx { re: squares.like(1.0), im: Lanes::ZERO };
        for entry in &mut *own {
            *entry = entry.times(&inverse);
            squares = squares.larger(&entry.norm_sqr());
            keep_lanes(entry);
        }
        for row in above.chunks_mut(size).chain(below.chunks_mut(size)) {
            let factor = std::mem::replace(&mut row[k], Cx::ZERO).scaled(-1.0);
            squares = squares.larger(&factor.norm_sqr());
            for (entry, pivot) in row.iter_mut().zip(&*own) {
                *entry = entry.plus_product(&factor, pivot);
                keep_lanes(pivot);
            }
        }
    }
    squares.largest()
}

#[test]
fn a_rotation_is_undone_unless_its_pivot_is_small() {
    let rotation = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        [cos, -sin, sin, cos].map(|entry| Cx::new(entry.into(), &Lanes::ZERO)).to_vec()
    };
    let (whole, error) = quotient([0.7, -0.7].map(rotation), 2, 1.0).unwrap();
    for (found, expected) in whole.iter().zip(rotation(1.4)) {
        assert!((found.at(3) - expected.at(3)).norm() <= error * f64::EPSILON / 2.0);
    }
    assert!(quotient([1.5, -1.5].map(rotation), 2, 1.0).is_none());
}
