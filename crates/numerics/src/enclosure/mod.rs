//! Enclosures: sets that hold every value of an expression over a whole region of complex time.
//!
//! The basic set is a [`Rectangle`], a product of two [`Interval`]s with outward rounding (Moore,
//! *Interval Analysis*). A [`Range`] adds a rectangle for the logarithm, in which products, powers and
//! exponentials lose nothing and never overflow. [`ranges`] runs a tape in that arithmetic, and
//! [`rounding`] bounds the round-off of running it in numbers.

mod interval;
mod range;
mod rectangle;
mod rounding;
mod samples;
mod tape;

pub use interval::Interval;
pub(crate) use range::Range;
pub use rectangle::Rectangle;
pub(crate) use rounding::rounding;
pub(crate) use tape::{Region, ranges, ranges_across};
