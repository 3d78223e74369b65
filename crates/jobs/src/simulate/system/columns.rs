//! The rows as CSV. Levels and modes count from 1 in the headings.

use std::io;

use num_complex::Complex64;

use super::SystemRow;
use crate::simulate::Report;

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
    pub fn write_csv(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let any = |has: &dyn Fn(&SystemRow) -> bool| self.table().iter().any(has);
        let vectors: Vec<_> =
            VECTORS.iter().filter(|(_, of)| any(&|row| of(row).is_some())).collect();
        let matrices: Vec<_> =
            MATRICES.iter().filter(|(_, of)| any(&|row| of(row).is_some())).collect();
        let (has_populations, has_modes) =
            (any(&|row| row.populations.is_some()), any(&|row| row.probabilities.is_some()));
        let levels = self.table()[0].levels();
        let places = || (0..levels).flat_map(|i| (0..levels).map(move |j| (i, j)));
        self.write(out, |row, line| {
            line.number("duration", row.duration);
            line.whole("orientation", row.orientation);
            line.number("at", row.at);
            line.number("t", row.at * row.duration);
            line.text("method", row.method.name());
            line.number("error_estimate", row.error_estimate);
            line.truth("reliable", row.reliable);
            line.number("mean_error", row.mean_error.flatten());
            line.number("log_scale", row.log_scale);
            line.number("state_log_scale", row.state_log_scale);
            for i in (0..levels).filter(|_| has_populations) {
                line.number(
                    format_args!("population_{}", i + 1),
                    row.populations.iter().flatten().next().map(|all| all[i]),
                );
            }
            for (i, j) in places().filter(|_| has_modes) {
                line.number(
                    format_args!("probability_{}_{}", i + 1, j + 1),
                    row.probabilities.as_ref().map(|all| all[i][j]),
                );
            }
            for ((name, of), i) in
                vectors.iter().flat_map(|vector| (0..levels).map(move |i| (vector, i)))
            {
                line.complex(format_args!("{name}_{}", i + 1), of(row).map(|all| all[i]));
            }
            for ((name, of), (i, j)) in
                matrices.iter().flat_map(|matrix| places().map(move |place| (matrix, place)))
            {
                line.complex(
                    format_args!("{name}_{}_{}", i + 1, j + 1),
                    of(row).map(|all| all[i][j]),
                );
            }
        })
    }
}
