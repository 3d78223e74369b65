//! Suggests the name that a user probably meant.

/// Too short to be misspelt: any other name means something else.
const BUILT_IN: [&str; 6] = ["t", "tf", "i", "e", "E", "pi"];
/// The most names in a message.
const LISTED: usize = 24;

/// The key or option that `name` is most likely a misspelling of, if any is close.
fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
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

/// The candidate of which `name` is a slip of the fingers: two letters swapped, one doubled or not,
/// or one inside a long word added or lost.
///
/// In a formula any other difference, even of case or in a digit, is likely to be meant.
pub fn misspelling<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let split = |name: &str| {
        let stem: Vec<char> = name.chars().take_while(|c| c.is_alphabetic()).collect();
        (name.chars().skip(stem.len()).collect::<String>(), stem)
    };
    let (suffix, stem) = split(name);
    candidates.into_iter().filter(|candidate| !BUILT_IN.contains(candidate)).find(|candidate| {
        let (other_suffix, other) = split(candidate);
        let (short, long) =
            if stem.len() <= other.len() { (&stem, &other) } else { (&other, &stem) };
        let at = short.iter().zip(long).take_while(|(a, b)| a == b).count();
        let is_slip = match long.len() - short.len() {
            0 => {
                let is_swap = || {
                    short[at] == long[at + 1]
                        && short[at + 1] == long[at]
                        && short[at + 2..] == long[at + 2..]
                };
                short.len() >= 3 && at + 1 < short.len() && is_swap()
            }
            1 if at > 0 && short[at..] == long[at + 1..] => {
                long[at] == long[at - 1] || at < short.len() && short.len() >= 5
            }
            _ => false,
        };
        is_slip && suffix == other_suffix
    })
}

/// Says that a formula cannot use `name`, and which names it can.
pub fn unknown_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let mut known: Vec<&str> = known.into_iter().collect();
    let complaint = format!("unknown name `{}`", name.escape_debug());
    if let Some(meant) = misspelling(name, known.iter().copied()) {
        return format!("{complaint}; did you mean `{meant}`?");
    }
    let hint = match name {
        "T" | "t_f" | "Tf" if known.contains(&"tf") => "t_f is `tf`, and ",
        "Pi" | "PI" if known.contains(&"pi") => "π is `pi`, and ",
        "I" | "j" => "the imaginary unit is `i`, and ",
        "E" if known.contains(&"e") => "Euler's number is `e`, and ",
        _ => "",
    };
    let more = if known.len() > LISTED { " and more" } else { "" };
    known.truncate(LISTED);
    format!("{complaint}; {hint}the names here are `{}`{more}", known.join("`, `"))
}
