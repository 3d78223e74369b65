//! Suggests the name that a user probably meant.

/// The candidate that `name` is most likely a misspelling of, if any is close.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let allowed = name.chars().count().div_ceil(3);
    let distance = |candidate: &str| strsim::osa_distance(&name, &candidate.to_lowercase());
    // One letter is within one edit of any other, which makes it no misspelling.
    let shares_a_letter =
        |candidate: &&str| candidate.to_lowercase().contains(|c| name.contains(c));
    let best = candidates
        .into_iter()
        .filter(shares_a_letter)
        .min_by_key(|candidate| distance(candidate))?;
    (distance(best) <= allowed).then_some(best)
}

/// Says that `name` is an unknown `kind` of thing, with the nearest candidate or else all of them.
pub fn unknown<'a>(
    kind: &str,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    let complaint = format!("unknown {kind} `{}`", name.escape_debug());
    match nearest(name, candidates.iter().copied()) {
        Some(meant) => format!("{complaint}; did you mean `{meant}`?"),
        None if candidates.is_empty() => complaint,
        None => format!("{complaint}; expected one of `{}`", candidates.join("`, `")),
    }
}
