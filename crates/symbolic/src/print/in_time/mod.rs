//! Prints series in time: those of several phases, and effective forms.

mod frame;
mod json;
mod pages;
mod scripts;
mod sheet;

pub(super) use sheet::Sheet;

use super::Format;

pub(super) fn render(sheet: &Sheet, format: Format) -> String {
    match format {
        Format::Text => pages::text(sheet),
        Format::Latex => pages::latex(sheet),
        Format::Sympy => scripts::sympy(sheet),
        Format::Mathematica => scripts::mathematica(sheet),
        Format::Json => json::document(sheet),
    }
}
