//! The plot of a trace, a sweep or a map.

use std::f64::consts::LOG10_E;

use super::SystemRow;
use crate::plot::{Axis, Chart, Curve, Stroke};
use crate::simulate::pictures::{Series, map};
use crate::simulate::sweep::Sweep;

/// With more curves than colours, a legend would mislead.
const NAMED: usize = 7;
/// A share that does not show on a linear axis.
const UNSEEN: f64 = 0.01;
const MAPPED_LEVELS: usize = 3;
/// A total that changes by more decades than this gets a panel of its own, beside the shares.
const DECADES: f64 = 2.0;

pub(in crate::simulate) fn charts(sweeps: &[Sweep], rows: &[SystemRow]) -> Vec<Chart> {
    let has_mean_error =
        !sweeps.is_empty() && rows.iter().any(|row| row.mean_error.flatten().is_some());
    let (levels, has_state) = (rows[0].levels(), rows[0].populations.is_some());
    let origin = if has_state { "" } else { ", from level 1" };
    let series = match sweeps {
        [] => Series::new("at", "$t/t_{f}$", rows),
        [sweep] => Series::new(&sweep.name, &sweep.name, rows),
        [x, y, ..] => {
            let of = |colour, value: &dyn Fn(&SystemRow) -> Option<f64>| {
                map([x, y], [&x.name, &y.name], rows, colour, value)
            };
            let shares = (usize::from(levels == 2)..levels.min(MAPPED_LEVELS)).map(|level| {
                of(Axis::linear(format!("Share of level {}{origin}", level + 1)), &|row| {
                    Some(row.shares()[level])
                })
            });
            let mean_error =
                has_mean_error.then(|| of(Axis::log("$ε̄$"), &|row| row.mean_error.flatten()));
            return mean_error.into_iter().chain(shares).collect();
        }
    };
    let label = |kind: &str, index: usize| {
        if levels <= NAMED { format!("{kind} {}", index + 1) } else { String::new() }
    };
    let each = |y: Axis, kind: &str, value: &dyn Fn(&SystemRow, usize) -> Option<f64>| {
        (0..levels).fold(series.chart(y), |chart, index| {
            chart.with(series.curve(&label(kind, index), |row| value(row, index)))
        })
    };

    let mut charts = Vec::new();
    if rows.iter().all(|row| decades(row).abs() <= DECADES) {
        let population =
            |row: &SystemRow, level: usize| Some(row.shares()[level] * 10f64.powf(decades(row)));
        let name = format!("Population{origin}");
        charts.push(if hardly_moves(rows) {
            each(Axis::log(name), "level", &|row, level| {
                population(row, level).filter(|_| is_resolved(row, row.shares()[level]))
            })
        } else {
            each(Axis::linear(name), "level", &population)
        });
    } else {
        charts.push(each(
            Axis::linear(format!("Share of the population{origin}")),
            "level",
            &|row, level| Some(row.shares()[level]),
        ));
        charts.push(
            series
                .chart(Axis::exponents("Total population"))
                .with(series.curve("", |row| Some(decades(row))).colour(6)),
        );
    }
    if levels == 2 && rows[0].density.is_some() {
        let coherence = series.curve("", |row| Some(row.density.as_ref()?[0][1].norm()));
        charts.push(
            series.chart(Axis::linear("Coherence |$ρ_{12}$|/tr $ρ$")).with(coherence.colour(6)),
        );
    }
    if has_mean_error {
        charts.push(
            series
                .chart(Axis::log("Mean error $ε̄$"))
                .with(series.curve("", |row| row.mean_error.flatten()).colour(6)),
        );
    }
    if rows.iter().any(|row| row.eigenvalues.is_some()) {
        let leaving = |row: &SystemRow, mode: usize| {
            let shares =
                row.probabilities.as_ref()?.iter().enumerate().filter(|(other, _)| *other != mode);
            Some(shares.map(|(_, shares)| shares[mode]).sum())
                .filter(|&share| is_resolved(row, share))
        };
        // Under a constant H nothing leaves, and the panel would be empty.
        if rows.iter().any(|row| (0..levels).any(|mode| leaving(row, mode).is_some())) {
            charts.push(each(Axis::log("Share that leaves the mode"), "mode", &leaving));
        }
        charts.push(match rows.iter().all(SystemRow::has_real_spectrum) {
            true => each(Axis::linear("$λ$"), "mode", &|row, mode| {
                Some(row.eigenvalues.as_ref()?[mode].re)
            }),
            false => (0..levels).fold(
                Chart::new(Axis::linear("Re $λ$"), Axis::linear("Im $λ$")).padded(),
                |chart, mode| {
                    let path = series
                        .rows()
                        .iter()
                        .filter_map(|row| row.eigenvalues.as_ref())
                        .map(|all| (all[mode].re, all[mode].im));
                    let start =
                        Curve::new("", path.clone().take(1)).stroke(Stroke::Markers).colour(mode);
                    chart
                        .with(Curve::new(label("mode", mode), path).colour(mode).arrows())
                        .with(start)
                },
            ),
        });
    }
    charts
}

/// Whether a share of the energy stands out from the error of its amplitude.
fn is_resolved(row: &SystemRow, share: f64) -> bool {
    share.sqrt() > 10.0 * row.error_estimate
}

/// Whether some amplitude leaves a level, but so little that a linear axis would hide it.
fn hardly_moves(rows: &[SystemRow]) -> bool {
    let stays = |level: usize| rows.iter().all(|row| row.shares()[level] > 1.0 - UNSEEN);
    let is_split = |row: &SystemRow| {
        row.shares().into_iter().filter(|&share| is_resolved(row, share)).count() > 1
    };
    rows[0].density.is_none() && (0..rows[0].levels()).any(stays) && rows.iter().any(is_split)
}

/// log₁₀ of the total population.
fn decades(row: &SystemRow) -> f64 {
    let total = |amplitudes: &mut dyn Iterator<Item = f64>, log_scale: f64| {
        amplitudes.sum::<f64>().log10() + 2.0 * log_scale * LOG10_E
    };
    match (row.state.as_ref().zip(row.state_log_scale), &row.lab_flow) {
        (Some((state, log_scale)), _) => {
            total(&mut state.iter().map(|amplitude| amplitude.norm_sqr()), log_scale)
        }
        (None, Some(flow)) => total(&mut flow.iter().map(|row| row[0].norm_sqr()), row.log_scale),
        (None, None) => row.log_scale * LOG10_E,
    }
}
