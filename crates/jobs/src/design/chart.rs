//! The plot of a design: each knob in time, and the paths of both orientations.

use epicycle_runtime::control::{Controls, Experiment};
use epicycle_runtime::{FormulaSystem, Orientation, Solver};
use num_complex::Complex64;

use super::Method;
use crate::Error;
use crate::plot::{Axis, Chart, Curve, Role, Stroke, path_marks};
use crate::table::evenly;

const POINTS: usize = 601;

/// Forwards and in reverse with the controls, and forwards without.
type Three<T> = [T; 3];
type Points = Vec<(f64, f64)>;

pub(super) fn of_loop(
    experiment: &Experiment,
    controls: &Controls,
    gamma: f64,
    method: Method,
) -> Result<Vec<Chart>, Error> {
    let role = if method == Method::Magnus { Role::Magnus } else { role(experiment) };
    let (values, labels) = (values(experiment, controls)?, ["Detuning Δ", "Coupling $g$"]);
    let paths = in_plane(&values, [0, 1]);
    let points = [(0.0, gamma / 2.0), (0.0, -gamma / 2.0)]
        .into_iter()
        .filter(|&point| is_inside(&paths[2], point));
    let mut charts = in_time(&values, &labels, role);
    charts.push(plane(labels, &paths, role, points.collect()).equal_scales());
    Ok(charts)
}

/// With one knob, the path is that of the target's eigenvalue.
pub(super) fn of_system(
    experiment: &Experiment,
    corrected: &FormulaSystem,
    controls: &Controls,
) -> Result<Vec<Chart>, Error> {
    let (values, role) = (values(experiment, controls)?, role(experiment));
    let labels = Vec::from_iter(experiment.knobs().iter().map(|knob| &*knob.name));
    let mut charts = in_time(&values, &labels, role);
    if labels.len() > 1 {
        let knobs = moving_pair(&values[2]);
        let paths = in_plane(&values, knobs);
        // These lie in the plane of the first two knobs, and there are none if another one moves.
        let points = experiment.exceptional_points().into_iter().map(|[x, y]| (x, y));
        charts.push(plane(knobs.map(|knob| labels[knob]), &paths, role, points.collect()));
        return Ok(charts);
    }
    let (bare, transfer) = (corrected.bare(), experiment.transfer());
    let corrected = bare.with_controls(controls.clone())?;
    let path = |system: &FormulaSystem, way: Orientation| -> Result<Points, Error> {
        let evolution = Solver::default().with_tolerance(1e-3).evolve(
            system,
            way,
            &evenly(0.0, 1.0, POINTS),
        )?;
        let all = evolution.snapshots.into_iter().filter_map(|snapshot| snapshot.modes);
        let target = transfer.destination(way.opposite());
        Ok(all.map(|modes| (modes.eigenvalues[target].re, modes.eigenvalues[target].im)).collect())
    };
    let paths = [
        path(&corrected, Orientation::Forward)?,
        path(&corrected, Orientation::Reversed)?,
        path(&bare, Orientation::Forward)?,
    ];
    charts.push(plane(["Re $λ$ of the target", "Im $λ$ of the target"], &paths, role, Vec::new()));
    Ok(charts)
}

fn role(experiment: &Experiment) -> Role {
    if experiment.drifts().is_empty() { Role::Refined } else { Role::Robust }
}

/// Each knob in time.
fn values(
    experiment: &Experiment,
    controls: &Controls,
) -> Result<Three<Vec<Vec<Complex64>>>, Error> {
    let [there, back] = experiment.waveforms(controls, POINTS)?.values;
    let [bare, _] = experiment.waveforms(&Controls::new(), POINTS)?.values;
    Ok([there, back, bare])
}

fn curves([there, back, bare]: Three<Points>, role: Role) -> Three<Curve> {
    [
        Curve::new("Forwards", there).role(role),
        Curve::new("Reversed", back).role(role).stroke(Stroke::Dotted),
        Curve::new("Uncorrected", bare).role(Role::Uncorrected),
    ]
}

fn in_time(values: &Three<Vec<Vec<Complex64>>>, labels: &[&str], role: Role) -> Vec<Chart> {
    let chart = |(knob, label): (usize, &&str)| {
        let points = |values: &Vec<Vec<Complex64>>| {
            evenly(0.0, 1.0, POINTS)
                .into_iter()
                .zip(values[knob].iter().map(|value| value.re))
                .collect()
        };
        let chart = Chart::new(Axis::linear("Time $t/t_{f}$"), Axis::linear(*label));
        curves(values.each_ref().map(points), role).into_iter().fold(chart, Chart::with)
    };
    labels.iter().enumerate().map(chart).collect()
}

/// Two knobs, if possible ones that move without control: a constant one would flatten the loop.
fn moving_pair(bare: &[Vec<Complex64>]) -> [usize; 2] {
    let mut knobs = Vec::from_iter(0..bare.len());
    knobs.sort_by_key(|&knob| bare[knob].iter().all(|value| *value == bare[knob][0]));
    [knobs[0].min(knobs[1]), knobs[0].max(knobs[1])]
}

fn in_plane(values: &Three<Vec<Vec<Complex64>>>, [across, up]: [usize; 2]) -> Three<Points> {
    values
        .each_ref()
        .map(|knobs| knobs[across].iter().zip(&knobs[up]).map(|(x, y)| (x.re, y.re)).collect())
}

fn plane([x, y]: [&str; 2], paths: &Three<Points>, role: Role, exceptional: Points) -> Chart {
    let [there, back, bare] = curves(paths.clone(), role);
    let marks = path_marks(paths[2].first().copied(), exceptional);
    let all = [there.arrows(), back.arrows(), bare].into_iter().chain(marks);
    all.fold(Chart::new(Axis::linear(x), Axis::linear(y)).padded(), Chart::with)
}

/// By the number of sides that a ray from the point crosses.
fn is_inside(polygon: &[(f64, f64)], (x, y): (f64, f64)) -> bool {
    let crosses = |side: &&[(f64, f64)]| {
        let [(x0, y0), (x1, y1)] = [side[0], side[1]];
        (y0 > y) != (y1 > y) && x < x0 + (x1 - x0) * (y - y0) / (y1 - y0)
    };
    polygon.windows(2).filter(crosses).count() % 2 == 1
}
