//! Sorting where speed does not matter. The library's sort is long, and is compiled anew for each
//! comparison and for each sorted set or map that is collected.

use std::cmp::Ordering;

/// A stable sort, of which all uses share one copy.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = sorted_places(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (place, mut source) in sources.iter().copied().enumerate() {
        // An item before this place has been swapped away.
        while source < place {
            source = sources[source];
        }
        items.swap(place, source);
    }
}

/// The places from 0 to `count`, in the order that `compare` gives them.
#[inline(never)]
pub(crate) fn sorted_places(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<usize> {
    let mut places = Vec::from_iter(0..count);
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Collects a sorted set or map by inserting each item.
pub(crate) fn inserted<C: Default + Extend<T>, T>(items: impl IntoIterator<Item = T>) -> C {
    let mut collection = C::default();
    collection.extend(items);
    collection
}

#[test]
fn agrees_with_the_library() {
    let mut random = fastrand::Rng::with_seed(4);
    for count in 0..50 {
        let mut items = Vec::from_iter((0..count).map(|index| (random.u8(..10), index)));
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        sort_by(&mut items, |a, b| a.0.cmp(&b.0));
        assert_eq!(items, expected);
    }
}
