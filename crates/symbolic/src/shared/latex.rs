//! The LaTeX for the parts of a formula, so that derived and corrected formulas are spelt alike.

use std::fmt::{Display, Write};

use dashu_int::IBig;
use dashu_ratio::RBig;

/// `above` over `below`.
pub fn fraction(above: impl Display, below: impl Display) -> String {
    format!(r"\frac{{{above}}}{{{below}}}")
}

/// `size` times `unit`, which may be empty: 3i/4 has its i in the numerator.
pub fn multiple(size: &RBig, unit: &str) -> String {
    let above = numerator(size, unit);
    if size.denominator().is_one() { above } else { fraction(above, size.denominator()) }
}

/// The numerator of a [`multiple`], in any format. 1i is i.
pub(crate) fn numerator(size: &RBig, unit: &str) -> String {
    let mut text = String::with_capacity(48);
    if !size.numerator().is_one() || unit.is_empty() {
        push_digits(&mut text, size.numerator());
    }
    text + unit
}

/// Most numbers fit a machine word, which prints several times faster.
pub(crate) fn push_digits(text: &mut String, number: &IBig) {
    let written = match i64::try_from(number) {
        Ok(small) => write!(text, "{small}"),
        Err(_) => write!(text, "{number}"),
    };
    written.expect("a string takes any text");
}

/// `base` to a power, which is left out if it is 1.
pub fn raised(base: &str, power: i32) -> String {
    if power == 1 { base.to_owned() } else { format!("{base}^{{{power}}}") }
}

/// The `n`th time derivative of `symbol`, with dots up to the second.
pub fn derivative(symbol: &str, n: usize) -> String {
    match n {
        0 => symbol.to_owned(),
        1 => format!(r"\dot{{{symbol}}}"),
        2 => format!(r"\ddot{{{symbol}}}"),
        _ => format!("{symbol}^{{({n})}}"),
    }
}

/// The time under `depth` integral signs.
pub fn time(depth: usize) -> String {
    if depth == 0 { "t".to_owned() } else { format!("t_{{{depth}}}") }
}

/// The sign and the measure of an integral up to `upper`, itself under `depth` integral signs.
pub fn integral(upper: &str, depth: usize) -> String {
    format!(r"\int_0^{{{upper}}} \mathrm{{d}}{}\,", time(depth + 1))
}

/// The terms from `order` on, where each order is a factor 1/`duration`.
pub fn remainder(duration: &str, order: i32) -> String {
    format!(r"\mathcal{{O}}\left[{duration}^{{{}}}\right]", -order)
}

/// An entry of `matrix`, whose row and column are counted from 0 here and from 1 in print.
pub fn entry(matrix: &str, (row, column): (usize, usize)) -> String {
    format!(r"\bigl[{matrix}\bigr]_{{{},{}}}", row + 1, column + 1)
}
