//! 2×2 matrices, as their rows.

use epicycle_numerics::number::Field;

pub(super) type Matrix = [[num_complex::Complex64; 2]; 2];

#[inline(always)]
pub(super) fn product<T: Field>(a: &[[T; 2]; 2], b: &[[T; 2]; 2]) -> [[T; 2]; 2] {
    let entry = |i: usize, j: usize| a[i][0].times(&b[0][j]).plus(&a[i][1].times(&b[1][j]));
    [[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]]
}
