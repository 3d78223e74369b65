//! Fig. 3: corrected loops, by the paper's method and refined.

use epicycle_runtime::control::{Basis, Designer, Rows};
use epicycle_runtime::{Circle, Control, Controlled, Orientation, Path};
use rayon::prelude::*;

use super::figure::{COUPLING, DETUNING, DURATION, Figure, Figures, MEAN_ERROR, TIME};
use crate::Error;
use crate::design::{DEFAULT_MAX_AMPLITUDE, DEFAULT_ORDER};
use crate::plot::{Axis, Chart, Curve, Stroke};
use crate::table::{Table, evenly};

/// The paper's Γt_f and harmonics.
const FAST: f64 = 10.0;
const HARMONICS: usize = 6;

/// The column, legend, stroke and colour of a kind of loop.
type Kind = (&'static str, &'static str, Stroke, usize);

const UNCORRECTED: Kind = ("uncorrected", "Uncorrected", Stroke::Dashed, 6);
const MAGNUS: Kind = ("magnus", "Magnus", Stroke::Solid, 1);
const ALL_ROWS: Kind = ("magnus_all_rows", "Magnus, all rows", Stroke::Dotted, 4);
const REFINED: Kind = ("refined", "Refined", Stroke::Solid, 0);

fn curve((_, label, stroke, colour): Kind, points: Vec<(f64, f64)>) -> Curve {
    Curve::new(label, points).stroke(stroke).colour(colour)
}

fn refined(designer: &Designer) -> Result<Control, Error> {
    Ok(designer.refine(&Basis::full(HARMONICS)?, DEFAULT_MAX_AMPLITUDE)?)
}

pub(super) fn figures() -> Figures {
    let circle = Circle::new(FAST);
    let designer = Designer::new(&circle)?;
    let magnus = designer.magnus(&Basis::paper(HARMONICS)?, DEFAULT_ORDER, Rows::Bad)?.control;
    // The dashes come last, because the paper's Δ_c vanishes and would hide them.
    let loops = [(MAGNUS, Some(magnus)), (REFINED, Some(refined(&designer)?)), (UNCORRECTED, None)];

    let times = evenly(0.0, 1.0, 401);
    let [mut deltas, mut couplings, mut both] = [(); 3].map(|()| Table::new("time", times.clone()));
    let [mut delta_chart, mut g_chart] =
        [DETUNING, COUPLING].map(|label| Chart::new(Axis::linear(TIME), Axis::linear(label)));
    let mut plane = Chart::new(Axis::linear(DETUNING), Axis::linear(COUPLING)).equal_scales();
    for (kind, control) in loops {
        let path = Path::new(&Controlled::new(&circle, control.as_ref()), Orientation::Forward)?;
        let points = path.points(&times)?;
        let [delta, g] = ["delta", "g"].map(|field| format!("{field}_{}", kind.0));
        for table in [&mut deltas, &mut both] {
            table.push(&delta, points.iter().map(|point| point.delta));
        }
        for table in [&mut couplings, &mut both] {
            table.push(&g, points.iter().map(|point| point.g));
        }
        delta_chart = delta_chart.with(curve(kind, both.points("time", &delta)));
        g_chart = g_chart.with(curve(kind, both.points("time", &g)));
        plane = plane.with(curve(kind, both.points(&delta, &g)));
    }
    let plane = plane
        .with(Curve::new("Exceptional point", [(0.0, 0.5)]).stroke(Stroke::Crosses).colour(6))
        .with(Curve::new("Start", [(0.0, 0.5 + circle.radius)]).stroke(Stroke::Markers).colour(6));
    let figure =
        |name, title, chart: Chart, data| Figure { name, title, svg: chart.to_svg(), data };
    Ok(vec![
        figure("fig3a", "the corrected detuning in time", delta_chart, deltas),
        figure("fig3b", "the corrected coupling in time", g_chart, couplings),
        errors()?,
        figure("fig3d", "the corrected paths", plane, both),
    ])
}

/// ε̄ of each kind of loop. It is missing where the paper's method diverges or changes a winding.
fn errors_at(duration: f64) -> Result<[f64; 4], Error> {
    let circle = Circle::new(duration);
    let designer = Designer::new(&circle)?;
    let magnus = |rows| -> Result<f64, Error> {
        let design = designer.magnus(&Basis::paper(HARMONICS)?, DEFAULT_ORDER, rows)?;
        let assessment = designer.assess(&design.control)?;
        let is_sound = design.order == DEFAULT_ORDER && assessment.keeps_windings;
        Ok(if is_sound { assessment.error } else { f64::NAN })
    };
    // Refining is dearer, and on slower loops it only reaches the error at which it stops.
    let is_refined = duration % 2.5 == 0.0 && duration < 25.0;
    let refined = if is_refined { designer.error_with(&refined(&designer)?)? } else { f64::NAN };
    Ok([designer.error_before(), magnus(Rows::Bad)?, magnus(Rows::All)?, refined])
}

fn errors() -> Result<Figure, Error> {
    let durations = evenly(5.0, 30.0, 101);
    let rows = durations.par_iter().map(|&duration| errors_at(duration));
    let rows = rows.collect::<Result<Vec<_>, _>>()?;
    let mut data = Table::new("duration", durations);
    let mut chart = Chart::new(Axis::linear(DURATION), Axis::log(MEAN_ERROR).range(1e-16, 1.0));
    for (index, kind) in [UNCORRECTED, MAGNUS, ALL_ROWS, REFINED].into_iter().enumerate() {
        data.push(kind.0, rows.iter().map(|row| row[index]));
        let mut points = data.points("duration", kind.0);
        if kind == REFINED {
            points.retain(|point| point.1.is_finite());
            chart =
                chart.with(Curve::new("", points.clone()).stroke(Stroke::Markers).colour(kind.3));
        }
        chart = chart.with(curve(kind, points));
    }
    let title = "the mean error against the duration, with and without correction";
    Ok(Figure { name: "fig3c", title, svg: chart.to_svg(), data })
}
