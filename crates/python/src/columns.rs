//! One field of many rows, as an array that NumPy takes without a copy.

use numpy::{Complex64, IntoPyArray};
use pyo3::prelude::*;
use serde::Serialize;

/// A field in one row. As in JSON, it may be left out, or else be null.
pub(crate) type Field<T> = Option<Option<T>>;

pub(crate) struct Column {
    name: String,
    /// Whether each row has a value. The numbers are of those alone.
    is_present: Vec<bool>,
    shape: Vec<usize>,
    numbers: Numbers,
    /// If there are any, the numbers are places in this list.
    words: Vec<String>,
}

pub(crate) enum Numbers {
    Reals(Vec<f64>),
    Complexes(Vec<Complex64>),
    Integers(Vec<i64>),
    Flags(Vec<bool>),
}

/// A number, or nested lists of numbers whose shape is the same in every row.
pub(crate) trait Cell {
    type Number;

    fn shape(&self) -> Vec<usize> {
        Vec::new()
    }
    fn is_null(&self) -> bool {
        false
    }
    fn write(&self, out: &mut Vec<Self::Number>);
    fn numbers(all: Vec<Self::Number>) -> Numbers;
}

macro_rules! scalar {
    ($own:ty => $kind:ident($number:ty) $(, $more:item)?) => {
        impl Cell for $own {
            type Number = $number;

            $($more)?
            fn write(&self, out: &mut Vec<$number>) {
                out.push(*self as $number);
            }
            fn numbers(all: Vec<$number>) -> Numbers {
                Numbers::$kind(all)
            }
        }
    };
}

scalar!(f64 => Reals(f64), fn is_null(&self) -> bool { !self.is_finite() });
scalar!(Complex64 => Complexes(Complex64));
scalar!(usize => Integers(i64));
scalar!(i32 => Integers(i64));
scalar!(bool => Flags(bool));

macro_rules! list {
    ($own:ty) => {
        impl<T: Cell> Cell for $own {
            type Number = T::Number;

            fn shape(&self) -> Vec<usize> {
                [vec![self.len()], self.first().map(T::shape).unwrap_or_default()].concat()
            }
            fn write(&self, out: &mut Vec<T::Number>) {
                self.iter().for_each(|item| item.write(out));
            }
            fn numbers(all: Vec<T::Number>) -> Numbers {
                T::numbers(all)
            }
        }
    };
}

list!(Vec<T>);
list!([T; 2]);

impl Column {
    /// `None` if every row leaves the field out.
    pub(crate) fn of_numbers<R, T: Cell>(
        name: &str,
        rows: &[R],
        field: impl Fn(&R) -> Field<&T>,
    ) -> Option<Self> {
        let first = rows.iter().position(|row| field(row).is_some())?;
        let (mut is_present, mut shape, mut all) = (vec![false; rows.len()], None, Vec::new());
        for (row, is_present) in rows.iter().zip(&mut is_present).skip(first) {
            let Some(cell) = field(row).flatten().filter(|cell| !cell.is_null()) else { continue };
            if shape.is_none() {
                all.reserve(rows.len() * shape.insert(cell.shape()).iter().product::<usize>());
            }
            cell.write(&mut all);
            *is_present = true;
        }
        let (name, shape) = (name.to_owned(), shape.unwrap_or_default());
        Some(Self { name, is_present, shape, numbers: T::numbers(all), words: Vec::new() })
    }

    /// For a field that JSON gives as one of a few words.
    pub(crate) fn of_words<R, T: PartialEq + Serialize>(
        name: &str,
        rows: &[R],
        field: impl Fn(&R) -> Field<&T>,
    ) -> Option<Self> {
        let mut known = Vec::new();
        let mut place = |word| {
            known.iter().position(|own| *own == word).unwrap_or_else(|| {
                known.push(word);
                known.len() - 1
            })
        };
        let places =
            Vec::from_iter(rows.iter().map(|row| field(row).map(|word| word.map(&mut place))));
        let text = |word: &T| Some(serde_json::to_value(word).ok()?.as_str()?.to_owned());
        Some(Self {
            words: known.into_iter().map(|word| text(word).expect("it is a word")).collect(),
            ..Self::of_numbers(name, &places, |place| place.as_ref().map(Option::as_ref))?
        })
    }

    /// The tuple that `_table.Column` names.
    pub(crate) fn into_python(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        let numbers = match self.numbers {
            Numbers::Reals(all) => all.into_pyarray(py).into_any(),
            Numbers::Complexes(all) => all.into_pyarray(py).into_any(),
            Numbers::Integers(all) => all.into_pyarray(py).into_any(),
            Numbers::Flags(all) => all.into_pyarray(py).into_any(),
        };
        let parts = (self.name, self.is_present.into_pyarray(py), self.shape, numbers, self.words);
        Ok(parts.into_pyobject(py)?.into_any())
    }
}
