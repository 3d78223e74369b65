//! A report of `simulate` on a loop, laid out for a person.

use epicycle_jobs::simulate::{LoopRow, Mode, Report, Row};

use crate::digits::{Digits, aligned, decimal, matrix};

const MODES: [&str; 2] = ["+", "−"];
const EQUATION: &str =
    "Equation   i dΦ/dt = [−(Δ + iΓ/2)σz + gσx]·Φ, whose modes + and − have the eigenvalues ±λ";
const IN_TABLES: Digits = Digits(5);

pub(super) fn text(report: &Report<LoopRow>, digits: Digits) -> String {
    let legend = "Pij is the share of the energy in mode i after a start in mode j; both are continued along the path.";
    match (&report.result, report.variables.is_empty()) {
        (Some(row), true) => single(row, digits),
        (Some(last), false) => {
            [EQUATION, &path(last), &mean_error(last, digits), "", legend, &table(report)]
                .join("\n")
        }
        (None, _) => table(report),
    }
}

fn single(row: &LoopRow, digits: Digits) -> String {
    let trust = if row.reliable { "reliable" } else { "NOT reliable" };
    let (error, mode) = (row.error_estimate, |index: usize| MODES[index].to_owned());
    let largest = row.lab_flow.as_flattened().iter().map(|entry| entry.norm()).fold(0.0, f64::max);
    let mut lines = vec![
        EQUATION.to_owned(),
        path(row),
        format!("Method     {}", method(row)),
        format!("Error      {error:.1e} (estimated, relative, worst entry), {trust}"),
        format!(
            "\nΦ at t/tf = {}, from each mode (columns) to each mode (rows), divided by exp({})",
            row.at, row.log_scale
        ),
        matrix(mode, [2, 2], |i, j| digits.complex(row.flow[i][j], error * row.flow[i][j].norm())),
        "\nThe same in the lab frame".to_owned(),
        matrix(
            |index| (index + 1).to_string(),
            [2, 2],
            |i, j| digits.complex(row.lab_flow[i][j], error * largest),
        ),
        "\nP, the share of the energy in each mode (rows) for each start (columns)".to_owned(),
        matrix(mode, [2, 2], |i, j| square(row, row.probabilities[i][j], digits)),
    ];
    if row.at == 1.0 && row.permutation == Some([1, 0]) {
        lines.push("The modes have changed places: energy that stayed in + is now in the state that − had at t = 0.".to_owned());
    }
    lines.push(format!("\nη          {} (energy in the lossy mode over that in the gain mode, after a start in the gain mode)", square(row, row.eta, digits)));
    lines.push(mean_error(row, digits));
    lines.extend(row.infidelity.map(|value| {
        format!("δΦ_I       {value:.4e} (infidelity of the Dyson series, averaged over time)")
    }));
    lines.join("\n")
}

/// The square of a ratio of entries, each of which has a relative error.
fn square(row: &LoopRow, value: f64, digits: Digits) -> String {
    digits.real(value, 4.0 * row.error_estimate * value)
}

fn path(row: &LoopRow) -> String {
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
    let modes = match row.permutation {
        Some([1, 0]) => {
            "\nModes      change places: at t_f, + is what − was at t = 0, and − what + was"
        }
        Some(_) => "\nModes      return to themselves",
        None => "",
    };
    let gain = row.gain_mode.map_or("none", |mode: Mode| MODES[mode.index()]);
    format!(
        "Loop       Γt_f = {:?}{units}{}, s = {}\nWinding    {windings}{modes}\nGain mode  {gain}\nIm Λ(t_f)  {}",
        row.duration,
        circle.unwrap_or_default(),
        row.orientation,
        decimal(row.total_phase.im),
    )
}

fn method(row: &LoopRow) -> String {
    match row.order {
        Some(order) => format!("{}, order {order}", row.method),
        None => format!("{}, {} bits", row.method, row.bits),
    }
}

fn mean_error(row: &LoopRow, digits: Digits) -> String {
    format!(
        "ε̄          {} (share of the energy in the wrong mode at t_f, over both starts and orientations)",
        mean(row, digits)
    )
}

fn mean(row: &LoopRow, digits: Digits) -> String {
    let shown = |value: f64| {
        digits.real(
            value,
            4.0 * value * if row.mean_error_reliable { row.mean_flow_error } else { 1.0 },
        )
    };
    row.mean_error.map_or_else(|| "missing".to_owned(), shown)
}

fn table(report: &Report<LoopRow>) -> String {
    let is_sweep = report.result.is_none();
    let has_infidelity = report.rows.iter().any(|row| row.infidelity.is_some());
    let has_units =
        report.rows.iter().any(|row| row.values.contains_key("duration") && row.gamma != 1.0);
    let cells =
        |row: &LoopRow| {
            let mut cells: Vec<String> =
                report.variables.iter().map(|name| decimal(row.variable(name))).collect();
            cells.extend(has_units.then(|| decimal(row.tf)));
            cells.push(decimal(row.log_scale));
            cells.extend(
                row.probabilities
                    .as_flattened()
                    .iter()
                    .chain([&row.eta])
                    .map(|&value| square(row, value, IN_TABLES)),
            );
            cells.extend(is_sweep.then(|| mean(row, Digits(6))));
            cells.extend(has_infidelity.then(|| {
                row.infidelity.map_or("missing".to_owned(), |value| format!("{value:.3e}"))
            }));
            let trust = if row.reliable { "yes" } else { "NO" };
            cells.extend([
                row.method.to_string(),
                format!("{:.0e}", row.error_estimate),
                trust.to_owned(),
            ]);
            cells
        };
    let variables = report.variables.iter().map(|name| match name.as_str() {
        _ if !is_sweep => "t/tf",
        "duration" => "duration=Γt_f",
        name => name,
    });
    let mut header: Vec<&str> = variables.chain(has_units.then_some("t_f")).collect();
    header.extend(["log_scale", "P++", "P+−", "P−+", "P−−", "η"]);
    header.extend(is_sweep.then_some("mean_error"));
    header.extend(has_infidelity.then_some("δΦ_I"));
    header.extend(["method", "error", "reliable"]);
    let header = header.into_iter().map(str::to_owned).collect();
    aligned(&Vec::from_iter([header].into_iter().chain(report.rows.iter().map(cells))))
}
