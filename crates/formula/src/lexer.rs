//! Splits a formula into numbers, names and signs.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::{Error, plain};

const DIGIT_LIMIT: usize = 400;
const EXPONENT_LIMIT: i32 = 400;
/// What Python's libraries put before the usual names.
const MODULES: [&str; 9] =
    ["np.", "numpy.", "math.", "cmath.", "sp.", "sympy.", "scipy.special.", "special.", "jnp."];

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Token {
    Number(RBig),
    /// A number with Python's suffix `j`.
    Imaginary(RBig),
    Name(String),
    /// One of `+ - * / ^ ( ) [ ] ,`.
    Sign(char),
    End,
}

/// The tokens with their offsets, closed by [`Token::End`].
pub(crate) fn tokens(text: &str) -> Result<Vec<(Token, usize)>, Error> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(is_space);
    while let Some(first) = rest.chars().next() {
        let offset = text.len() - rest.len();
        let (token, length) =
            token(first, rest).map_err(|cause| Error::pointing(text, offset, cause))?;
        tokens.push((token, offset));
        rest = rest[length..].trim_start_matches(is_space);
    }
    tokens.push((Token::End, text.trim_end().len()));
    Ok(tokens)
}

fn token(first: char, text: &str) -> Result<(Token, usize), String> {
    let sign = |sign| Ok((Token::Sign(sign), first.len_utf8()));
    if let Some(rest) = MODULES.iter().find_map(|module| text.strip_prefix(module)) {
        let name = prefix(rest, is_in_name);
        let module = &text[..text.len() - rest.len()];
        return match name {
            "" => Err(format!("a name must follow `{module}`")),
            // These must not take the value of a name of the user's.
            "e" | "E" => Err(format!("write `exp(1)` for `{module}{name}`")),
            "I" => Ok((Token::Imaginary(RBig::ONE), module.len() + 1)),
            _ => Ok((Token::Name(name.to_owned()), module.len() + name.len())),
        };
    }
    match plain(first) {
        '*' if text.starts_with("**") => Ok((Token::Sign('^'), 2)),
        '*' if text.starts_with("*^") => Err("for a*^n write `(a*10^n)`".to_owned()),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | ',' => sign(plain(first)),
        '×' | '·' | '⋅' | '∗' => sign('*'),
        '0'..='9' | '.' => number(text),
        _ if first.is_alphabetic() || first == '_' => {
            let name = prefix(text, is_in_name);
            Ok((Token::Name(if name == "π" { "pi" } else { name }.to_owned()), name.len()))
        }
        '÷' => sign('/'),
        '²' | '³' | '¹' | '⁰' | '⁴'..='⁻' => Err(format!(
            "write a power with `^` after its whole base, as in `sin(x)^2`, not with `{first}`"
        )),
        '√' => Err("for √x write `sqrt(x)`".to_owned()),
        '°' => Err("angles are in radians: for x° write `(x*pi/180)`".to_owned()),
        '|' => Err("for |x| write `abs(x)`".to_owned()),
        '<' | '>' | '≤' | '≥' => {
            Err("for x > a write `step(x - a)`, and for x < a `step(a - x)`".to_owned())
        }
        '{' | '}' => Err("write round brackets in place of braces".to_owned()),
        _ => Err(format!("unexpected character `{}`", first.escape_debug())),
    }
}

fn is_space(c: char) -> bool {
    plain(c).is_whitespace()
}

fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '0'..='9' | '₀'..='₉' | '_')
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

fn number(text: &str) -> Result<(Token, usize), String> {
    let mantissa = prefix(text, |c| c.is_ascii_digit() || c == '.' || c == '_');
    if mantissa.len() > DIGIT_LIMIT {
        return Err(format!("the number has more than {DIGIT_LIMIT} digits"));
    }
    let bare = mantissa.replace('_', "");
    let (whole, fraction) = bare.split_once('.').unwrap_or((&bare, ""));
    let digits: IBig =
        format!("{whole}{fraction}").parse().map_err(|_| format!("`{mantissa}` is no number"))?;
    let suffix = exponent_suffix(&text[mantissa.len()..]);
    let exponent = (suffix
        .get(1..)
        .map_or(Ok(0), |digits| String::from_iter(digits.chars().map(plain)).parse())
        .ok())
    .filter(|exponent| (-EXPONENT_LIMIT..=EXPONENT_LIMIT).contains(exponent))
    .ok_or_else(|| format!("the exponent is past the limit of ±{EXPONENT_LIMIT}"))?;
    let shift = exponent - fraction.len() as i32;
    let power = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    let value = if shift < 0 { RBig::from_parts(digits, power) } else { (digits * power).into() };
    let length = mantissa.len() + suffix.len();
    Ok(match prefix(&text[length..], is_in_name) {
        "j" | "J" => (Token::Imaginary(value), length + 1),
        name if name.starts_with(['d', 'D'])
            && name[1..].chars().all(|c| c.is_ascii_digit())
            && suffix.is_empty() =>
        {
            match exponent_suffix(&format!("e{}", &text[length + 1..])) {
                "" => (Token::Number(value), length),
                suffix => {
                    return Err(format!(
                        "write `{mantissa}{suffix}` for a power of ten, or `{mantissa}*{name}` for a product"
                    ));
                }
            }
        }
        _ => (Token::Number(value), length),
    })
}

/// The `e-3` that `text` starts with, or nothing.
fn exponent_suffix(text: &str) -> &str {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return "" };
    let unsigned = signed.strip_prefix(|c| ['+', '-'].contains(&plain(c))).unwrap_or(signed);
    match prefix(unsigned, |c| c.is_ascii_digit()).len() {
        0 => "",
        digits => &text[..text.len() - unsigned.len() + digits],
    }
}
