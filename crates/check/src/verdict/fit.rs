//! Writes a difference in terms of what the printed terms contribute.

use std::collections::BTreeMap;

use epicycle_symbolic::Coefficient;

use crate::algebra::Value;

/// The multiple of `part` whose removal shortens `difference` most, and by how many terms.
pub(super) fn best_multiple(part: &Value, difference: &Value) -> Option<(isize, Coefficient)> {
    let mut counts: BTreeMap<Coefficient, isize> = BTreeMap::new();
    for (monomial, number) in part.terms() {
        if let Some(wrong) = difference.coefficient(monomial) {
            *counts.entry(wrong * &number.inverse()?).or_default() += 1;
        }
    }
    let brought_in = part.len() as isize - counts.values().sum::<isize>();
    counts.into_iter().map(|(share, cancelled)| (cancelled - brought_in, share)).max()
}

/// The numbers by which `vectors` combine to `target`, by Gaussian elimination.
pub(super) fn combination<'v>(
    vectors: impl ExactSizeIterator<Item = &'v Value>,
    target: &Value,
) -> Option<Vec<Coefficient>> {
    /// A vector, and the combination of the given ones that it is.
    type Row = (Value, Vec<Coefficient>);
    let reduce = |row: Row, pivots: &[Row]| {
        pivots.iter().try_fold(row, |(vector, mix), (pivot, pivot_mix)| {
            let (leading, number) = pivot.terms().next()?;
            let factor =
                vector.coefficient(leading).unwrap_or(&Coefficient::ZERO) * &number.inverse()?;
            let mix =
                mix.iter().zip(pivot_mix).map(|(own, other)| own - &(other * &factor)).collect();
            Some((&vector - &pivot.scaled(&factor), mix))
        })
    };
    let none = vec![Coefficient::ZERO; vectors.len()];
    let mut pivots = Vec::new();
    for (index, vector) in vectors.enumerate() {
        let mut mix = none.clone();
        mix[index] = Coefficient::ONE;
        pivots.extend(reduce((vector.clone(), mix), &pivots).filter(|(rest, _)| !rest.is_empty()));
    }
    let (rest, mix) = reduce((target.clone(), none), &pivots)?;
    rest.is_empty().then(|| mix.iter().map(|share| -share).collect())
}
