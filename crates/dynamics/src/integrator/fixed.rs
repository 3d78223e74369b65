//! The Taylor recurrence beyond double-double, in fixed point.
//!
//! Nearly all the time of a precise flow is spent in this one convolution. Its terms need the same
//! absolute accuracy, so in fixed point the small ones have few digits, and signed digits let a
//! whole sum of products be gathered before any carry.

use std::array;

use dashu_int::IBig;
use epicycle_numerics::number::{Big, Cx, Field, Real};

use super::{Convergence, Generator, TERMS_PER_BIT, Working};

/// Leaves room in an `i128` for half a million products of two digits.
const DIGIT_BITS: usize = 53;
const BASE: i64 = 1 << DIGIT_BITS;

/// Absorb the products that are dropped below the last digit.
const GUARD_BITS: usize = 14;

/// `N` numbers digit by digit, the lowest first, without leading digits that are zero in all.
type Digits<const N: usize> = Vec<[i64; N]>;

impl Working for Big {
    fn solve(generator: &Generator<Self>, progress: &mut Convergence, series: &mut Vec<Cx<Self>>) {
        let (size, zero) = (generator.size, generator.coefficients[0].re.like(0.0));
        let point = (zero.bits() + GUARD_BITS).div_ceil(DIGIT_BITS);
        let shift = (point * DIGIT_BITS) as isize;
        let fixed = |value: &Cx<Big>| {
            to_digits([&value.re, &value.im].map(|part| part.to_fixed(shift).unwrap_or_default()))
        };
        let factors: Vec<Digits<2>> = generator.coefficients.iter().map(fixed).collect();
        let floating = |digits: &Digits<4>, lane: usize| {
            let whole =
                digits.iter().rfold(IBig::ZERO, |sum, digit| (sum << DIGIT_BITS) + digit[lane]);
            zero.with_integer(whole, -shift)
        };

        series.clear();
        let mut sums = Vec::new();
        for first in (0..size).step_by(2) {
            // Each term of a row holds two columns: re, re, im, im.
            let mut rows: Vec<Vec<Digits<4>>> = vec![vec![Vec::new()]; size];
            for (lane, row) in rows[first..].iter_mut().take(2).enumerate() {
                row[0] = vec![[0; 4]; point + 1];
                row[0][point][lane] = 1;
            }
            for k in 1..TERMS_PER_BIT * zero.bits() {
                let mut largest = i64::MIN / 4;
                for (row, entries) in generator.rows() {
                    sums.clear();
                    for entry in entries {
                        convolve(
                            &factors[entry.coefficients.clone()],
                            &rows[entry.column][..k],
                            point,
                            &mut sums,
                        );
                    }
                    let term = divided(carried(&sums), k as i64);
                    largest = largest.max(exponent(&term));
                    rows[row].push(term);
                }
                if progress.ends_with(largest - shift as i64) {
                    break;
                }
            }
            progress.rewind();
            generator.store(series, first..size.min(first + 2), rows[0].len(), |k, row, lane| Cx {
                re: floating(&rows[row][k], lane),
                im: floating(&rows[row][k], lane + 2),
            });
        }
    }
}

/// Adds Σ factor_j·term_(k−j), uncarried, from one digit below the last.
fn convolve(
    factors: &[Digits<2>],
    terms: &[Digits<4>],
    point: usize,
    columns: &mut Vec<[i128; 4]>,
) {
    let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
    for (factor, term) in factors.iter().zip(terms.iter().rev()) {
        if factor.is_empty() || term.is_empty() {
            continue;
        }
        let count = (factor.len() + term.len()).saturating_sub(point);
        columns.resize(count.max(columns.len()), [0; 4]);
        for (column, place) in columns[..count].iter_mut().zip(point - 1..) {
            let (first, last) = (place.saturating_sub(term.len() - 1), place.min(factor.len() - 1));
            let mut sum = *column;
            for (&[re, im], digit) in
                factor[first..=last].iter().zip(term[place - last..=place - first].iter().rev())
            {
                for lane in 0..2 {
                    sum[lane] += product(re, digit[lane]) - product(im, digit[lane + 2]);
                    sum[lane + 2] += product(re, digit[lane + 2]) + product(im, digit[lane]);
                }
            }
            *column = sum;
        }
    }
}

/// Digits of at most half the base, without the guard column.
fn carried(columns: &[[i128; 4]]) -> Digits<4> {
    let mut carries = [0i128; 4];
    let mut digits = Vec::with_capacity(columns.len() + 1);
    for (place, column) in columns.iter().chain(&[[0; 4]; 2]).enumerate() {
        let digit = array::from_fn(|lane| {
            let sum = column[lane] + carries[lane];
            carries[lane] = (sum + i128::from(BASE / 2)) >> DIGIT_BITS;
            (sum - (carries[lane] << DIGIT_BITS)) as i64
        });
        if place > 0 {
            digits.push(digit);
        }
    }
    trimmed(digits)
}

/// Long division, arranged so that no step needs more than an `i64`.
fn divided(mut digits: Digits<4>, divisor: i64) -> Digits<4> {
    let (whole, part) = (BASE / divisor, BASE % divisor);
    let mut remainders = [0; 4];
    for digit in digits.iter_mut().rev() {
        for (value, remainder) in digit.iter_mut().zip(&mut remainders) {
            let rest = *remainder * part + *value;
            *value = *remainder * whole + rest / divisor;
            *remainder = rest % divisor;
        }
    }
    trimmed(digits)
}

fn trimmed<const N: usize>(mut digits: Digits<N>) -> Digits<N> {
    while digits.last() == Some(&[0; N]) {
        digits.pop();
    }
    digits
}

/// The binary exponent of the largest of the whole numbers.
fn exponent(digits: &Digits<4>) -> i64 {
    let Some(top) = digits.last() else { return i64::MIN / 4 };
    let largest = top.iter().map(|digit| digit.unsigned_abs()).max().unwrap_or(1);
    ((digits.len() - 1) * DIGIT_BITS) as i64 + i64::from(largest.ilog2())
}

fn to_digits(mut values: [IBig; 2]) -> Digits<2> {
    let mut digits = Vec::new();
    while values.iter().any(|value| !value.is_zero()) {
        digits.push(values.each_mut().map(|value| {
            let digit = &*value % BASE;
            *value = (&*value - digit) >> DIGIT_BITS;
            digit
        }));
    }
    digits
}
