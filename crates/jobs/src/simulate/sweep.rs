//! The values of a sweep.

use std::str::FromStr;

use crate::Error;
pub(super) use crate::loops::Point;

const FORMS: &str = "write NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log or NAME=A,B,C";
/// The most rows of a trace, a sweep or a map.
pub(super) const ROW_LIMIT: usize = 200_000;

/// The name of a constant with a list of values. As text it is `duration=10:500:50`,
/// `duration=1:1e4:41:log` or `alpha=0,1,2`.
#[derive(Debug, Clone, PartialEq)]
pub struct Sweep {
    pub(super) name: String,
    pub(super) values: Vec<f64>,
}

impl Sweep {
    /// A sweep over the constant with this name.
    pub fn new(name: &str, values: Vec<f64>) -> Result<Self, Error> {
        // The name goes into tables and pictures, so it must be one that a formula could use.
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(Error::new(format!(
                "`{}` is no name of a constant; {FORMS}",
                name.escape_debug()
            )));
        }
        require_count(values.len())?;
        let sweep = Self { name: String::new(), values };
        sweep.renamed(name)
    }

    /// The same values for the constant that a short name stands for.
    pub(super) fn renamed(&self, name: &str) -> Result<Self, Error> {
        let kind = if name == "duration" { "positive" } else { "finite" };
        match self
            .values
            .iter()
            .find(|value| !(value.is_finite() && (name != "duration" || **value > 0.0)))
        {
            Some(value) => {
                Err(Error::new(format!("each {name} must be a {kind} number, not {value}")))
            }
            None => Ok(Self { name: name.to_owned(), values: self.values.clone() }),
        }
    }
}

impl FromStr for Sweep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unread = |part: &str| {
            Error::new(format!("cannot read `{}` in the sweep; {FORMS}", part.escape_debug()))
        };
        let number = |part: &str| {
            crate::number(part).map_err(|cause| Error::new(format!("{}\n{cause}", unread(part))))
        };
        let (name, values) = text.split_once('=').ok_or_else(|| unread(text))?;
        let values = match values.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [list] => items(list).map(str::trim).map(number).collect::<Result<_, _>>()?,
            [from, to, count] | [from, to, count, "log"] => {
                let count = count.parse().map_err(|_| unread(count))?;
                spaced(number(from)?, number(to)?, count, values.trim_end().ends_with("log"))?
            }
            _ => return Err(unread(values)),
        };
        Self::new(name.trim(), values)
    }
}

/// The parts between commas that stand outside all brackets.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i32;
    list.split(move |c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    })
}

fn spaced(from: f64, to: f64, count: usize, is_logarithmic: bool) -> Result<Vec<f64>, Error> {
    require_count(count)?;
    if is_logarithmic && (from <= 0.0 || to <= 0.0) {
        return Err(Error::new("a logarithmic sweep needs positive ends"));
    }
    let value = |step: usize| {
        let (done, all) = (step as f64, (count - 1) as f64);
        match step {
            0 => from,
            _ if step + 1 == count => to,
            _ if is_logarithmic => tidy(from * (to / from).powf(done / all)),
            _ => tidy((from * (all - done) + to * done) / all),
        }
    };
    Ok((0..count).map(value).collect())
}

/// Turns 0.30000000000000004 into the 0.3 that was meant.
fn tidy(value: f64) -> f64 {
    let places = 14.0 - value.abs().log10().floor();
    if !(0.0..=22.0).contains(&places) {
        return format!("{value:.14e}").parse().unwrap_or(value);
    }
    // The power is exact, and so is what the product has beyond a whole number.
    let scale = 10f64.powi(places as i32);
    let near = (value * scale).round();
    (near + value.mul_add(scale, -near).round()) / scale
}

fn require_count(count: usize) -> Result<(), Error> {
    match count {
        1..=ROW_LIMIT => Ok(()),
        _ => Err(Error::new(format!("a sweep has 1 to {ROW_LIMIT} values, not {count}"))),
    }
}
