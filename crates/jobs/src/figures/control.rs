//! Fig. 3(a, b, d): corrected loops, by the paper's method and refined.

use epicycle_runtime::control::{Basis, Designer, Rows};
use epicycle_runtime::{Circle, Controlled, Orientation, Path};

use super::figure::{COUPLING, DETUNING, Figure, Figures, TIME, at_duration};
use super::mean_errors::{self, HARMONICS};
use crate::Progress;
use crate::design::{DEFAULT_MAX_AMPLITUDE, DEFAULT_ORDER};
use crate::plot::{self, Axis, Chart, Curve, Role, Stroke, path_marks};
use crate::table::{Table, evenly};

/// The paper's Γt_f.
const FAST: f64 = 10.0;

/// The column, legend and role of each loop. The dashes come last, because the paper's Δ_c vanishes
/// and would hide them.
const LOOPS: [(&str, &str, Role); 3] = [
    ("magnus", "Magnus", Role::Magnus),
    ("refined", "Refined", Role::Refined),
    ("uncorrected", "Uncorrected", Role::Uncorrected),
];
/// Each orientation with the ending of its columns.
const WAYS: [(Orientation, &str); 2] =
    [(Orientation::Forward, ""), (Orientation::Reversed, "_reversed")];

pub(super) fn figures(progress: Progress) -> Figures {
    let circle = Circle::new(FAST);
    let designer = Designer::new(&circle)?;
    let magnus = designer.magnus(&Basis::paper(HARMONICS)?, DEFAULT_ORDER, Rows::Bad)?.control;
    let refined = designer.refine(&Basis::full(HARMONICS)?, DEFAULT_MAX_AMPLITUDE)?;

    let times = evenly(0.0, 1.0, 401);
    let [mut deltas, mut couplings, mut both] = [(); 3].map(|()| Table::new("time", times.clone()));
    for (way, ending) in WAYS {
        for ((kind, ..), control) in LOOPS.into_iter().zip([Some(&magnus), Some(&refined), None]) {
            let points = Path::new(&Controlled::new(&circle, control), way)?.points(&times)?;
            for table in [&mut deltas, &mut both] {
                table.push(format!("delta_{kind}{ending}"), points.iter().map(|at| at.delta));
            }
            for table in [&mut couplings, &mut both] {
                table.push(format!("g_{kind}{ending}"), points.iter().map(|at| at.g));
            }
        }
    }
    let [delta_svg, g_svg] =
        [("delta", DETUNING), ("g", COUPLING)].map(|(field, label)| in_time(&both, field, label));
    let paths = plot::row(&WAYS.map(|(way, ending)| plane(&both, way, ending)));
    let figure = |name, title, svg, data| Figure { name, title, svg, data };
    Ok(vec![
        figure("fig3a", "the corrected detuning in time", delta_svg, deltas),
        figure("fig3b", "the corrected coupling in time", g_svg, couplings),
        mean_errors::figure(progress)?,
        figure("fig3d", "the corrected paths", paths, both),
    ])
}

fn in_time(data: &Table, field: &str, label: &str) -> String {
    let curves = LOOPS.map(|(kind, legend, role)| {
        Curve::new(legend, data.points("time", &format!("{field}_{kind}"))).role(role)
    });
    let chart = Chart::new(Axis::linear(at_duration(TIME, FAST)), Axis::linear(label));
    curves.into_iter().fold(chart, Chart::with).to_svg()
}

/// The paths of one orientation. In one frame with the other's, they would hide each other.
fn plane(data: &Table, way: Orientation, ending: &str) -> Chart {
    let path = |kind| data.points(&format!("delta_{kind}{ending}"), &format!("g_{kind}{ending}"));
    let is_reversed = way == Orientation::Reversed;
    let curves = LOOPS.map(|(kind, legend, role)| {
        let curve = Curve::new(legend, path(kind)).role(role).arrows();
        if is_reversed && role != Role::Uncorrected { curve.stroke(Stroke::Dotted) } else { curve }
    });
    let marks = path_marks(path("uncorrected").first().copied(), vec![(0.0, 0.5)]);
    let direction = if is_reversed { "reversed" } else { "forwards" };
    let x = Axis::linear(format!("{}, {direction}", at_duration(DETUNING, FAST)));
    let chart = Chart::new(x, Axis::linear(COUPLING)).equal_scales();
    curves.into_iter().chain(marks).fold(chart, Chart::with)
}
