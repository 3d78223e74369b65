//! From LaTeX source to statements, in the stages that TeX itself goes through.
//!
//! Tokens → macros expanded → stretches of mathematics → the items on the page → statements.

mod display;
mod expander;
mod glyph;
mod item;
mod layout;
mod macros;
mod run;
mod statement;
mod token;

pub(crate) use item::{Accent, Function, Item, Mark, spelling};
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

/// Fails only if the macros produce too much.
pub(crate) fn read(text: &str) -> Result<Document, Diagnostic> {
    let tokens = expander::expand(token::tokenize(text))?;
    let (displays, warnings) = display::find(&tokens);
    let groups = displays.iter().flat_map(statement::groups).collect();
    Ok(Document { groups, warnings })
}
