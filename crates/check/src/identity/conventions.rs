//! Statements that change what an identity means, and that need not be readable as formulas.

use crate::tex::{Accent, Item, Mark, Relation, Statement, symbols};

/// The symbols of each side of an equation, and nothing for another statement.
fn sides(statement: &Statement) -> Vec<Vec<char>> {
    let steps = statement.steps.iter().take_while(|step| step.relation != Relation::Other);
    let sides = Vec::from_iter(
        [&statement.left]
            .into_iter()
            .chain(steps.map(|step| &step.items))
            .map(|side| symbols(side)),
    );
    if sides.len() > 1 { sides } else { Vec::new() }
}

/// As in ħ = 1, or ħ = c = 1.
pub(super) fn sets_hbar_to_one(statement: &Statement) -> bool {
    let sides = sides(statement);
    sides.contains(&vec!['ħ']) && sides.contains(&vec!['1'])
}

/// Whether an equation holds the `operator` and a derivative of something else, and no integral.
pub(super) fn may_be_motion(statement: &Statement, operator: char) -> bool {
    let all = sides(statement).concat();
    let is_dotted = |item: &Item| matches!(&item.mark, Mark::Accent(Accent::Dots(1), inner) if symbols(inner) != [operator]);
    let mut items =
        statement.left.iter().chain(statement.steps.iter().flat_map(|step| &step.items));
    let is_primed =
        all.windows(2).any(|pair| pair[1] == '\'' && pair[0].is_uppercase() && pair[0] != operator);
    all.contains(&operator)
        && !all.iter().any(|symbol| "∫Ω".contains(*symbol))
        && (is_primed || all.iter().any(|symbol| "∂d".contains(*symbol)) || items.any(is_dotted))
}

/// Whether it writes a sum of the Ω_k with factors other than powers of ε, or has a term Ω₀ in it.
pub(super) fn weighs_terms(statement: &Statement) -> bool {
    let sides = sides(statement);
    let is_whole = |side: &Vec<char>| matches!(side[..], ['Ω'] | ['Ω', 't'] | ['Ω', 't', ',', ..]);
    let is_plain = |side: &Vec<char>| {
        let counter = side
            .iter()
            .position(|&symbol| symbol == '=')
            .and_then(|at| side.get(at.checked_sub(1)?));
        let is_known = |symbol: &char| {
            "Ω∑Σ+=>∞…⋯.,tεOjklmnN".contains(*symbol)
                || symbol.is_ascii_digit()
                || Some(symbol) == counter
        };
        side.iter().all(is_known) && !side.windows(2).any(|pair| matches!(pair, ['=' | 'Ω', '0']))
    };
    let has_fraction = statement
        .steps
        .iter()
        .flat_map(|step| &step.items)
        .any(|item| matches!(item.mark, Mark::Fraction(..)));
    let is_series = |side: &&Vec<char>| side.contains(&'Ω') && !side.contains(&'∫');
    sides.first().is_some_and(is_whole)
        && sides[1..].iter().filter(is_series).any(|side| has_fraction || !is_plain(side))
}
