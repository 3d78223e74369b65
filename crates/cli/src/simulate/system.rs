//! A report of `simulate` on a system, laid out for a person. Levels and modes count from 1.

use epicycle_jobs::Rows;
use epicycle_jobs::simulate::{Equation, Report, Row, SystemRow};
use num_complex::Complex64;

use crate::digits::{Digits, aligned, decimal, matrix};

const IN_TABLES: Digits = Digits(5);

/// ε̄ comes from flows that meet the `tolerance`.
pub(super) fn text(report: &Report<SystemRow>, tolerance: f64) -> String {
    let (first, digits) = (&report.table()[0], Digits::for_tolerance(tolerance));
    let mut lines = vec![equation(first)];
    if let Some(row) = &report.result {
        let direction = if row.orientation == 1 { "" } else { ", run backwards" };
        lines.push(format!("Duration   t_f = {:?}{direction}", row.duration));
        lines.extend(exchange(row, digits, tolerance));
    }
    match report.variables.is_empty() {
        true => lines.extend(single(first, digits)),
        false => lines.push(table(report, tolerance)),
    }
    lines.join("\n")
}

fn equation(row: &SystemRow) -> String {
    let equation = match row.equation {
        Equation::Schroedinger => "i dΦ/dt = H(t)·Φ from Φ = 1",
        Equation::Master => {
            "dρ/dt = −i(Hρ − ρH†) + Σ[LρL† − (L†Lρ + ρL†L)/2] + Σ[VρV† − (V²ρ + ρV†²)/2], with jumps L and noises V"
        }
        Equation::Generator => "dΦ/dt = generator·Φ from Φ = 1, with phases exp(i∫rate dt)",
    };
    format!(
        "Equation   {equation}, for {} level{}",
        row.levels(),
        if row.levels() == 1 { "" } else { "s" }
    )
}

/// What a closed path does to the modes.
fn exchange(row: &SystemRow, digits: Digits, tolerance: f64) -> Vec<String> {
    let Some(permutation) = &row.permutation else { return Vec::new() };
    let moves = permutation
        .iter()
        .enumerate()
        .filter(|(from, to)| from != *to)
        .map(|(from, to)| format!("{} → {}", from + 1, to + 1));
    let modes = match Vec::from_iter(moves).join(", ") {
        moves if moves.is_empty() => "Modes      return to themselves".to_owned(),
        moves => format!(
            "Modes      change places, {moves}: at t_f each is the state that the next had at t = 0"
        ),
    };
    let mean_error = row.mean_error.flatten().zip(row.target_mode).map(|(error, target)| {
        format!(
            "ε̄          {} (share of the energy at t_f outside mode {}, which gains most, over all starts and both orientations)",
            digits.square(error, tolerance / 10.0),
            target + 1
        )
    });
    [modes].into_iter().chain(mean_error).collect()
}

fn single(row: &SystemRow, digits: Digits) -> Vec<String> {
    let (levels, error, number) =
        (row.levels(), row.error_estimate, |index: usize| (index + 1).to_string());
    let trust = if row.reliable { "reliable" } else { "NOT reliable" };
    let time = format!("t = {}", row.at * row.duration);
    let columns = |rows: &Rows, error: f64| {
        let sizes: Vec<f64> =
            (0..levels).map(|j| largest(rows.iter().map(|row| &row[j]))).collect();
        matrix(number, [levels; 2], |i, j| digits.complex(rows[i][j], error * sizes[j] + 1e-300))
    };
    let mut lines = vec![
        row.order.map_or(format!("Method     {}, {} bits", row.method, row.bits), |order| {
            format!("Method     series, through order {order}")
        }),
        format!(
            "Error      {error:.1e} (estimated, relative to the largest entry of each column), {trust}"
        ),
    ];
    if let Some(flow) = &row.lab_flow {
        lines.push(format!(
            "\nΦ at {time}, from each level (columns) to each level (rows), divided by exp({:?})",
            row.log_scale
        ));
        lines.push(columns(flow, error));
    }
    if let Some(density) = &row.density {
        lines.push(format!(
            "\nρ at {time}, divided by its trace, which is exp({:?})",
            row.log_scale
        ));
        lines.push(matrix(number, [levels; 2], |i, j| digits.complex(density[i][j], error)));
    }
    if let (Some(values), Some(flow), Some(shares)) =
        (&row.eigenvalues, &row.flow, &row.probabilities)
    {
        let size = largest(values.iter());
        lines.push(format!("\nλ at {time}. The modes are the eigenvectors of H, numbered at t = 0 by falling Re λ and then followed"));
        lines.push(matrix(number, [levels, 1], |i, _| {
            digits.complex(values[i], error.max(1e-16) * size)
        }));
        lines.push(
            "\nΦ from each mode at t = 0 (columns) to each mode now (rows), on the same scale"
                .to_owned(),
        );
        lines.push(columns(flow, error + row.phase_error.unwrap_or(0.0)));
        lines.push(
            "\nP, the share of the energy in each mode (rows) for each start (columns)".to_owned(),
        );
        lines.push(matrix(number, [levels; 2], |i, j| digits.square(shares[i][j], error)));
        if row.at == 1.0
            && row.permutation.iter().flatten().enumerate().any(|(from, to)| from != *to)
        {
            lines.push("The modes have changed places: energy that stayed in its mode is now in another mode's first state.".to_owned());
        }
    }
    if let Some((state, log_scale)) = row.state.as_ref().zip(row.state_log_scale) {
        lines.push(format!("\nψ = Φ·initial, divided by exp({log_scale:?})"));
        lines.push(matrix(number, [levels, 1], |i, _| digits.complex(state[i], error)));
    }
    if let Some(Some(populations)) = &row.populations {
        lines.push("\nThe population of each level, not normalised".to_owned());
        lines.push(matrix(number, [levels, 1], |i, _| population(row, populations, i, digits)));
    }
    lines
}

