//! The whole pipeline against direct quadrature: at order N the error falls as T^−(N+1).

mod direct;
mod generators;
mod paper;

use epicycle_jobs::Rows;
use epicycle_jobs::eval::{Evaluation, Options, Report};

use direct::Matrix;

fn evaluate(options: &Options, time: f64) -> Report {
    Evaluation::new(options, &[time], &|_| ()).unwrap().report(time, &|_| ()).unwrap()
}

fn matrix(rows: &Rows) -> Matrix {
    Matrix::from_fn(rows.len(), rows.len(), |row, column| rows[row][column])
}

/// The power of T with which an error falls between two durations.
fn slope(durations: [f64; 2], errors: [f64; 2]) -> f64 {
    (errors[0] / errors[1]).ln() / (durations[1] / durations[0]).ln()
}
