//! The samples of a design: how many it takes, and their table.

use epicycle_formula::unused_name;
use epicycle_runtime::control::{Controls, Experiment, Knob, Waveforms};

use super::Options;
use crate::{Error, Progress, Table};

/// The fewest and the most intervals that are chosen.
const INTERVALS: [usize; 2] = [1000, 64_000];

/// Whether ε̄ from samples is about as good as that of the design.
pub(super) fn keeps(replayed: f64, designed: f64) -> bool {
    replayed <= designed + allowance(designed)
}

fn allowance(designed: f64) -> f64 {
    0.1 * designed + 1e-14
}

/// The samples, and their ε̄.
pub(super) fn replayed(
    options: &Options,
    experiment: &Experiment,
    controls: &Controls,
    designed: f64,
    progress: Progress,
) -> Result<(Waveforms, f64), Error> {
    let with = |count: usize| {
        progress(&format!("replaying {count} samples"));
        let waveforms = experiment.waveforms(controls, count)?;
        let error = experiment.replayed_error(&waveforms, options.interpolation);
        let blame = |cause| {
            Error::new(format!(
                "played as {count} samples: {cause}; try other --samples or --interpolation"
            ))
        };
        error.map(|error| (waveforms, error)).map_err(blame)
    };
    let mut found = with(options.samples.unwrap_or(INTERVALS[0] + 1))?;
    let mut intervals = INTERVALS[0];
    while options.samples.is_none() && intervals < INTERVALS[1] && !keeps(found.1, designed) {
        // At a kink, or with straight lines, the excess falls as the fourth power of the spacing.
        let factor = ((found.1 - designed) / allowance(designed)).powf(0.25).min(64.0).ceil();
        intervals = INTERVALS[1].min(intervals * (factor as usize).next_power_of_two().max(2));
        found = with(intervals + 1)?;
    }
    Ok(found)
}

/// What an instrument must play in each orientation, and the controls alone. A complex value takes two columns.
pub(super) fn table(
    knobs: &[Knob],
    Waveforms { times, values, controls, .. }: &Waveforms,
) -> Table {
    let mut table = Table::new("t", times.iter().copied());
    let mut push = |name: String, column: Vec<f64>| {
        table.push(unused_name(&name, |name| table.has(name)), column)
    };
    for (columns, suffix) in values.iter().zip(["", "_reversed"]) {
        for (index, (knob, column)) in knobs.iter().zip(columns).enumerate() {
            push(format!("{}{suffix}", knob.name), column.iter().map(|value| value.re).collect());
            if values.iter().flat_map(|columns| &columns[index]).any(|value| value.im != 0.0) {
                push(
                    format!("{}_im{suffix}", knob.name),
                    column.iter().map(|value| value.im).collect(),
                );
            }
        }
    }
    knobs
        .iter()
        .zip(controls)
        .for_each(|(knob, column)| push(format!("{}_c", knob.name), column.clone()));
    table
}

/// Whether a text is such a table: each row holds the same bare path as the one that mirrors it in time.
pub(super) fn is_untouched(text: &str) -> bool {
    let mut lines = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let Some(header) = lines.next().filter(|header| header[0] == "t") else { return false };
    let numbers = |cells: Vec<&str>| {
        cells
            .iter()
            .map(|cell| cell.parse().ok())
            .collect::<Option<Vec<f64>>>()
            .filter(|row| row.len() == header.len())
    };
    let Some(rows) = lines.map(numbers).collect::<Option<Vec<_>>>().filter(|rows| rows.len() > 1)
    else {
        return false;
    };
    let column = |name: String| header.iter().position(|own| *own == name);
    // The part of a row that stays when the control is taken off, against the same in its mirror image.
    let is_mirrored = |own: usize, misfit: &dyn Fn(&[f64], &[f64]) -> f64| {
        let size = rows.iter().fold(0.0, |size, row| row[own].abs().max(size));
        rows.iter()
            .zip(rows.iter().rev())
            .all(|(row, other)| misfit(row, other).abs() <= 1e-9 * size)
    };
    let knobs = header.iter().enumerate().filter_map(|(own, name)| {
        Some((own, column(format!("{name}_reversed"))?, column(format!("{name}_c"))?))
    });
    // The paper takes Δ_c from Δ.
    let is_kept = |(own, back, control): (usize, usize, usize)| {
        [1.0, -1.0].iter().any(|sign| {
            is_mirrored(own, &|row, other| {
                row[own] - other[back] - sign * (row[control] - other[control])
            })
        })
    };
    knobs.clone().next().is_some()
        && knobs.into_iter().all(is_kept)
        && is_mirrored(0, &|row, other| row[0] + other[0] - rows[rows.len() - 1][0])
}
