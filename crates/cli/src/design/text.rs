//! A report of `design`, laid out for a person.

use std::f64::consts::LOG10_E;

use epicycle_jobs::design::{Equations, OfLoop, Report};

use crate::digits::aligned;

type Line = (&'static str, String);

pub(super) fn text(report: &Report) -> String {
    let lines = summary(report).into_iter().map(|(name, value)| format!("{name:<21}{value}"));
    let parts =
        [Some(Vec::from_iter(lines).join("\n")), scenarios(report), Some(coefficients(report))];
    Vec::from_iter(parts.into_iter().flatten()).join("\n\n")
}

fn summary(report: &Report) -> Vec<Line> {
    let method = match report.of_loop.as_ref().and_then(|own| own.equations.as_ref()) {
        None => "refined on the exact flow".to_owned(),
        Some(Equations { order, equations, rank, residual }) => {
            format!(
                "Magnus, order {order}: {equations} equations of rank {rank}, residual {residual:.1e}"
            )
        }
    };
    let verdict = match report.error_before / report.error_after {
        _ if !report.helps => "the correction does not help".to_owned(),
        ratio if ratio < 1.0 => "larger, for the sake of the worst scenario".to_owned(),
        ratio => format!("{} times smaller", rounded(ratio)),
    };
    let unit = if report.of_loop.is_some() { "Γt_f" } else { "t_f" };
    let mut lines = vec![
        ("method", method),
        // Single precision hides the round-off of the product.
        ("duration", format!("{unit} = {}", report.duration as f32)),
        ("mean error before", format!("{:.4e}", report.error_before)),
        ("mean error after", format!("{:.4e}  ({verdict})", report.error_after)),
    ];
    if !report.scenarios.is_empty() {
        lines.push((
            "  worst scenario",
            format!("{:.4e}  ({:.2e} before)", report.error_worst, report.error_worst_before),
        ));
    }
    if let Some((after, before)) = report.error_noisy.zip(report.error_noisy_before) {
        lines.push(("  with noise", format!("{after:.4e}  ({before:.2e} before)")));
    }
    lines.push((
        "  as samples",
        format!(
            "{:.4e}  ({} of them, {})",
            report.error_replayed, report.samples, report.interpolation
        ),
    ));
    if let Some([weak, strong]) = report.of_loop.as_ref().map(|own| own.error_miscalibrated) {
        lines.push((
            "  fields 1% off",
            format!("{weak:.2e} if too weak, {strong:.2e} if too strong"),
        ));
    }
    lines.push((
        "energy at the end",
        format!(
            "{} times that at the start  ({} before)",
            range(&report.log_energies),
            range(&report.log_energies_before)
        ),
    ));
    match &report.of_loop {
        Some(own) => lines.extend(of_loop(own, report.duration)),
        None => {
            let peaks =
                report.peaks.iter().map(|(name, peak)| format!("{name}: {}", rounded(*peak)));
            lines.push(("peak controls", Vec::from_iter(peaks).join(", ")));
        }
    }
    if !report.files.is_empty() {
        lines.push(("written", report.files.join(", ")));
    }
    lines
}

fn of_loop(own: &OfLoop, duration: f64) -> [Line; 3] {
    let bound = own.max_amplitude.map(|bound| format!("  (bound {bound:?} Γ)"));
    let windings = if own.keeps_windings { "kept" } else { "changed" };
    let equivalent =
        own.equivalent_duration.map_or("no duration was found".to_owned(), |equivalent| {
            format!(
                "Γt_f = {}, {} times as long",
                rounded(equivalent),
                rounded(equivalent / duration)
            )
        });
    [
        ("peak field", format!("{} Γ{}", rounded(own.peak), bound.unwrap_or_default())),
        ("nearest approach", format!("{} Γ  (windings {windings})", rounded(own.nearest_approach))),
        ("as good uncorrected", equivalent),
    ]
}

/// The least and the most over the starts and the orientations, from their logarithms.
fn range(logarithms: &[Vec<Option<f64>>; 2]) -> String {
    let all = || logarithms.iter().flatten().map(|own| own.unwrap_or(f64::NEG_INFINITY));
    let shown = |logarithm: f64| match logarithm * LOG10_E {
        decades if decades.abs() < 300.0 || decades.is_infinite() => rounded(logarithm.exp()),
        decades => format!("{:.2}e{}", 10f64.powf(decades - decades.floor()), decades.floor()),
    };
    format!(
        "{} to {}",
        shown(all().fold(f64::INFINITY, f64::min)),
        shown(all().fold(f64::MIN, f64::max))
    )
}

/// To three digits.
fn rounded(value: f64) -> String {
    match value.log10().floor() {
        _ if value == 0.0 => "0".to_owned(),
        exponent @ -3.0..=3.0 => format!("{value:.*}", (2.0 - exponent).max(0.0) as usize),
        _ => format!("{value:.2e}"),
    }
}

fn scenarios(report: &Report) -> Option<String> {
    let rows = report.scenarios.iter().map(|own| {
        vec![own.label.clone(), format!("{:.4e}", own.error_before), format!("{:.4e}", own.error)]
    });
    let header = ["scenario", "mean error before", "after"].map(str::to_owned).to_vec();
    (!report.scenarios.is_empty())
        .then(|| aligned(&Vec::from_iter([header].into_iter().chain(rows))))
}

fn coefficients(report: &Report) -> String {
    let waveforms = match &report.of_loop {
        Some(own) => Vec::from_iter(["Δ_c", "g_c"].into_iter().zip(own.coefficients.waveforms())),
        None => report.controls.iter().map(|(name, control)| (&**name, control.clone())).collect(),
    };
    let heads =
        waveforms.iter().flat_map(|(name, _)| [format!("{name}: 1 − cos"), format!("{name}: sin")]);
    let row = |index: usize| {
        let cells = waveforms.iter().flat_map(|(_, own)| [own.cos[index], own.sin[index]]);
        [(index + 1).to_string()]
            .into_iter()
            .chain(cells.map(|cell| format!("{cell:>13.5e}")))
            .collect()
    };
    let header = ["harmonic".to_owned()].into_iter().chain(heads).collect();
    aligned(&Vec::from_iter([header].into_iter().chain((0..waveforms[0].1.cos.len()).map(row))))
}
