//! Writing programs as source code.

pub(crate) mod c;
mod c_names;
mod parts;
pub(crate) mod rust;

use std::fmt::Write;

use epicycle_kernel::Input;

use crate::series_program::SeriesProgram;

/// What the inputs mean, for the comment at the head of a series.
const LEGEND: [&str; 2] = [
    "With x = i * (integral of the rate over t), E = exp(x). A slow function s enters as",
    "v = s / (i * rate); v_n is its n-th derivative by x, and w_n is v_n at t = 0.",
];

const LEGEND_IN_TIME: [&str; 3] = [
    "The input `f3_d2` is the second time derivative of function 3, `gap_1_m2` is the first frequency less",
    "twice the second, and `_at0` takes either at t = 0. `phase1` is exp(i * integral of its rate over t).",
    "The functions are the slow ones and then the frequencies. `gap_1_m2_d1` is the derivative of a gap.",
];

fn legend(series: &SeriesProgram) -> Vec<String> {
    let Some([phases, frequencies]) = &series.in_time else {
        return LEGEND.map(str::to_owned).into();
    };
    let list =
        |(title, names): (&str, &Vec<String>)| format!("{title}: {}.", plain(&names.join(", ")));
    let lists =
        [("Slow functions", &series.slow), ("Frequencies", frequencies), ("Phases", phases)];
    LEGEND_IN_TIME.map(str::to_owned).into_iter().chain(lists.map(list)).collect()
}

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
