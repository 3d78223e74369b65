//! Splits a formula into numbers, names and signs.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::Error;

const DIGIT_LIMIT: usize = 400;
const EXPONENT_LIMIT: i32 = 400;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Token {
    Number(RBig),
    Name(String),
    /// One of `+ - * / ^ ( ) ,`.
    Sign(char),
    End,
}

/// The tokens with their offsets, closed by [`Token::End`].
pub(crate) fn tokens(text: &str) -> Result<Vec<(Token, usize)>, Error> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let offset = text.len() - rest.len();
        let (token, length) =
            token(first, rest).map_err(|cause| Error::pointing(text, offset, cause))?;
        tokens.push((token, offset));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.trim_end().len()));
    Ok(tokens)
}

fn token(first: char, text: &str) -> Result<(Token, usize), String> {
    let sign = |sign| Ok((Token::Sign(sign), first.len_utf8()));
    match first {
        '*' if text.starts_with("**") => Ok((Token::Sign('^'), 2)),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' => sign(first),
        '−' => sign('-'),
        '×' | '·' | '⋅' => sign('*'),
        '0'..='9' | '.' => number(text),
        _ if first.is_alphabetic() || first == '_' => {
            let name = prefix(text, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
            Ok((Token::Name(if name == "π" { "pi" } else { name }.to_owned()), name.len()))
        }
        '²' | '³' => Err(format!("write a power with `^`, not `{first}`")),
        _ => Err(format!("unexpected character `{}`", first.escape_debug())),
    }
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

fn number(text: &str) -> Result<(Token, usize), String> {
    let mantissa = prefix(text, |c| c.is_ascii_digit() || c == '.');
    if mantissa.len() > DIGIT_LIMIT {
        return Err(format!("the number has more than {DIGIT_LIMIT} digits"));
    }
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: IBig =
        format!("{whole}{fraction}").parse().map_err(|_| format!("`{mantissa}` is no number"))?;
    let suffix = exponent_suffix(&text[mantissa.len()..]);
    let exponent = (suffix.get(1..).map_or(Ok(0), str::parse::<i32>).ok())
        .filter(|exponent| (-EXPONENT_LIMIT..=EXPONENT_LIMIT).contains(exponent))
        .ok_or_else(|| format!("the exponent is past the limit of ±{EXPONENT_LIMIT}"))?;
    let shift = exponent - fraction.len() as i32;
    let power = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    let value = if shift < 0 { RBig::from_parts(digits, power) } else { (digits * power).into() };
    Ok((Token::Number(value), mantissa.len() + suffix.len()))
}

/// The `e-3` that `text` starts with, or nothing.
fn exponent_suffix(text: &str) -> &str {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return "" };
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match prefix(unsigned, |c| c.is_ascii_digit()).len() {
        0 => "",
        digits => &text[..text.len() - unsigned.len() + digits],
    }
}
