//! The start of an evolution, as in U(t, t₀) = 1 + ∫_{t₀}^t A.

use super::item::{Item, Mark, spelling, symbols};

/// Calls the start 0 and drops it from (t, t₀), if a statement on an operator A or H names just one start.
pub(super) fn from_zero(mut items: Vec<Item>) -> Vec<Item> {
    let is_start = |name: &String| name == "0" || name == "t0";
    let name_of =
        |items: &[Item]| spelling(items).map(|text| text.replace('_', "")).filter(is_start);
    let (mut starts, mut limits, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (at, item) in items.iter().enumerate() {
        let before = &items[at.saturating_sub(2)..at];
        if let Mark::Subscript(limit) = &item.mark
            && before.iter().any(|item| item.symbol() == Some('∫'))
        {
            limits.extend(name_of(limit).map(|_| at));
            starts.extend(name_of(limit));
        } else if matches!(item.mark, Mark::Symbol(',') | Mark::Open('('))
            && let Some(length) =
                items[at..].iter().take(4).position(|item| item.mark == Mark::Close('('))
            && let Some(name) = items.get(at + 1..at + length).and_then(name_of)
        {
            let is_second = item.symbol() == Some(',')
                && before.first().is_some_and(|open| open.mark == Mark::Open('('));
            arguments.extend(is_second.then_some(at..at + length));
            starts.push(if is_second { name } else { "0".to_owned() });
        }
    }
    if starts.iter().any(|start| *start != starts[0])
        || !symbols(&items).iter().any(|letter| "AH".contains(*letter))
    {
        return items;
    }
    for at in limits {
        items[at].mark =
            Mark::Subscript(vec![Item { mark: Mark::Symbol('0'), span: items[at].span }]);
    }
    let mut places = 0..;
    items.retain(|_| {
        places.next().is_some_and(|at| {
            arguments
                .get(arguments.partition_point(|range| range.end <= at))
                .is_none_or(|range| !range.contains(&at))
        })
    });
    items
}
