//! Assertions on types, which fail at compile time, and one on numbers.

use std::panic::{RefUnwindSafe, UnwindSafe};

use num_complex::Complex64;

/// The auto traits. A change to a private field can take them away unnoticed.
pub(crate) trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// Each function, constant or variant has this type.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(let _: $type = $item;)* };
}

/// Each type has these traits, which may mention a lifetime `'a`.
macro_rules! traits {
    ($($type:ty: $($bound:path),+;)*) => {
        $({
            fn holds<'a, T: $($bound +)+ 'a>() {}
            holds::<$type>();
        })*
    };
}

/// Each struct has these public fields, and may have more.
macro_rules! fields {
    ($($type:ty { $($field:ident: $kind:ty),+ $(,)? })*) => {
        $($(let _: fn($type) -> $kind = |value| value.$field;)+)*
    };
}

/// Callers can build this struct and take it apart, so it has these fields and no others.
macro_rules! closed_struct {
    ($name:ident { $($field:ident: $kind:ty),+ $(,)? }) => {
        let _: fn($($kind),+) -> $name = |$($field),+| $name { $($field),+ };
        let _: fn($name) -> ($($kind,)+) = |$name { $($field),+ }| ($($field,)+);
    };
}

/// Callers can match this enum without a wildcard, so it has these variants and no others.
macro_rules! closed_enum {
    ($type:ty: $($variant:pat),+ $(,)?) => {
        let _ = |value: $type| match value { $($variant => ()),+ };
    };
}

pub(crate) use {closed_enum, closed_struct, fields, items, traits};

#[track_caller]
pub(crate) fn assert_near(found: impl Into<Complex64>, expected: impl Into<Complex64>, by: f64) {
    let (found, expected) = (found.into(), expected.into());
    assert!((found - expected).norm() <= by * expected.norm(), "{found} is not {expected}");
}
