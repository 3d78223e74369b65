//! Tables of numbers: named columns, for waveforms and the data of figures, and matrices.

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::Error;

/// Columns of one length. NaN marks a missing value.
#[derive(Debug, Clone)]
pub struct Table(pub Vec<(String, Vec<f64>)>);

impl Table {
    pub(crate) fn new(name: &str, first: impl IntoIterator<Item = f64>) -> Self {
        Self(vec![(name.to_owned(), first.into_iter().collect())])
    }

    pub(crate) fn push(&mut self, name: impl Into<String>, column: impl IntoIterator<Item = f64>) {
        let column: Vec<f64> = column.into_iter().collect();
        assert_eq!(column.len(), self.0[0].1.len(), "the columns of a table are equally long");
        self.0.push((name.into(), column));
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(own, _)| own == name)
    }

    pub(crate) fn negate(&mut self, name: &str) {
        let columns = self.0.iter_mut().filter(|(own, _)| own == name);
        columns.flat_map(|(_, column)| column).for_each(|value| *value = -*value);
    }

    /// The points of one column against another.
    pub(crate) fn points(&self, x: &str, y: &str) -> Vec<(f64, f64)> {
        let column = |name: &str| {
            let found = self.0.iter().find(|column| column.0 == name);
            found.expect("a column of this table").1.iter().copied()
        };
        column(x).zip(column(y)).collect()
    }

    /// Every number reads back to the same bits, and a missing one is an empty field.
    pub(crate) fn to_csv(&self) -> Result<String, Error> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.0.iter().map(|(name, _)| name))?;
        for row in 0..self.0[0].1.len() {
            // Adding zero turns −0 into 0.
            let values = self.0.iter().map(|(_, column)| column[row] + 0.0);
            writer.serialize(values.map(|x| x.is_finite().then_some(x)).collect::<Vec<_>>())?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }
}

/// `count` numbers in equal steps, with both ends.
pub(crate) fn evenly(first: f64, last: f64, count: usize) -> Vec<f64> {
    (0..count).map(|index| first + (last - first) * index as f64 / (count - 1) as f64).collect()
}

/// A matrix as a list of rows.
pub type Rows<T = Complex64> = Vec<Vec<T>>;

pub(crate) fn rows<T: Copy>(matrix: &DMatrix<T>) -> Rows<T> {
    (0..matrix.nrows())
        .map(|row| (0..matrix.ncols()).map(|column| matrix[(row, column)]).collect())
        .collect()
}
