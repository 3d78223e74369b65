//! Why functions could not be bounded, and where.

use super::model::nearest_zero;
use crate::Error;
use crate::enclosure::Range;
use crate::expression::{Labels, Operation, Tape};
use crate::number::{Extended, Field, Real};

/// The most nodes that are enclosed or copied for one set of functions: some seconds of work.
const WORK_LIMIT: usize = 60_000_000;
/// A pass allocates, which costs about as much as this many nodes.
const PASS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    DivisionByZero,
    BranchPoint,
    NotFinite,
    NotReal,
    UnknownSign,
    CloseJumps,
    TooManyKinks,
    TooFast,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Fault {
    pub(super) cause: Cause,
    /// The node at fault, in the tape as it was first recorded.
    pub(super) origin: usize,
    pub(super) time: f64,
}

impl Fault {
    /// Blames the first node that has no range close to `time`, or else the `suspect`.
    pub(super) fn singular(
        tape: &Tape,
        ranges: &[Option<Range>],
        suspect: usize,
        time: f64,
    ) -> Self {
        let node = &tape.nodes[ranges.iter().position(Option::is_none).unwrap_or(suspect)];
        let (cause, zero) = match node.operation {
            Operation::Divide(_, divisor) => (Cause::DivisionByZero, Some(divisor)),
            Operation::Root(a) | Operation::Log(a) | Operation::Sqrt(a) | Operation::Ln(a) => {
                (Cause::BranchPoint, Some(a))
            }
            Operation::Float(_) | Operation::Ratio(_) => (Cause::NotFinite, None),
            _ => (Cause::TooFast, None),
        };
        // Round-off stops the enclosures well before a double zero.
        let zero = zero.filter(|&zero| tape.nodes[zero].is_analytic).and_then(|zero| {
            let start = Extended::ZERO.like(time);
            Some(nearest_zero(&tape.real_part(zero), &start, f64::NEG_INFINITY)?.0.to_f64())
        });
        let time = zero
            .filter(|zero| (zero - time).abs() < 1e-6)
            .map_or(time, |zero| zero.clamp(0.0, 1.0));
        Self { cause, origin: node.origin, time }
    }

    pub(super) fn explained(self, labels: &Labels, duration: f64) -> Unbounded {
        let cause = match self.cause {
            Cause::DivisionByZero => "is singular: it divides by zero",
            Cause::BranchPoint => {
                "is singular: it takes a root, logarithm or fractional power of zero"
            }
            Cause::NotFinite => "or a part of it is not finite",
            Cause::NotReal => "has a complex value where a real one is needed",
            Cause::UnknownSign => "takes the sign of a value that cannot be told from zero",
            Cause::CloseJumps => "has kinks too close together to bound it between them",
            Cause::TooManyKinks => "passes the limit of 20000 kinks",
            Cause::TooFast => "is singular or too fast to resolve",
        };
        Unbounded {
            name: labels.of(self.origin).to_owned(),
            cause,
            place: place(self.time, duration),
        }
    }
}

/// A fault in words.
#[derive(Debug)]
pub struct Unbounded {
    /// The label of the formula.
    pub name: String,
    pub cause: &'static str,
    /// The time.
    pub place: String,
}

#[doc(hidden)]
impl From<Unbounded> for Error {
    fn from(Unbounded { name, cause, place }: Unbounded) -> Self {
        Self::new(format!("`{}` {cause} at {place}", name.replace(char::is_control, " ")))
    }
}

/// A time as messages give it.
pub(super) fn place(time: f64, duration: f64) -> String {
    // Rounding hides the last digits of the search that found the time.
    let rounded = |value: f64| {
        let value: f64 = format!("{value:.7e}").parse().unwrap_or(value);
        if value == 0.0 || (1e-6..1e9).contains(&value) {
            value.to_string()
        } else {
            format!("{value:e}")
        }
    };
    let time = (time * 1e9).round() / 1e9 + 0.0;
    format!("t = {} (t/tf = {})", rounded(time * duration), rounded(time))
}

/// The work that is left. It counts operations, so that a refusal does not depend on the machine.
pub(super) struct Work(usize);

impl Work {
    /// A long tape and many samples take long for a good reason.
    pub(super) fn new(tape: &Tape) -> Self {
        let rows: usize = tape.splines_in_use().map(|(spline, _)| spline.times.len()).sum();
        Self(WORK_LIMIT + (5000 + 20 * rows) * (tape.nodes.len() + PASS))
    }

    /// Notes `passes` over a tape, and tells whether that was within the limit.
    pub(super) fn allows(&mut self, tape: &Tape, passes: usize) -> bool {
        self.0 = self.0.saturating_sub((tape.nodes.len() + PASS) * passes);
        self.0 > 0
    }
}