fn largest<'a>(values: impl Iterator<Item = &'a Complex64>) -> f64 {
    values.map(|value| value.norm()).fold(0.0, f64::max)
}

fn population(row: &SystemRow, all: &[f64], level: usize, digits: Digits) -> String {
    let total: f64 = all.iter().sum();
    match row.density {
        Some(_) => digits.real(all[level], row.error_estimate * total),
        None => digits.square(all[level], row.error_estimate * total.sqrt()),
    }
}

fn table(report: &Report<SystemRow>, tolerance: f64) -> String {
    let any = |has: fn(&SystemRow) -> bool| report.rows.iter().any(has);
    let (levels, is_sweep) = (report.rows[0].levels(), report.result.is_none());
    let has_populations = any(|row| row.populations.is_some());
    let has_modes = !has_populations && any(|row| row.probabilities.is_some());
    let has_mean_error = is_sweep && any(|row| row.mean_error.flatten().is_some());
    let (legend, heading): (_, fn(usize) -> String) = match (has_populations, has_modes) {
        (true, _) => ("pj is the population of level j, not normalised", |j| format!("p{j}")),
        (_, true) => (
            "Pjj is the share of the energy that stays in mode j, which is followed along the path",
            |j| format!("P{j}{j}"),
        ),
        _ => ("pj is the share of level j after a start in level 1", |j| format!("p{j}")),
    };
    let cells = |row: &SystemRow| {
        let level = |j: usize| match (&row.populations, &row.probabilities) {
            (Some(all), _) => all.as_ref().map(|all| population(row, all, j, IN_TABLES)),
            (_, shares) if has_modes => {
                shares.as_ref().map(|shares| IN_TABLES.square(shares[j][j], row.error_estimate))
            }
            _ => Some(IN_TABLES.square(row.shares()[j], row.error_estimate)),
        };
        let mean_error = has_mean_error.then(|| {
            row.mean_error.flatten().map(|error| IN_TABLES.square(error, tolerance / 10.0))
        });
        let mut cells: Vec<String> =
            report.variables.iter().map(|name| decimal(row.variable(name))).collect();
        cells.extend((!is_sweep).then(|| decimal(row.at * row.duration)));
        cells.push(format!("{:.6}", if row.log_scale.abs() < 5e-7 { 0.0 } else { row.log_scale }));
        cells.extend(
            (0..levels)
                .map(level)
                .chain(mean_error)
                .map(|cell| cell.unwrap_or_else(|| "missing".to_owned())),
        );
        cells.extend([
            format!("{:.0e}", row.error_estimate),
            if row.reliable { "yes" } else { "NO" }.to_owned(),
        ]);
        cells
    };
    let mut header =
        if is_sweep { report.variables.clone() } else { vec!["t/tf".to_owned(), "t".to_owned()] };
    header.push("log_scale".to_owned());
    header.extend((1..=levels).map(heading));
    header.extend(
        has_mean_error
            .then_some("mean_error")
            .into_iter()
            .chain(["error", "reliable"])
            .map(str::to_owned),
    );
    let lines = Vec::from_iter([header].into_iter().chain(report.rows.iter().map(cells)));
    format!(
        "\n{legend}. log_scale is the logarithm of the size of Φ or ρ, and scales no other column. --csv gives everything.\n{}",
        aligned(&lines)
    )
}
