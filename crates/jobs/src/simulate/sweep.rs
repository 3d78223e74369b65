//! The values of a sweep.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use super::row::{ROW_LIMIT, Row};
use crate::Error;
use crate::loops::LoopOptions;

const FORMS: &str = "write NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log or NAME=A,B,C";

/// What changes from row to row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Variable {
    /// t/t_f, in a trace.
    At,
    /// Γt_f.
    Duration,
    /// The circle's starting angle.
    Alpha,
    /// The circle's radius.
    Radius,
}

impl Variable {
    /// Its value in a row.
    pub fn of(self, row: &Row) -> f64 {
        match self {
            Self::At => row.at,
            Self::Duration => row.duration,
            Self::Alpha => row.alpha.unwrap_or_default(),
            Self::Radius => row.radius.unwrap_or_default(),
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A variable with a list of values. As text it is `duration=10:500:50`, `duration=1:1e4:41:log`
/// or `alpha=0,1,2`.
#[derive(Debug, Clone, PartialEq)]
pub struct Sweep {
    variable: Variable,
    values: Vec<f64>,
}

impl Sweep {
    /// A sweep over `duration`, `alpha` or `radius`.
    pub fn new(name: &str, values: Vec<f64>) -> Result<Self, Error> {
        let variable = match name {
            "duration" | "T" => Variable::Duration,
            "alpha" | "α" => Variable::Alpha,
            "radius" | "r" => Variable::Radius,
            _ => {
                let known = ["duration", "alpha", "radius"];
                return Err(Error::new(epicycle_formula::unknown(
                    "variable to sweep",
                    name,
                    known,
                )));
            }
        };
        require_count(values.len())?;
        let kind = if variable == Variable::Duration { "positive" } else { "finite" };
        let is_valid =
            |value: f64| value.is_finite() && (variable != Variable::Duration || value > 0.0);
        match values.iter().find(|value| !is_valid(**value)) {
            Some(value) => {
                Err(Error::new(format!("each {variable} must be a {kind} number, not {value}")))
            }
            None => Ok(Self { variable, values }),
        }
    }

    pub(super) fn variable(&self) -> Variable {
        self.variable
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The loop at one value. A file keeps its own duration, to which its formulas refer.
    pub(super) fn applied(&self, path: &LoopOptions, value: f64) -> Result<LoopOptions, Error> {
        let mut path = path.clone();
        match (self.variable, &path.file) {
            (Variable::Duration, Some(_)) => {}
            (Variable::Alpha, None) => path.alpha = Some(value),
            (Variable::Radius, None) => path.radius = Some(value),
            (_, None) => path.duration = Some(value),
            (other, Some(_)) => {
                let cause = format!("a loop file has no {other}; only its duration can be swept");
                return Err(Error::new(cause));
            }
        }
        Ok(path)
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
    format!("{value:.14e}").parse().unwrap_or(value)
}

fn require_count(count: usize) -> Result<(), Error> {
    match count {
        1..=ROW_LIMIT => Ok(()),
        _ => Err(Error::new(format!("a sweep has 1 to {ROW_LIMIT} values, not {count}"))),
    }
}
