//! The recurrence k·P_k = Σ G_j·P_(k−1−j), for the steps in all lanes and two columns at a time.

use epicycle_numerics::number::{Cx, Field, Lanes, Scalar};

use super::generator::{Entry, Generator};
use super::majorant::Majorant;

/// One row of two columns.
type Pair = [Cx<Lanes>; 2];
/// The memory for their terms.
pub(super) type Terms = Vec<Pair>;

struct Solution<'a> {
    /// By row and order.
    terms: &'a mut [Pair],
    /// The terms of a row.
    count: usize,
    /// The first of each that is not zero, or `count`. In a sparse system, distant rows are reached late.
    firsts: &'a mut [usize],
    /// For each row, of the odd terms and of the even ones after the first.
    sums: &'a mut [[Pair; 2]],
}

impl Generator<'_> {
    /// The propagators to one width after the start, and if `is_centred` to one width before it. Each is given
    /// column by column.
    pub(super) fn propagators(
        &self,
        majorant: &Majorant,
        is_centred: bool,
        terms: &mut Terms,
    ) -> [Vec<Cx<Lanes>>; 2] {
        // The terms after the first are found two at a time.
        let (size, count) = (self.size(), majorant.count | 1);
        terms.resize(terms.len().max(size * (count + 2)), [Cx::ZERO; 2]);
        let (sums, terms) = terms.split_at_mut(2 * size);
        let mut solution =
            Solution { terms, count, firsts: &mut vec![0; size], sums: sums.as_chunks_mut().0 };
        let [mut after, mut before] = [true, is_centred]
            .map(|is_wanted| Vec::with_capacity(size * size * usize::from(is_wanted)));
        Lanes::with_simd(
            #[inline(always)]
            || {
                for first in (0..size).step_by(2) {
                    match size - first {
                        1 => self.sum::<1>(first, &majorant.lengths, &mut solution),
                        _ => self.sum::<2>(first, &majorant.lengths, &mut solution),
                    }
                    for column in 0..2.min(size - first) {
                        for (row, [odd, even]) in solution.sums.iter().enumerate() {
                            // The 1 is added last, so that it takes no digits from a short step.
                            let (odd, even, one) =
                                (&odd[column], &even[column], f64::from(row == first + column));
                            after.push(even.plus(odd).plus(&odd.like(one)));
                            if is_centred {
                                before.push(even.minus(odd).plus(&odd.like(one)));
                            }
                        }
                    }
                }
            },
        );
        [after, before]
    }

    /// Sums the terms of one or two columns from the `first`.
    #[inline(always)]
    fn sum<const COLUMNS: usize>(&self, first: usize, lengths: &[u8], solution: &mut Solution) {
        let (count, zero) = (solution.count, Cx::<Lanes>::ZERO);
        self.reach(first..first + COLUMNS, count, solution.firsts);
        for (row, sums) in solution.sums.iter_mut().enumerate() {
            *sums = [[zero; 2]; 2];
            solution.terms[row * count] =
                [zero.like(f64::from(row == first)), zero.like(f64::from(row == first + 1))];
        }
        for k in (1..count).step_by(2) {
            self.begin_terms::<COLUMNS>(
                k,
                lengths[k].max(lengths[k + 1].saturating_sub(1)).into(),
                solution,
            );
            self.finish_terms::<COLUMNS>(k, solution);
        }
    }

    /// How many products lead from these `columns` to each row, up to `count`.
    fn reach(&self, columns: std::ops::Range<usize>, count: usize, firsts: &mut [usize]) {
        firsts.fill(count);
        firsts[columns].fill(0);
        // Passes in turn downwards and upwards settle a band at once.
        let (size, mut is_upwards, mut has_changed) = (firsts.len(), false, true);
        while std::mem::take(&mut has_changed) {
            for row in (0..size).map(|row| if is_upwards { size - 1 - row } else { row }) {
                let least = self
                    .row(row)
                    .iter()
                    .fold(firsts[row], |least, entry| least.min(firsts[entry.column] + 1));
                has_changed |= least < std::mem::replace(&mut firsts[row], least);
            }
            is_upwards = !is_upwards;
        }
    }

    /// Term `k` from at `most` so many before it, and what those add to the next. Each is loaded once for both.
    #[inline(always)]
    fn begin_terms<const COLUMNS: usize>(&self, k: usize, most: usize, solution: &mut Solution) {
        let Solution { terms, count, firsts, .. } = solution;
        let (count, inverse) = (*count, Lanes::ZERO.like(1.0 / k as f64));
        for (row, ([imaginary, real], first)) in self.rows().zip(&**firsts).enumerate() {
            let [mut own, mut next] = [[Cx::<Lanes>::ZERO; COLUMNS]; 2];
            let most = most.min(k.saturating_sub(first.saturating_sub(1)));
            // One loop serves both kinds, so that its sums stay in their registers.
            for (entries, is_imaginary) in [(imaginary, true), (real, false)] {
                for &Entry { column, lowest, length } in if most == 0 { &[] } else { entries } {
                    let length = length.min(most);
                    let earlier = &terms[column * count + k - length..][..length];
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
            let both = &mut terms[row * count + k..][..2];
            for column in 0..COLUMNS {
                (both[0][column], both[1][column]) =
                    (own[column].times_real(&inverse), next[column]);
            }
        }
    }

    /// Adds G_0 times term `k` to the next, and both to the sums.
    #[inline(always)]
    fn finish_terms<const COLUMNS: usize>(&self, k: usize, solution: &mut Solution) {
        let Solution { terms, count, firsts, sums } = solution;
        let (count, inverse) = (*count, Lanes::ZERO.like(1.0 / (k + 1) as f64));
        for (row, ([imaginary, real], [odd, even])) in self.rows().zip(&mut **sums).enumerate() {
            if firsts[row] > k + 1 {
                continue;
            }
            let mut rest = [Cx::<Lanes>::ZERO; COLUMNS];
            for (entries, is_imaginary) in [(imaginary, true), (real, false)] {
                for &Entry { column, lowest, .. } in entries {
                    add_multiple(&mut rest, &terms[column * count + k], &self.coefficients[lowest]);
                }
                if is_imaginary {
                    turn(&mut rest);
                }
            }
            let both = &mut terms[row * count + k..][..2];
            for (column, rest) in rest.iter().enumerate() {
                let next = both[1][column].plus(rest).times_real(&inverse);
                (odd[column], even[column]) =
                    (odd[column].plus(&both[0][column]), even[column].plus(&next));
                both[1][column] = next;
            }
        }
    }
}

#[inline(always)]
fn add_multiple<const COLUMNS: usize>(
    sums: &mut [Cx<Lanes>; COLUMNS],
    term: &Pair,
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
