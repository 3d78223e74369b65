//! The recurrence k·P_k = Σ G_j·P_(k−1−j), for the steps in all lanes and two columns at a time.

use epicycle_numerics::number::{Cx, Field, Lanes, Scalar, keep_lanes};

use super::generator::{Entry, Generator};
use super::majorant::Majorant;

/// Two columns of the solution, by row and term.
pub(super) type Terms = Vec<[Cx<Lanes>; 2]>;

struct Solution<'a> {
    terms: &'a mut [[Cx<Lanes>; 2]],
    /// The terms of a row.
    count: usize,
    /// The first of each that is not zero. In a sparse system, distant rows are reached late.
    firsts: &'a mut [usize],
    /// For each row, of the odd terms and of the even ones after the first.
    sums: &'a mut [[[Cx<Lanes>; 2]; 2]],
}

impl Generator<'_> {
    /// Row by row, to one width after the start. If `is_centred`, those to one width before it follow.
    pub(super) fn propagators(
        &self,
        majorant: &Majorant,
        is_centred: bool,
        terms: &mut Terms,
    ) -> Vec<Cx<Lanes>> {
        // The terms after the first come in pairs.
        let (size, count) = (self.size(), majorant.count | 1);
        terms.resize(terms.len().max(size * (count + 2)), [Cx::ZERO; 2]);
        let (sums, terms) = terms.split_at_mut(2 * size);
        let mut solution =
            Solution { terms, count, firsts: &mut vec![0; size], sums: sums.as_chunks_mut().0 };
        let mut propagators = vec![Cx::ZERO; size * size * (1 + usize::from(is_centred))];
        Lanes::with_simd(
            #[inline(always)]
            || {
                for first in (0..size - 1).step_by(2) {
                    self.columns::<2>(first, &majorant.lengths, &mut solution, &mut propagators);
                }
                if size % 2 == 1 {
                    self.columns::<1>(size - 1, &majorant.lengths, &mut solution, &mut propagators);
                }
            },
        );
        propagators
    }

    /// Sums the terms of one or two columns from the `first`.
    #[inline(always)]
    fn columns<const COLUMNS: usize>(
        &self,
        first: usize,
        lengths: &[u8],
        solution: &mut Solution,
        propagators: &mut [Cx<Lanes>],
    ) {
        let (size, count, zero) = (self.size(), solution.count, Cx::<Lanes>::ZERO);
        solution.firsts.fill(count);
        for column in 0..COLUMNS {
            solution.firsts[first + column] = 0;
            solution.terms[(first + column) * count] =
                [0, 1].map(|own| zero.like(f64::from(own == column)));
        }
        // The 1 is added last, so that it takes no digits from a short step.
        solution.sums.fill([[zero; 2]; 2]);
        for k in (1..count).step_by(2) {
            self.begin_pair::<COLUMNS>(
                k,
                lengths[k].max(lengths[k + 1].saturating_sub(1)).into(),
                solution,
            );
            self.finish_pair::<COLUMNS>(k, solution);
        }
        for (propagator, sign) in propagators.chunks_mut(size * size).zip([1.0, -1.0]) {
            for (row, [odd, even]) in solution.sums.iter().enumerate() {
                for column in 0..COLUMNS {
                    let sum = even[column].plus(&odd[column].scaled(sign));
                    let re = sum.re.plus(&sum.re.like(f64::from(row == first + column)));
                    propagator[row * size + first + column] = Cx { re, im: sum.im };
                }
                keep_lanes(odd);
            }
        }
    }

    /// Term `k` from at `most` so many before it, and what those add to the next. Each is loaded once for both.
    #[inline(always)]
    fn begin_pair<const COLUMNS: usize>(
        &self,
        k: usize,
        most: usize,
        Solution { terms, count, firsts, .. }: &mut Solution,
    ) {
        let (count, inverse) = (*count, Lanes::ZERO.like(1.0 / k as f64));
        for (row, [imaginary, real]) in self.rows().enumerate() {
            let ([mut own, mut next], mut is_reached) = ([[Cx::<Lanes>::ZERO; COLUMNS]; 2], false);
            // One loop serves both kinds, so that its sums stay in their registers.
            for (entries, is_imaginary) in [(imaginary, true), (real, false)] {
                for &Entry { column, lowest, length } in entries {
                    let length = length.min(most).min(k.saturating_sub(firsts[column]));
                    let earlier = &terms[column * count + k - length..][..length];
                    is_reached |= firsts[column] < k;
                    for (factors, term) in
                        self.coefficients[lowest - length..=lowest].windows(2).zip(earlier)
                    {
                        add_multiple(&mut next, term, &factors[0]);
                        add_multiple(&mut own, term, &factors[1]);
                    }
                }
                if is_imaginary {
                    turn(&mut own);
                    turn(&mut next);
                }
            }
            firsts[row] = if is_reached { firsts[row].min(k) } else { firsts[row] };
            for column in 0..COLUMNS {
                terms[row * count + k][column] = own[column].times_real(&inverse);
                terms[row * count + k + 1][column] = next[column];
            }
        }
    }

    /// Adds G_0 times term `k` to the next, and both to the sums.
    #[inline(always)]
    fn finish_pair<const COLUMNS: usize>(
        &self,
        k: usize,
        Solution { terms, count, firsts, sums: totals }: &mut Solution,
    ) {
        let (count, inverse) = (*count, Lanes::ZERO.like(1.0 / (k + 1) as f64));
        for (row, [imaginary, real]) in self.rows().enumerate() {
            let (mut sums, mut is_reached) = ([Cx::<Lanes>::ZERO; COLUMNS], false);
            for (entries, is_imaginary) in [(imaginary, true), (real, false)] {
                for &Entry { column, lowest, .. } in entries {
                    is_reached |= firsts[column] <= k;
                    add_multiple(&mut sums, &terms[column * count + k], &self.coefficients[lowest]);
                }
                if is_imaginary {
                    turn(&mut sums);
                }
            }
            firsts[row] = if is_reached { firsts[row].min(k + 1) } else { firsts[row] };
            let pair = &mut terms[row * count + k..][..2];
            for (column, sum) in sums.iter().enumerate() {
                let next = pair[1][column].plus(sum).times_real(&inverse);
                let [odd, even] = &mut totals[row];
                (odd[column], even[column]) =
                    (odd[column].plus(&pair[0][column]), even[column].plus(&next));
                pair[1][column] = next;
            }
        }
    }
}

#[inline(always)]
fn add_multiple<const COLUMNS: usize>(
    sums: &mut [Cx<Lanes>; COLUMNS],
    term: &[Cx<Lanes>; 2],
    factor: &Lanes,
) {
    for (sum, term) in sums.iter_mut().zip(term) {
        *sum = sum.plus_multiple(term, factor);
    }
}

/// Multiplies by i.
#[inline(always)]
fn turn<const COLUMNS: usize>(sums: &mut [Cx<Lanes>; COLUMNS]) {
    for sum in sums {
        *sum = Cx { re: sum.im.map(|part| -part), im: sum.re };
    }
}
