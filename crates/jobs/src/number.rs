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
