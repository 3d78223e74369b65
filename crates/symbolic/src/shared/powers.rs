//! Products of powers in canonical form: sorted by base, with each base once and no power zero.

/// The canonical form of the product of `factors`.
pub fn product<B: Ord>(factors: impl IntoIterator<Item = (B, i32)>) -> Vec<(B, i32)> {
    canonical(Vec::from_iter(factors))
}

/// Apart, so that the sort is not compiled anew for each kind of iterator.
fn canonical<B: Ord>(mut factors: Vec<(B, i32)>) -> Vec<(B, i32)> {
    factors.sort_by(|a, b| a.0.cmp(&b.0));
    factors.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 += if same { later.1 } else { 0 };
        same
    });
    factors.retain(|(_, power)| *power != 0);
    factors
}

/// The power of `base` in a canonical product, which is 0 if it is absent.
pub fn power_of<B: PartialEq>(factors: &[(B, i32)], base: &B) -> i32 {
    factors.iter().find(|(own, _)| own == base).map_or(0, |&(_, power)| power)
}
