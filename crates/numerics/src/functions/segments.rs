//! Makes every choice of a tape at every time: isolates its kinks and continues its roots.
//!
//! An interval is halved until the enclosure of each condition excludes zero, or until a Taylor model
//! shows it monotonic, and then it is cut at the zero. Intervals are finished from left to right, so
//! each root or logarithm takes the sheet next to the one that it had before.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};
use std::sync::Arc;

use super::fault::{Cause, Fault, Work};
use super::kink::Kink;
use super::model::{Model, Signs};
use crate::enclosure::{Range, Region, ranges, rounding};
use crate::expression::{Choice, Kind, Node, Operation, Tape};
use crate::number::{Extended, Field, Real};
use crate::spline::RESOLUTION;
use crate::taylor::Coefficients;

const KINK_LIMIT: usize = 20_000;
/// A condition may lie within round-off of zero for this long, and `sign` still keeps its value.
const LONGEST_TOUCH: f64 = 1e-6;

/// A stretch of time on which one analytic tape holds.
#[derive(Debug)]
pub(super) struct Segment {
    pub(super) start: f64,
    pub(super) tape: Arc<Tape>,
    /// At its start, unless only a sheet changes there.
    pub(super) kink: Option<Kink>,
}

/// The choices that have been made, by origin, and the tape that they give.
#[derive(Clone)]
struct Reading {
    choices: Vec<Option<Choice>>,
    tape: Arc<Tape>,
}

enum Finding {
    Choices(Vec<(usize, Choice)>),
    /// The condition with this origin changes sign.
    Crossing {
        origin: usize,
        time: f64,
        is_rising: bool,
    },
    Nothing,
}

struct Search<'a> {
    original: &'a Tape,
    /// The outputs, and the complex roots, which are continued even while nothing reads them.
    followed: Vec<usize>,
    segments: Vec<Segment>,
    /// That of the last interval to be finished.
    last: Option<Reading>,
    work: &'a mut Work,
}

pub(super) fn segments(original: Tape, work: &mut Work) -> Result<Vec<Segment>, Fault> {
    if original.is_analytic() {
        let tape = original.restricted(&original.outputs).into();
        return Ok(vec![Segment { start: 0.0, tape, kink: None }]);
    }
    let needed = original.restricted(&original.outputs);
    let is_moved = |node: &&Node| {
        matches!(node.operation, Operation::Select(..) | Operation::Sign(_) | Operation::Abs(_))
            && node.operation.condition().is_some_and(|condition| needed.reads_parameter(condition))
    };
    if let Some(node) = needed.nodes.iter().find(is_moved) {
        return Err(Fault { cause: Cause::UnknownSign, origin: node.origin, time: 0.0 });
    }
    let roots = needed.nodes.iter().filter(|node| {
        matches!(node.operation, Operation::Root(_) | Operation::Log(_))
            && node.kind == Kind::Complex
    });
    let followed = original.outputs.iter().copied().chain(roots.map(|node| node.origin)).collect();
    let mut search =
        Search { original: &original, followed, segments: Vec::new(), last: None, work };

    let choices = vec![None; original.nodes.len()];
    let mut waiting = vec![(0.0, 1.0, Reading { choices, tape: Arc::default() }, Vec::new())];
    while let Some((start, end, mut reading, made)) = waiting.pop() {
        if reading.tape.nodes.is_empty() || !made.is_empty() {
            search.choose(&mut reading, made);
        }
        if reading.tape.is_analytic() {
            search.finish(start, reading)?;
            continue;
        }
        let (cut, [before, after]) = match search.examine(&reading.tape, start, end)? {
            Finding::Choices(made) => {
                waiting.push((start, end, reading, made));
                continue;
            }
            Finding::Crossing { origin, time, is_rising } => (
                time,
                [is_rising, !is_rising]
                    .map(|is_negative| vec![(origin, Choice::Side { is_negative })]),
            ),
            Finding::Nothing => (middle(&reading.tape, start, end), Default::default()),
        };
        waiting.extend([(cut, end, reading.clone(), after), (start, cut, reading, before)]);
    }
    Ok(search.segments)
}

