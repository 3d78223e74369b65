//! Fig. 3(c): the mean error of each kind of design against the duration.

use epicycle_runtime::Circle;
use epicycle_runtime::control::{Basis, Designer, Rows};
use rayon::prelude::*;

use super::figure::{DURATION, Figure, MEAN_ERROR};
use crate::design::{self, DEFAULT_MAX_AMPLITUDE, DEFAULT_ORDER};
use crate::loops::LoopOptions;
use crate::plot::{Axis, Chart, Curve, Role, Stroke};
use crate::table::{Table, evenly};
use crate::{Error, Progress};

/// As in the paper.
pub(super) const HARMONICS: usize = 6;
const SHORTEST: f64 = 5.0;
const LONGEST: f64 = 30.0;
/// Searches are dear, so they are made only at multiples of these durations.
const REFINED_EVERY: f64 = 2.5;
const ROBUST_EVERY: f64 = 5.0;
/// The ε̄ at which `design` stops searching.
const FLOOR: f64 = 1e-16;

/// The column, legend, role and stroke of each curve.
const CURVES: [(&str, &str, Role, Stroke); 6] = [
    ("uncorrected", "Uncorrected", Role::Uncorrected, Stroke::Dashed),
    ("magnus", "Magnus", Role::Magnus, Stroke::Solid),
    ("magnus_all_rows", "All rows", Role::Magnus, Stroke::Dotted),
    ("refined", "Refined", Role::Refined, Stroke::Solid),
    ("robust", "Robust", Role::Robust, Stroke::Solid),
    ("robust_worst", "Its worst scenario", Role::Robust, Stroke::Dashed),
];

pub(super) fn figure(progress: Progress) -> Result<Figure, Error> {
    let durations = evenly(SHORTEST, LONGEST, 101);
    let rows = durations.par_iter().with_max_len(1).map(|&duration| errors_at(duration, progress));
    let rows = rows.collect::<Result<Vec<_>, _>>()?;
    let mut data = Table::new("duration", durations);
    let errors = Axis::log(MEAN_ERROR).range(FLOOR / 10.0, 5.0);
    let mut chart = Chart::new(Axis::linear(DURATION), errors).padded();
    let mut breakdowns = Vec::new();
    for (index, (column, legend, role, stroke)) in CURVES.into_iter().enumerate() {
        data.push(column, rows.iter().map(|row| row[index]));
        let mut points = data.points("duration", column);
        if matches!(role, Role::Refined | Role::Robust) {
            points.retain(|point| point.1.is_finite());
            chart = chart.with(Curve::new("", points.clone()).role(role).stroke(Stroke::Markers));
        }
        breakdowns.extend(beside_gaps(&points));
        chart = chart.with(Curve::new(legend, points).role(role).stroke(stroke));
    }
    let breakdowns = Curve::new("Breaks down", breakdowns).role(Role::Magnus);
    let floor = Curve::new("Search stops", [(SHORTEST, FLOOR), (LONGEST, FLOOR)]);
    let chart = chart
        .with(breakdowns.stroke(Stroke::Crosses))
        .with(floor.role(Role::Refined).stroke(Stroke::Dotted));
    let title = "the mean error against the duration, with and without correction";
    Ok(Figure { name: "fig3c", title, svg: chart.to_svg(), data })
}

/// The points at which a curve breaks off or resumes.
fn beside_gaps(points: &[(f64, f64)]) -> impl Iterator<Item = (f64, f64)> {
    let edges = points.windows(2).filter(|pair| pair[0].1.is_nan() != pair[1].1.is_nan());
    edges.flatten().copied().filter(|point| !point.1.is_nan())
}

/// ε̄ for each of [`CURVES`]. It is missing where the paper's method diverges or changes a winding.
fn errors_at(duration: f64, progress: Progress) -> Result<[f64; 6], Error> {
    progress("");
    let circle = Circle::new(duration);
    let designer = Designer::new(&circle)?;
    let magnus = |rows| -> Result<f64, Error> {
        let design = designer.magnus(&Basis::paper(HARMONICS)?, DEFAULT_ORDER, rows)?;
        let assessment = designer.assess(&design.control)?;
        let is_sound = design.order == DEFAULT_ORDER && assessment.keeps_windings;
        Ok(if is_sound { assessment.error } else { f64::NAN })
    };
    let refined = if duration % REFINED_EVERY == 0.0 {
        designer.error_with(&designer.refine(&Basis::full(HARMONICS)?, DEFAULT_MAX_AMPLITUDE)?)?
    } else {
        f64::NAN
    };
    let [nominal, worst] =
        if duration % ROBUST_EVERY == 0.0 { robust(duration, progress)? } else { [f64::NAN; 2] };
    Ok([designer.error_before(), magnus(Rows::Bad)?, magnus(Rows::All)?, refined, nominal, worst])
}

/// The nominal and the worst ε̄ of `design --calibration 0.02 --spread gamma=0.01`.
fn robust(duration: f64, progress: Progress) -> Result<[f64; 2], Error> {
    let options = design::Options {
        path: LoopOptions { duration: Some(duration), ..LoopOptions::default() },
        calibration: vec![(String::new(), "0.02".to_owned())],
        spread: vec![("gamma".to_owned(), "0.01".to_owned())],
        harmonics: HARMONICS,
        ..design::Options::default()
    };
    let report = design::run(&options, &|_| progress(""))?;
    Ok([report.error_after, report.error_worst])
}
