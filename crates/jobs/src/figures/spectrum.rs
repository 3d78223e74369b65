//! Fig. 1(b, c): the eigenvalues around the exceptional point.

use std::f64::consts::PI;

use epicycle_runtime::{Circle, Complex64, Orientation, Path};

use super::figure::{DETUNING, Figure, Figures};
use crate::Error;
use crate::plot::{Axis, Chart, Curve, Place, Role, Stroke, Surface};
use crate::table::{Table, evenly};

/// The radius of the disc around the exceptional point over which the sheets are drawn.
const DISC: f64 = 0.7;

/// Δ, g and λ.
type Sample = (f64, f64, Complex64);

pub(super) fn figures() -> Figures {
    Ok(vec![cross_section(), sheets()?])
}

/// With the principal root.
fn sample(delta: f64, g: f64) -> Sample {
    (delta, g, (Complex64::new(delta, 0.5).powi(2) + g * g).sqrt())
}

fn cross_section() -> Figure {
    // Even in √|Δ|, as λ is near the point.
    let samples = evenly(-1.0, 1.0, 201).into_iter().map(|root| sample(root * root.abs(), 0.5));
    let mut data = Table::new("delta", samples.clone().map(|sample| sample.0));
    data.push("re_lambda", samples.clone().map(|sample| sample.2.re));
    data.push("im_lambda", samples.map(|sample| sample.2.im));
    let mut chart = Chart::new(
        Axis::linear(format!("{DETUNING}, for any $Γt_{{f}}$")),
        Axis::linear("Eigenvalues/Γ at $g$ = Γ/2"),
    );
    for (column, part, stroke) in
        [("re_lambda", "Re", Stroke::Solid), ("im_lambda", "Im", Stroke::Dashed)]
    {
        for (sign, name, colour) in [(1.0, "+", 0), (-1.0, "−", 1)] {
            let points = data.points("delta", column).into_iter().map(|(x, y)| (x, sign * y));
            let curve = Curve::new(format!("{part}({name}$λ$)"), points);
            chart = chart.with(curve.stroke(stroke).colour(colour));
        }
    }
    let title = "the eigenvalues at g = Γ/2";
    Figure { name: "fig1b", title, svg: chart.to_svg(), data }
}

fn sheets() -> Result<Figure, Error> {
    // The angle stays just clear of the cut, so each edge of the sheet takes the root of its side.
    let spoke = |angle: f64| -> Vec<Sample> {
        let radii = evenly(0.0, 1.0, 11).into_iter().map(|root| DISC * root * root);
        radii.map(|radius| sample(radius * angle.sin(), 0.5 + radius * angle.cos())).collect()
    };
    let spokes: Vec<_> = evenly(1e-9 - PI, PI - 1e-9, 41).into_iter().map(spoke).collect();
    let along = |way| -> Result<Vec<Sample>, Error> {
        let points = Path::new(&Circle::new(1.0), way)?.points(&evenly(0.0, 1.0, 121))?;
        Ok(points.iter().map(|point| (point.delta, point.g, point.lambda)).collect())
    };
    let (path, reversed) = (along(Orientation::Forward)?, along(Orientation::Reversed)?);
    let black = |label, stroke| Curve::new(label, []).role(Role::Uncorrected).stroke(stroke);

    let surface = |label: &str, limit: f64, part: fn(Complex64) -> f64| {
        let places = |samples: &[Sample], sign: f64| -> Vec<Place> {
            samples.iter().map(|&(delta, g, lambda)| [delta, g, sign * part(lambda)]).collect()
        };
        let sheet = |sign| spokes.iter().map(|spoke| places(spoke, sign)).collect::<Vec<_>>();
        let cut = places(&spokes[0], 1.0).into_iter().rev().chain(places(&spokes[0], -1.0));
        Surface::new([
            Axis::linear("Δ/Γ").range(-0.9, 0.9),
            Axis::linear("$g$/Γ").range(-0.4, 1.4),
            Axis::linear(label).range(-limit, limit),
        ])
        .with_sheet("+$λ$", &sheet(1.0), 0)
        .with_sheet("−$λ$", &sheet(-1.0), 1)
        .with_curve(Curve::new("Cut", []).colour(2), cut.collect())
        .with_curve(black("Exceptional point", Stroke::Crosses), places(&[sample(0.0, 0.5)], 1.0))
        .with_curve(black("Start", Stroke::Markers), places(&path[..1], 1.0))
        .with_curve(black("Path, any $Γt_{f}$", Stroke::Solid).arrows(), places(&path, 1.0))
        .with_curve(black("Reversed", Stroke::Dotted).arrows(), places(&reversed, 1.0))
    };
    let svg =
        Surface::row(&[surface("Re $λ$/Γ", 1.2, |z| z.re), surface("Im $λ$/Γ", 0.71, |z| z.im)]);

    let on_sheet = spokes.concat();
    let all = || on_sheet.iter().chain(&path);
    let mut data = Table::new("delta", all().map(|sample| sample.0));
    data.push("g", all().map(|sample| sample.1));
    data.push("re_lambda", all().map(|sample| sample.2.re));
    data.push("im_lambda", all().map(|sample| sample.2.im));
    data.push("on_path", all().enumerate().map(|(row, _)| f64::from(row >= on_sheet.len())));
    Ok(Figure { name: "fig1c", title: "the sheets of the eigenvalues, with the loop", svg, data })
}
