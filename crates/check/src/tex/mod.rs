//! From LaTeX source to statements, in the stages that TeX itself goes through.
//!
//! Tokens → macros expanded → stretches of mathematics → the items on the page → statements.

mod display;
mod expander;
mod glyph;
mod include;
mod item;
mod layout;
mod macros;
mod run;
mod splitting;
mod start;
mod statement;
mod token;
mod words;

pub(crate) use include::Flat;
pub(crate) use item::{Accent, Function, Item, Mark, spelling, symbols};
pub(crate) use statement::{Group, Relation, Statement, Step};

use crate::source::Diagnostic;

/// The mathematics of a document.
pub(crate) struct Document {
    pub(crate) groups: Vec<Group>,
    /// What was left out.
    pub(crate) warnings: Vec<Diagnostic>,
}

/// The items of one formula that uses no macros.
pub(crate) fn formula(text: &str) -> Vec<Item> {
    layout::lay_out(&token::tokenize(text))
}

/// Fails only if the macros produce too much. `shorthands` are macros that go without a definition, and
/// `is_left_side` knows the items that can only begin a statement.
pub(crate) fn read(
    text: &str,
    shorthands: &str,
    is_left_side: &dyn Fn(&[Item]) -> bool,
) -> Result<Document, Diagnostic> {
    let mut tokens = expander::expand(token::tokenize(text), shorthands)?;
    glyph::keep_variants_apart(&mut tokens);
    let (displays, warnings) = display::find(&tokens);
    let groups =
        displays.iter().flat_map(|display| splitting::groups(display, is_left_side)).collect();
    Ok(Document { groups, warnings })
}
