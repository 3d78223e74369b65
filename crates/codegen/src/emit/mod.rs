//! Writing programs as source code.

pub(crate) mod c;
mod c_names;
mod parts;
pub(crate) mod rust;

use std::fmt::Write;

use epicycle_kernel::Input;

/// What the inputs mean, for the comment at the head of a series.
const LEGEND: [&str; 2] = [
    "With x = i * (integral of the rate over t), E = exp(x). A slow function s enters as",
    "v = s / (i * rate); v_n is its n-th derivative by x, and w_n is v_n at t = 0.",
];

/// Users' text for a comment, with everything spelt out that could end the comment or be markup.
fn plain(text: &str) -> String {
    text.chars().fold(String::new(), |mut plain, c| {
        if c.is_alphanumeric() || " _+-/^,.()=".contains(c) {
            plain.push(c);
        } else {
            let _ = write!(plain, "U+{:04X}", u32::from(c));
        }
        plain
    })
}

/// An input in words, for a comment.
fn describe(input: &Input, slow: &[String]) -> String {
    let of = |function: usize| slow.get(function).map(|name| format!(" of {}", plain(name)));
    match *input {
        Input::Phase => "E".to_owned(),
        Input::InversePhase => "1/E".to_owned(),
        Input::Slow { function, derivative } => {
            format!("v_{derivative}{}", of(function).unwrap_or_default())
        }
        Input::Start { function, derivative } => {
            format!("w_{derivative}{}", of(function).unwrap_or_default())
        }
        Input::Integral(number) => format!("integral {number}"),
        Input::Symbol(ref name) => plain(name),
    }
}
