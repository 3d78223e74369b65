//! A number in an option, which may be a formula.

use epicycle_formula::Formula;
use epicycle_numerics::expression::Definitions;
use epicycle_numerics::functions::constant;

use crate::Error;

/// The `f64` nearest to a number or to a constant formula, such as `pi/2`.
pub fn number(text: &str) -> Result<f64, Error> {
    // What takes the number says why it cannot be infinite.
    match text.parse() {
        Ok(number) => Ok(number),
        Err(_) => Ok(constant("the value", &Formula::parse(text)?, &Definitions::default())?),
    }
}

/// Reads the `NAME=FORMULA` of a `flag`.
pub fn assignment(flag: &str, text: &str) -> Result<(String, String), Error> {
    let unread =
        || Error::new(format!("cannot read `{}`; write {flag} NAME=FORMULA", text.escape_debug()));
    text.split_once('=')
        .map(|(name, formula)| (name.trim().to_owned(), formula.trim().to_owned()))
        .ok_or_else(unread)
}
