//! A report of `simulate`, laid out for a person.

use epicycle_jobs::simulate::{Mode, Report, Row, Variable};
use num_complex::Complex64;

const MODES: [&str; 2] = ["+", "−"];

pub(super) fn text(report: &Report) -> String {
    match (report.variable, &report.result) {
        (Some(variable), None) => table(variable, &report.rows),
        (Some(variable), Some(last)) => {
            format!("{}\n{}\n\n{}", path(last), mean_error(last), table(variable, &report.rows))
        }
        (None, result) => result.iter().map(single).collect(),
    }
}

fn single(row: &Row) -> String {
    let trust = if row.reliable { "reliable" } else { "NOT reliable" };
    let complex = |z: &Complex64| {
        format!(
            "{:>16.9e} {} {:<16}",
            z.re + 0.0,
            if z.im < 0.0 { "-" } else { "+" },
            format!("{:.9e}i", z.im.abs())
        )
    };
    let mut lines = vec![
        path(row),
        format!("Method     {}", method(row)),
        format!(
            "Error      {:.1e} (estimated, relative, worst entry), {trust}",
            row.error_estimate
        ),
        format!("\nΦ at t/tf = {}, divided by exp({})", row.at, row.log_scale),
        matrix(MODES, &row.flow, complex),
        "\nThe same in the lab frame".to_owned(),
        matrix(["1", "2"], &row.lab_flow, complex),
        "\nP, the share of the energy in each mode (rows) for each start (columns)".to_owned(),
        matrix(MODES, &row.probabilities, |share| format!("{share:>16.9e}")),
        format!("\nη          {:.9e}", row.eta),
        mean_error(row),
    ];
    lines.extend(row.infidelity.map(|value| format!("δΦ_I       {value:.4e}")));
    lines.join("\n")
}

fn path(row: &Row) -> String {
    let circle = row
        .radius
        .zip(row.alpha)
        .map(|(r, alpha)| format!(", circle with r = {r:?}, α = {alpha:?}"));
    let units = if row.gamma == 1.0 {
        String::new()
    } else {
        format!(" (t_f = {:?}, Γ = {:?})", row.tf, row.gamma)
    };
    let windings = match row.windings {
        Some([upper, lower]) => format!("{upper} about g = +Γ/2, {lower} about g = −Γ/2"),
        None => "none: the path is open".to_owned(),
    };
    let gain = row.gain_mode.map_or("none", |mode: Mode| MODES[mode.index()]);
    format!(
        "Loop       Γt_f = {:?}{units}{}, s = {}\nWinding    {windings}\nGain mode  {gain}\nIm Λ(t_f)  {}",
        row.duration,
        circle.unwrap_or_default(),
        row.orientation,
        decimal(row.total_phase.im),
    )
}

fn method(row: &Row) -> String {
    match row.order {
        Some(order) => format!("{}, order {order}", row.method),
        None => format!("{}, {} bits", row.method, row.bits),
    }
}

fn mean_error(row: &Row) -> String {
    format!("ε̄          {} (at t_f, over both orientations)", optional(row.mean_error, 9))
}

fn matrix<T>(names: [&str; 2], rows: &[[T; 2]; 2], entry: impl Fn(&T) -> String) -> String {
    let line = |i: usize| format!("  {}  {}  {}", names[i], entry(&rows[i][0]), entry(&rows[i][1]));
    format!("{}\n{}", line(0).trim_end(), line(1).trim_end())
}

fn table(variable: Variable, rows: &[Row]) -> String {
    let has_infidelity = rows.iter().any(|row| row.infidelity.is_some());
    let has_units = variable == Variable::Duration && rows.iter().any(|row| row.gamma != 1.0);
    let cells = |row: &Row| {
        let mut cells = vec![decimal(variable.of(row))];
        cells.extend(has_units.then(|| decimal(row.tf)));
        cells.push(decimal(row.log_scale));
        cells.extend(
            row.probabilities.as_flattened().iter().chain([&row.eta]).map(|p| format!("{p:.4e}")),
        );
        cells.extend((variable != Variable::At).then(|| optional(row.mean_error, 5)));
        cells.extend(has_infidelity.then(|| optional(row.infidelity, 3)));
        let trust = if row.reliable { "yes" } else { "NO" };
        cells.extend([
            row.method.to_string(),
            format!("{:.0e}", row.error_estimate),
            trust.to_owned(),
        ]);
        cells
    };
    let first = match variable {
        Variable::At => "t/tf".to_owned(),
        Variable::Duration => "duration=Γt_f".to_owned(),
        _ => variable.to_string(),
    };
    let mut header = vec![&*first];
    header.extend(has_units.then_some("t_f"));
    header.extend(["log_scale", "P++", "P+−", "P−+", "P−−", "η"]);
    header.extend((variable != Variable::At).then_some("mean_error"));
    header.extend(has_infidelity.then_some("δΦ_I"));
    header.extend(["method", "error", "reliable"]);

    let header = header.into_iter().map(str::to_owned).collect();
    let lines: Vec<Vec<String>> = [header].into_iter().chain(rows.iter().map(cells)).collect();
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let aligned = |line: &Vec<String>| {
        line.iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:>width$}"))
            .collect::<Vec<_>>()
            .join("  ")
    };
    lines.iter().map(aligned).collect::<Vec<_>>().join("\n")
}

fn decimal(value: f64) -> String {
    let is_plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    if is_plain { format!("{value:.6}") } else { format!("{value:.6e}") }
}

fn optional(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "missing".to_owned(), |value| format!("{value:.decimals$e}"))
}
