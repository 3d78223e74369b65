//! Runs a tape on a whole region of time.

use std::f64::consts::PI;

use super::{Interval, Range, Rectangle, samples};
use crate::expression::{Kind, Operation, Tape};

/// The complex times within `radius` of a real interval, in both the real and the imaginary part.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Region {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) radius: f64,
}

impl Region {
    pub(crate) fn real(start: f64, end: f64) -> Self {
        Self { start, end, radius: 0.0 }
    }

    fn rectangle(self) -> Rectangle {
        let axis = Rectangle::real(Interval { low: self.start, high: self.end });
        if self.radius == 0.0 { axis } else { axis + Rectangle::around_zero(self.radius) }
    }
}

/// The range of each node. One that may be singular on the region has none.
///
/// On the real axis an open choice counts with both of its sides.
pub(crate) fn ranges(tape: &Tape, region: Region) -> Vec<Option<Range>> {
    ranges_across(tape, region, None)
}

/// The same, if the parameter takes complex values. Those must be symmetric about the real axis.
pub(crate) fn ranges_across(
    tape: &Tape,
    region: Region,
    parameter: Option<Rectangle>,
) -> Vec<Option<Range>> {
    let is_moved = parameter.map(|_| tape.parameter_readers());
    let mut ranges: Vec<Option<Range>> = Vec::with_capacity(tape.nodes.len());
    while let Some(node) = tape.nodes.get(ranges.len()) {
        if let Operation::Sin(a) = node.operation {
            let both = ranges[a].map(|angle| angle.values.sin_cos());
            ranges.extend([0, 1].map(|which| both.map(|both| Range::from(both[which]))));
            continue;
        }
        let is_real = node.kind == Kind::Real;
        let range = match (node.operation, parameter) {
            (Operation::Parameter, Some(values)) => Some(values.into()),
            (operation, _) => range(tape, operation, is_real, &ranges, region),
        };
        let is_on_axis = is_real
            && (region.radius == 0.0 || node.degree == 0)
            && is_moved.as_ref().is_none_or(|is_moved| !is_moved[ranges.len()]);
        ranges.push(if is_on_axis { range.map(Range::on_real_axis) } else { range });
    }
    ranges
}

#[inline]
fn range(
    tape: &Tape,
    operation: Operation,
    is_real: bool,
    ranges: &[Option<Range>],
    region: Region,
) -> Option<Range> {
    use Operation::*;
    let of = |node: usize| ranges[node].as_ref();
    let real = |interval| Range::from(Rectangle::real(interval));
    let rounded = |value: f64| value.is_finite().then(|| real(Interval::outwards(value, value)));
    Some(match operation {
        Fraction => region.rectangle().into(),
        Float(bits) => real(Interval::point(Some(f64::from_bits(bits)).filter(|x| x.is_finite())?)),
        Ratio(place) => rounded(tape.ratios[place].1)?,
        Pi => rounded(PI)?,
        Parameter => real(Interval::outwards(tape.parameter[0], tape.parameter[1])),
        Add(a, b) => of(a)?.plus(of(b)?),
        Subtract(a, b) if tape.literal(a) == Some(0.0) => of(b)?.turned(2),
        Subtract(a, b) => of(a)?.plus(&of(b)?.turned(2)),
        Multiply(a, b) if a == b => of(a)?.square(),
        Multiply(a, b) => of(a)?.times(of(b)?),
        Divide(a, b) => of(a)?.times(&of(b)?.reciprocal()?),
        Exp(a) => of(a)?.exp(),
        Sqrt(a) => of(a)?.sqrt(is_real)?,
        Ln(a) => of(a)?.ln(is_real)?,
        Atan(a, _) => of(a)?.atan()?.0,
        Tanh(a) => of(a)?.tanh()?.0,
        Erf(a, _) => of(a)?.erf()?.0,
        // Only that of tanh comes here, and nothing reads it.
        Slope(a) => *of(a)?,
        Samples { spline, derivative, time } => {
            let spline = &tape.splines[spline];
            let rows = spline.rows(region.start, region.end, tape.duration);
            samples::values(spline, derivative, rows, of(time)?.values)?.into()
        }
        Promote(a) | Variable(a, _) => *of(a)?,
        Complex(re, im) if tape.literal(re) == Some(0.0) => of(im)?.turned(1),
        Complex(re, im) => of(re)?.plus(&of(im)?.turned(1)),
        Re(a) | AssumeReal(a) => of(a)?.real_part(),
        Im(a) => of(a)?.turned(3).real_part(),
        Conj(a) => of(a)?.conj(),
        Sign(_) => real(Interval::around_zero(1.0)),
        Select(_, a, b) => real(of(a)?.values.re.hull(of(b)?.values.re)),
        Sin(_) | Abs(_) | Root(_) | Log(_) => return None,
    })
}
