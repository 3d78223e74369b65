//! What a reader sees on the page, whichever commands put it there.

use crate::source::Span;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Item {
    pub(crate) mark: Mark,
    pub(crate) span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Mark {
    /// A letter, digit, operator or relation, as its Unicode character.
    Symbol(char),
    /// A bracket, known by its opening form: `(`, `[`, `{` or `|`.
    Open(char),
    Close(char),
    Function(Function),
    Fraction(Vec<Item>, Vec<Item>),
    Accent(Accent, Vec<Item>),
    Subscript(Vec<Item>),
    Superscript(Vec<Item>),
    /// The entries of a matrix, row by row.
    Matrix(Vec<Vec<Vec<Item>>>),
    Words(String),
    Label(String),
    RowBreak,
    /// A wide space or an alignment tab.
    Gap,
    /// Something that cannot be read, with the reason.
    Fault(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Exp,
    Cos,
    Sin,
    Cosh,
    Sinh,
    Log,
    Conjugate,
    Re,
    Im,
    Abs,
    Factorial,
    /// O(…).
    Order,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Accent {
    Dots(u8),
    Hat,
    /// One that makes a letter into another name, such as a tilde.
    Other(char),
    /// A font, by the first letter of its name: bold, calligraphic, double-struck, fraktur, roman or sans.
    Font(char),
}

impl Item {
    /// Whether this only arranges a formula, and is no part of it.
    pub(super) fn is_layout(&self) -> bool {
        matches!(self.mark, Mark::RowBreak | Mark::Gap | Mark::Label(_))
    }

    pub(crate) fn symbol(&self) -> Option<char> {
        match self.mark {
            Mark::Symbol(c) => Some(c),
            _ => None,
        }
    }
}

/// An index or a label as plain text, such as `bad,I` or `(3)`, if it is that simple.
pub(crate) fn spelling(items: &[Item]) -> Option<String> {
    let spell = |item: &Item| match &item.mark {
        Mark::Symbol(c) | Mark::Open(c) => Some(c.to_string()),
        Mark::Close('(') => Some(")".into()),
        Mark::Close('[') => Some("]".into()),
        Mark::Accent(Accent::Font(_), letter) => spelling(letter),
        Mark::Words(words) => Some(words.replace(' ', "")),
        Mark::Subscript(index) => Some(format!("_{}", spelling(index)?)),
        Mark::Superscript(power) => Some(format!("^{}", spelling(power)?)),
        _ => None,
    };
    items.iter().map(spell).collect()
}

/// All symbols of some items, at any depth.
pub(crate) fn symbols(items: &[Item]) -> Vec<char> {
    let own = |item: &Item| match &item.mark {
        Mark::Symbol(symbol) => vec![*symbol],
        Mark::Fraction(above, below) => [symbols(above), symbols(below)].concat(),
        Mark::Accent(_, inner) | Mark::Subscript(inner) | Mark::Superscript(inner) => {
            symbols(inner)
        }
        _ => Vec::new(),
    };
    items.iter().flat_map(own).collect()
}
