//! The rows as CSV. Levels and modes count from 1 in the headings.

use num_complex::Complex64;

use super::SystemRow;
use crate::simulate::Report;
use crate::{Error, Rows};

type List<T> = fn(&SystemRow) -> Option<&Vec<T>>;

const VECTORS: [(&str, List<Complex64>); 2] =
    [("state", |row| row.state.as_ref()), ("eigenvalue", |row| row.eigenvalues.as_ref())];
const MATRICES: [(&str, List<Vec<Complex64>>); 3] = [
    ("density", |row| row.density.as_ref()),
    ("flow", |row| row.flow.as_ref()),
    ("lab_flow", |row| row.lab_flow.as_ref()),
];

impl Report<SystemRow> {
    /// The [`table`](Self::table) as CSV, with a header and every digit. What is missing is empty.
    pub fn to_csv(&self) -> Result<String, Error> {
        let any = |has: &dyn Fn(&SystemRow) -> bool| self.table().iter().any(has);
        let vectors: Vec<_> =
            VECTORS.iter().filter(|(_, of)| any(&|row| of(row).is_some())).collect();
        let matrices: Vec<_> =
            MATRICES.iter().filter(|(_, of)| any(&|row| of(row).is_some())).collect();
        let (has_populations, has_modes) =
            (any(&|row| row.populations.is_some()), any(&|row| row.probabilities.is_some()));
        let levels = self.table()[0].levels();
        let places = || (0..levels).flat_map(|i| (0..levels).map(move |j| (i, j)));
        let text = |value: Option<f64>| value.map(|value| format!("{value:?}")).unwrap_or_default();

        self.csv(|row, cell| {
            let plain = [
                ("duration", text(Some(row.duration))),
                ("orientation", row.orientation.to_string()),
                ("at", text(Some(row.at))),
                ("t", text(Some(row.at * row.duration))),
                ("method", row.method.to_string()),
                ("error_estimate", text(Some(row.error_estimate))),
                ("reliable", row.reliable.to_string()),
                ("mean_error", text(row.mean_error.flatten())),
                ("log_scale", text(Some(row.log_scale))),
                ("state_log_scale", text(row.state_log_scale)),
            ];
            plain.into_iter().for_each(|(name, text)| cell(&|| name.to_owned(), text));
            for i in (0..levels).filter(|_| has_populations) {
                cell(
                    &|| format!("population_{}", i + 1),
                    text(row.populations.iter().flatten().next().map(|all| all[i])),
                );
            }
            for (i, j) in places().filter(|_| has_modes) {
                cell(
                    &|| format!("probability_{}_{}", i + 1, j + 1),
                    text(row.probabilities.as_ref().map(|all: &Rows<f64>| all[i][j])),
                );
            }
            let mut complex = |name: &dyn Fn() -> String, value: Option<Complex64>| {
                cell(&|| name() + "_re", text(value.map(|value| value.re)));
                cell(&|| name() + "_im", text(value.map(|value| value.im)));
            };
            for ((name, of), i) in
                vectors.iter().flat_map(|vector| (0..levels).map(move |i| (vector, i)))
            {
                complex(&|| format!("{name}_{}", i + 1), of(row).map(|all| all[i]));
            }
            for ((name, of), (i, j)) in
                matrices.iter().flat_map(|matrix| places().map(move |place| (matrix, place)))
            {
                complex(&|| format!("{name}_{}_{}", i + 1, j + 1), of(row).map(|all| all[i][j]));
            }
        })
    }
}
