//! The prose that may stand in a display without changing what it says.

/// These join statements, or speak of the limit in which every series holds.
const HARMLESS: &str = "a again all also and as at but finally for hence if ie in is it large leading limit loop loops \
    long adiabatic follows have obtain or order respectively similarly slow so that the then therefore thus \
    time times to we when where whereas while with eq eqs result";
/// These make a condition of the mathematics after them.
const CONDITIONS: [&str; 4] = ["at", "for", "if", "when"];

fn words(text: &str) -> Vec<String> {
    let plain = text.replace(['.', ',', ':', ';', '~'], " ").replace("i e", "ie").to_lowercase();
    plain.split_whitespace().map(str::to_owned).collect()
}

pub(super) fn is_harmless(text: &str) -> bool {
    words(text).iter().all(|word| HARMLESS.split_whitespace().any(|own| own == word))
}

/// Whether what follows this text is a condition.
pub(super) fn opens_condition(text: &str) -> bool {
    words(text).last().is_some_and(|word| CONDITIONS.contains(&word.as_str()))
}

/// Whether it stands for the rest of a series.
pub(super) fn is_ellipsis(text: &str) -> bool {
    let letters: String = text.to_lowercase().chars().filter(|c| !" .-~".contains(*c)).collect();
    matches!(&*letters, "hot" | "higherorder" | "higherorders" | "higherorderterms")
        && !text.starts_with('-')
}

/// Whether a remark on a relation only cites an equation, or stresses it.
pub(super) fn is_harmless_remark(text: &str) -> bool {
    let text = text.replace("\\text", "").replace("\\mathrm", "");
    let is_number =
        text.starts_with('(') && text.chars().all(|c| c.is_ascii_digit() || "().".contains(c));
    is_number
        || matches!(text.trim(), "!" | "?" | "def")
        || text.trim_start_matches('(').starts_with("\\ref")
        || text.starts_with("\\eqref")
}