impl Search<'_> {
    fn choose(&mut self, reading: &mut Reading, made: Vec<(usize, Choice)>) {
        made.into_iter().for_each(|(origin, choice)| reading.choices[origin] = Some(choice));
        reading.tape = match &self.last {
            Some(last) if last.choices == reading.choices => last.tape.clone(),
            _ => {
                self.work.allows(self.original, 2);
                self.original.chosen(&reading.choices, &self.followed).into()
            }
        };
    }

    fn before(&self, origin: usize) -> Option<Choice> {
        self.last.as_ref()?.choices[origin]
    }

    fn finish(&mut self, start: f64, reading: Reading) -> Result<(), Fault> {
        let kink = match &self.last {
            Some(last) if last.choices == reading.choices => return Ok(()),
            Some(last) => Kink::between(self.original, [&last.choices, &reading.choices], start)?,
            None => None,
        };
        let tape = reading.tape.restricted(&reading.tape.outputs[..self.original.outputs.len()]);
        // A condition may change its sign while nothing reads it.
        if self.segments.last().is_none_or(|last| !last.tape.is_same(&tape)) {
            if let Some(kink) = kink.as_ref().filter(|_| self.segments.len() > KINK_LIMIT) {
                return Err(Fault { cause: Cause::TooManyKinks, origin: kink.origin, time: start });
            }
            self.segments.push(Segment { start, tape: tape.into(), kink });
        }
        self.last = Some(reading);
        Ok(())
    }

    fn examine(&mut self, tape: &Tape, start: f64, end: f64) -> Result<Finding, Fault> {
        let ranges = ranges(tape, Region::real(start, end));
        let ready: Vec<(usize, usize)> = (tape.nodes.iter().enumerate())
            .filter_map(|(place, node)| Some((place, node.operation.condition()?)))
            .filter(|&(_, condition)| tape.nodes[condition].is_analytic)
            .collect();
        let fault =
            |cause, place: usize| Fault { cause, origin: tape.nodes[place].origin, time: start };
        if !self.work.allows(tape, 2) {
            return Err(fault(Cause::TooFast, ready[0].0));
        }
        let enclosed = ready.iter().filter_map(|&(place, condition)| {
            Some((
                tape.nodes[place].origin,
                self.by_enclosure(tape, place, &ranges[condition]?, start)?,
            ))
        });
        let made: Vec<_> = enclosed.collect();
        if !made.is_empty() {
            return Ok(Finding::Choices(made));
        }

        // A choice that depends on the parameter has no one place.
        if let Some(&(place, _)) =
            ready.iter().find(|(_, condition)| tape.reads_parameter(*condition))
        {
            return Err(fault(Cause::UnknownSign, place));
        }
        // Models are dear, and halving the interval serves all conditions at once.
        let is_narrowest = end - start <= 2.0 * RESOLUTION;
        let modelled = ready.iter().filter(|&&(place, condition)| {
            ranges[condition].is_some()
                && !matches!(tape.nodes[place].operation, Operation::Root(_) | Operation::Log(_))
        });
        for &(place, condition) in modelled.take(2) {
            match self.by_model(tape, place, condition, [start, end], is_narrowest) {
                Ok(Finding::Nothing) => {}
                outcome => return outcome.map_err(|cause| fault(cause, place)),
            }
        }
        if is_narrowest {
            return Err(Fault::singular(tape, &ranges, ready[0].0, start));
        }
        Ok(Finding::Nothing)
    }

    fn by_enclosure(&self, tape: &Tape, place: usize, range: &Range, start: f64) -> Option<Choice> {
        let node = &tape.nodes[place];
        let argument = match node.operation {
            Operation::Select(..) | Operation::Sign(_) => {
                return Some(Choice::Side { is_negative: range.is_negative()? });
            }
            Operation::Root(argument) | Operation::Log(argument) => argument,
            _ => return None,
        };
        let is_real = tape.nodes[argument].kind == Kind::Real;
        let quarters = match is_real {
            true => 2 * i32::from(range.is_negative()?),
            false if tape.reads_parameter(argument) => return None,
            false => {
                let angle = range.finite_logarithm().filter(|log| log.im.width() <= FRAC_PI_4)?.im;
                (angle.middle() / FRAC_PI_2).round().rem_euclid(4.0) as i32
            }
        };
        Some(Choice::Sheet(match self.before(node.origin) {
            // After a jump to the opposite side, it turns towards the principal sheet.
            Some(Choice::Sheet(before)) => match (quarters - before).rem_euclid(4) {
                2 if before > 0 => before - 2,
                3 => before - 1,
                turn => before + turn,
            },
            _ if quarters == 3
                || quarters == 2 && !is_real && is_below_cut(tape, argument, start) =>
            {
                quarters - 4
            }
            _ => quarters,
        }))
    }

    fn by_model(
        &mut self,
        tape: &Tape,
        place: usize,
        condition: usize,
        [start, end]: [f64; 2],
        is_narrowest: bool,
    ) -> Result<Finding, Cause> {
        let node = &tape.nodes[place];
        let made = |choice| Ok(Finding::Choices(vec![(node.origin, choice)]));
        let is_assumption = matches!(node.operation, Operation::AssumeReal(_));
        let part =
            if is_assumption { tape.imaginary_part(condition) } else { tape.real_part(condition) };
        self.work.allows(&part, 20);
        let model = Model::new(&part, start, end);
        let signs = model.as_ref().map_or(Signs::Unknown, Model::signs);
        if is_assumption {
            // Constants that were given as `f64` may leave an imaginary part of that size.
            return match signs {
                _ if model.is_some_and(|model| model.vanishes(53)) => made(Choice::Real),
                Signs::Unknown if !is_narrowest => Ok(Finding::Nothing),
                Signs::Unknown => made(Choice::Real),
                _ => Err(Cause::NotReal),
            };
        }
        match signs {
            Signs::One { is_negative } => made(Choice::Side { is_negative }),
            Signs::Crossing { at, is_rising } => match start + (end - start) * (1.0 + at) / 2.0 {
                time if time - start <= RESOLUTION => {
                    made(Choice::Side { is_negative: !is_rising })
                }
                time if end - time <= RESOLUTION => made(Choice::Side { is_negative: is_rising }),
                time => Ok(Finding::Crossing { origin: node.origin, time, is_rising }),
            },
            Signs::Unknown
                if !is_narrowest && !model.as_ref().is_some_and(|model| model.vanishes(102)) =>
            {
                Ok(Finding::Nothing)
            }
            Signs::Unknown
                if matches!(node.operation, Operation::Sign(_)) && end - start > LONGEST_TOUCH =>
            {
                Err(Cause::UnknownSign)
            }
            // It touches zero. If it goes on to the other side, the kink is at the end of the touch.
            Signs::Unknown => made(
                self.before(node.origin)
                    .filter(|choice| matches!(choice, Choice::Side { .. }))
                    .unwrap_or(Choice::Side {
                        is_negative: model.is_some_and(|model| model.at(1.0) < 0.0),
                    }),
            ),
        }
    }
}

/// Where to halve an interval: at a sample if it holds any, since no model spans two rows.
fn middle(tape: &Tape, start: f64, end: f64) -> f64 {
    let sample = tape.splines_in_use().find_map(|(spline, _)| {
        let rows = spline.rows(start, end, tape.duration);
        (rows.len() > 1).then(|| spline.times[(rows.start + rows.end) / 2] / tape.duration)
    });
    sample.unwrap_or(start.midpoint(end))
}

/// Whether a node that is close to the negative real axis lies below it by more than round-off.
fn is_below_cut(tape: &Tape, node: usize, time: f64) -> bool {
    let (part, zero) = (tape.imaginary_part(node), Extended::ZERO);
    let mut series = Coefficients::new(&part, 1, &zero);
    series.expand(&part, &zero.like(time), &zero, 1, time);
    let rounding = rounding(&part, &ranges(&part, Region::real(time, time)))[0];
    series.of(part.outputs[0])[0].to_f64() < -1e-29 * rounding
}
